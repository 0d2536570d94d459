use crate::glue::{BodyArg, Bytes, CText, Call, Message, OctreeArg, Output, Record, RowsWritten, State};
use pgbody_formats as formats;
use pgbody_geometry::transform::axis_index;
use pgbody_geometry::{Aabb, Error, ErrorKind, Result, Vec3};
use pgbody_octree::{self as octrees, Cell, Collector, Generation, Grid, Label, Leaf, OctreeBuf, generate};
use pgrx::pg_sys::Datum;

export![octree_in, octree_out, octree_recv, octree_send, to_octree, octree_agg_step, octree_agg_final];
export![octree_stats, cells, locate, to_voxels, from_voxels, compact, balance, intersection, union_of, difference];
export![as_pot, octree_from_pot, slice_png];

fn octree_in(CText(text): CText) -> Result<OctreeBuf> {
    let tree = formats::decode_hex(text.trim()).and_then(|bytes| OctreeBuf::from_wire(&bytes));
    tree.map_err(|error| Error::new(ErrorKind::MalformedText, format!("invalid input for type octree: {error}")))
}

fn octree_out(tree: OctreeArg) -> Result<CText> {
    Ok(CText(formats::encode_hex(tree.wire()?).into()))
}

fn octree_recv(message: Message) -> Result<OctreeBuf> {
    OctreeBuf::from_wire(message.0)
}

fn octree_send(tree: OctreeArg) -> Result<Option<Datum>> {
    Ok(tree.wire()?.into_datum())
}

fn to_octree(body: BodyArg, depth: i32, domain: Option<Aabb>, fill: bool) -> Result<OctreeBuf> {
    let body = body.get()?;
    generate(
        &body,
        Grid::over(&domain.unwrap_or(*body.bounds()), depth.into())?,
        Generation { fill, ..Generation::default() },
    )
}

fn octree_agg_step(
    call: Call,
    state: Option<State<Collector>>,
    body: Option<BodyArg>,
    label: Option<i32>,
    depth: Option<i32>,
    domain: Option<Aabb>,
) -> Result<Option<State<Collector>>> {
    let Some(body) = body else { return Ok(state) };
    let (Some(depth), Some(domain)) = (depth, domain) else {
        return Err(Error::invalid("octree_agg needs a depth and a domain, such as the extent() of its bodies"));
    };
    let options = Generation { label: label.map_or(Label::NONE, Label::new), ..Generation::default() };
    let mut state = call.state(state)?;
    state.get().add(generate(&body.get()?, Grid::over(&domain, depth.into())?, options)?)?;
    Ok(Some(state))
}

fn octree_agg_final(mut state: State<Collector>) -> Result<Option<OctreeBuf>> {
    state.get().finish()
}

fn octree_stats(call: Call, tree: OctreeArg) -> Result<Datum> {
    let stats = tree.get()?.stats()?;
    call.record(
        [stats.nodes, stats.leaves, stats.boundary_cells, stats.filled_cells].map(|count| (count as i64).into_datum()),
    )
}

fn cell_record(grid: &Grid, cell: Cell, leaf: Leaf) -> Record<7> {
    let [x, y, z] = cell.position.map(|index| (index as i32).into_datum());
    [
        i32::from(cell.level).into_datum(),
        x,
        y,
        z,
        leaf.state.name().into_datum(),
        leaf.label.number().into_datum(),
        grid.bounds(cell).into_datum(),
    ]
}

fn cells(call: Call, tree: OctreeArg) -> Result<RowsWritten> {
    let tree = tree.get()?;
    call.rows(|rows| {
        tree.visit_leaves(&|_| true, &mut |cell, leaf| rows.push(|| cell_record(&tree.grid, cell, leaf)));
        Ok(())
    })
}

fn locate(call: Call, tree: OctreeArg, x: f64, y: f64, z: f64) -> Result<Option<Datum>> {
    let (tree, point) = (tree.get()?, Vec3::new(x, y, z));
    if !point.is_finite() {
        return Err(Error::invalid("coordinate is NaN or infinite"));
    }
    tree.locate(point).map(|(cell, leaf)| call.record(cell_record(&tree.grid, cell, leaf))).transpose()
}

fn to_voxels(tree: OctreeArg) -> Result<Vec<u8>> {
    octrees::to_voxels(&tree.get()?)
}

fn from_voxels(voxels: Bytes, domain: Aabb) -> Result<OctreeBuf> {
    octrees::from_voxels(voxels.0, &domain)
}

fn compact(tree: OctreeArg) -> Result<OctreeBuf> {
    octrees::compact(&tree.get()?, true)
}

fn balance(tree: OctreeArg) -> Result<OctreeBuf> {
    octrees::balance(&tree.get()?)
}

fn intersection(p: OctreeArg, q: OctreeArg) -> Result<OctreeBuf> {
    octrees::intersection(&p.get()?, &q.get()?)
}

fn union_of(p: OctreeArg, q: OctreeArg) -> Result<OctreeBuf> {
    octrees::union(&p.get()?, &q.get()?)
}

fn difference(p: OctreeArg, q: OctreeArg) -> Result<OctreeBuf> {
    octrees::difference(&p.get()?, &q.get()?)
}

fn as_pot(tree: OctreeArg) -> Result<Vec<u8>> {
    formats::write_pot(&tree.get()?)
}

fn octree_from_pot(file: Bytes, domain: Aabb) -> Result<OctreeBuf> {
    formats::read_pot(file.0, &domain)
}

fn slice_png(tree: OctreeArg, axis: String, coordinate: f64) -> Result<Vec<u8>> {
    formats::slice_png(&tree.get()?, axis_index(&axis)?, coordinate)
}
