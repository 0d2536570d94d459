//! From entities to bodies: blocks are expanded, and loose faces and lines are joined.

use super::cavities::joined_with_cavities;
use super::chord_for;
use super::document::Document;
use super::entities::{Entity, Insert, Omission, Shape};
use super::owned::Owned;
use super::spline::ControlNet;
use crate::drawing::check_file_size;
use crate::{Drawing, Item};
use pgbody_geometry::inspect::connected_runs;
use pgbody_geometry::transform::append_mapped;
use pgbody_geometry::{Aabb, Affine, Dimension, Error, Mesh, Result, Triangle, Vec3, host, mend};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

const MAX_BLOCK_NESTING: usize = 64;

/// The bodies of the model space or of a block, and how often each thing was left out.
#[derive(Default)]
struct Contents {
    items: Vec<Item>,
    omissions: BTreeMap<(Omission, String), usize>,
}

struct Assembler<'a> {
    document: &'a Document,
    chord_tolerance: f64,
    /// By block, and by the power of two that it is enlarged by, which makes its curves finer.
    blocks: FxHashMap<(&'a str, i32), Rc<Contents>>,
    facets: usize,
}

pub(super) fn drawing(document: &Document, chord_tolerance: f64) -> Result<Drawing> {
    check_file_size(expanded_size(document, &document.model_space, &mut Vec::new(), &mut FxHashMap::default())?.0)?;
    let contents = Assembler { document, chord_tolerance, blocks: FxHashMap::default(), facets: 0 }
        .contents(&document.model_space, 0)?;
    let omissions: Vec<_> = contents.omissions.into_iter().collect();
    let warning = |alike: &[((Omission, String), usize)]| {
        let list = alike.iter().map(|((_, what), count)| format!("{count} {what}")).collect::<Vec<_>>().join(", ");
        match alike[0].0.0 {
            Omission::Acis => format!(
                "left out ACIS solids and surfaces ({list}); convert them to meshes in the CAD program, as with MESHSMOOTH, or export them as STL"
            ),
            Omission::MissingBlock => format!(
                "left out references to blocks that are not in this file ({list}); bind external references and save it again"
            ),
            Omission::NoSolidGeometry => format!(
                "left out annotations, flat curves and other entities that are no bodies ({list}); explode any that should count into polylines or meshes"
            ),
            Omission::Invisible => {
                format!("left out invisible entities, such as other states of dynamic blocks ({list})")
            }
            Omission::Unsmoothed => format!(
                "read smoothed meshes by their control faces ({list}); refine them in the CAD program to keep the smoothing"
            ),
        }
    };
    let warnings = omissions.chunk_by(|a, b| a.0.0 == b.0.0).map(warning).collect();
    Ok(Drawing { items: contents.items, warnings, metres_per_unit: document.metres_per_unit })
}

fn copies(insert: &Insert) -> usize {
    (insert.array[0].0 as usize).saturating_mul(insert.array[1].0 as usize)
}

/// The size of the entities with their blocks expanded, and how deep those nest, found without
/// expanding them. `open` holds the blocks on the way here.
fn expanded_size<'a>(
    document: &'a Document,
    entities: &'a [Entity],
    open: &mut Vec<&'a str>,
    known: &mut FxHashMap<&'a str, (usize, usize)>,
) -> Result<(usize, usize)> {
    let (mut size, mut depth) = (0_usize, 0);
    for entity in entities {
        host::poll();
        let Shape::Insert(insert) = &entity.shape else {
            size = size.saturating_add(entity.shape.size());
            continue;
        };
        let too_deep = || Error::limit(format!("blocks may nest at most {MAX_BLOCK_NESTING} deep")).at(&insert.place);
        if open.contains(&insert.block.as_str()) {
            return Err(Error::invalid(format!("block \"{}\" contains itself", insert.name)).at(&insert.place));
        } else if open.len() >= MAX_BLOCK_NESTING {
            return Err(too_deep());
        } else if !known.contains_key(insert.block.as_str()) {
            open.push(&insert.block);
            let measured = expanded_size(
                document,
                document.blocks.get(&insert.block).map_or(&[], |block| &block.entities),
                open,
                known,
            )?;
            open.pop();
            known.insert(&insert.block, measured);
        }
        let (block_size, block_depth) = known[insert.block.as_str()];
        (size, depth) =
            (size.saturating_add(block_size.max(1).saturating_mul(copies(insert))), depth.max(block_depth + 1));
        if depth > MAX_BLOCK_NESTING {
            return Err(too_deep());
        }
    }
    Ok((size, depth))
}

/// What is still to be joined on one layer: runs of facets by dimension, and smooth patches.
#[derive(Default)]
struct Loose<'a> {
    runs: [Vec<Vec<Triangle>>; 3],
    patches: Vec<&'a ControlNet>,
}

impl<'a> Assembler<'a> {
    fn contents(&mut self, entities: &'a [Entity], enlargement: i32) -> Result<Contents> {
        let chord_tolerance = self.chord_tolerance / 2_f64.powi(enlargement);
        let mut contents = Contents::default();
        let mut layers: BTreeMap<&str, Loose<'_>> = BTreeMap::new();
        let mut owned = Owned::default();
        for Entity { layer, shape, owner } in entities {
            host::poll();
            let mut omit =
                |why: Omission, what: &str| *contents.omissions.entry((why, what.to_owned())).or_default() += 1;
            let mut members = Vec::new();
            match shape {
                Shape::Facets(dimension, facets) => members.push((*dimension, facets.clone())),
                Shape::Cage(facets) => {
                    omit(Omission::Unsmoothed, "MESH");
                    members.push((Dimension::Triangles, facets.clone()));
                }
                Shape::Outline(outline) => members = outline.members(chord_tolerance)?,
                Shape::Smooth(net) => layers.entry(layer).or_default().patches.push(net),
                Shape::LeftOut(why, what) => omit(*why, what),
                Shape::Insert(insert) if !self.document.blocks.contains_key(&insert.block) => {
                    omit(Omission::MissingBlock, &insert.name)
                }
                Shape::Insert(insert) => self.insert(insert, layer, enlargement, &mut contents)?,
            }
            self.count(members.iter().map(|(_, facets)| facets.len()).sum())?;
            if let Some(owner) = owner {
                members.into_iter().try_for_each(|(dimension, facets)| owned.add(owner, layer, dimension, facets))?;
                continue;
            }
            match members.as_mut_slice() {
                [] => {}
                [(dimension, facets)]
                    if *dimension != Dimension::Triangles || facets.len() < 4 || mend::unpaired_edges(facets) > 0 =>
                {
                    layers.entry(layer).or_default().runs[*dimension as usize].push(std::mem::take(facets));
                }
                _ => contents.items.push(item(layer, members)?),
            }
        }
        contents.items.extend(owned.into_items()?);
        for (layer, mut loose) in layers {
            for group in connected(&loose.patches.iter().map(|net| net.cage()).collect::<Vec<_>>()) {
                let patches: Vec<&ControlNet> = group.into_iter().map(|patch| loose.patches[patch as usize]).collect();
                match self.join_patches(&patches, chord_tolerance)? {
                    (facets, true) => contents.items.push(item(layer, [(Dimension::Triangles, facets)])?),
                    (facets, false) => loose.runs[Dimension::Triangles as usize].push(facets),
                }
            }
            for dimension in [Dimension::Triangles, Dimension::Segments, Dimension::Points] {
                let runs = &loose.runs[dimension as usize];
                let facets_of = |group: Vec<u32>| group.iter().flat_map(|&run| &runs[run as usize]).copied().collect();
                let groups: Vec<Vec<Triangle>> = connected(runs).into_iter().map(facets_of).collect();
                for facets in if dimension == Dimension::Triangles { joined_with_cavities(groups)? } else { groups } {
                    contents.items.push(item(layer, [(dimension, facets)])?);
                }
            }
        }
        Ok(contents)
    }

    fn count(&mut self, facets: usize) -> Result<()> {
        self.facets = self.facets.saturating_add(facets);
        // Each level of nesting holds its own copy of what it inserts.
        check_file_size(self.facets / 2)
    }

    /// The facets of patches that meet, and whether they close. All take the same steps, so that the
    /// points on a shared border are the same.
    fn join_patches(&mut self, patches: &[&ControlNet], chord_tolerance: f64) -> Result<(Vec<Triangle>, bool)> {
        let steps = patches.iter().map(|net| net.steps_for(chord_tolerance)).fold(0.0, f64::max);
        let (mut facets, mut bounds) = (Vec::new(), Aabb::EMPTY);
        for net in patches {
            let own = net.triangles(steps)?;
            self.count(own.len())?;
            facets.extend(own);
            bounds = bounds.union(&Aabb::of(&net.points));
        }
        let widths = [1e-9 * bounds.size().length(), chord_for(chord_tolerance, bounds.size().length())];
        let closed = widths
            .into_iter()
            .map(|width| mend::mend(&facets, width))
            .find(|mended| !mended.is_empty() && mend::unpaired_edges(mended) == 0);
        Ok(closed.map_or((facets, false), |closed| (closed, true)))
    }

    fn insert(&mut self, insert: &'a Insert, layer: &str, enlargement: i32, into: &mut Contents) -> Result<()> {
        let block = &self.document.blocks[&insert.block];
        let own_enlargement = insert.scale.abs().max_element().log2().ceil().clamp(-60.0, 60.0) as i32;
        let key = (
            insert.block.as_str(),
            if self.chord_tolerance > 0.0 { (enlargement + own_enlargement).clamp(-60, 60) } else { 0 },
        );
        if !self.blocks.contains_key(&key) {
            let contents = self.contents(&block.entities, key.1)?;
            self.blocks.insert(key, Rc::new(contents));
        }
        let contents = Rc::clone(&self.blocks[&key]);
        self.count(contents.items.iter().map(|item| item.mesh.len()).sum::<usize>().saturating_mul(copies(insert)))?;
        contents
            .omissions
            .iter()
            .for_each(|(what, count)| *into.omissions.entry(what.clone()).or_default() += count * copies(insert));
        let [(columns, across), (rows, up)] = insert.array;
        let mut mesh = Mesh::new();
        for (column, row) in (0..columns).flat_map(|column| (0..rows).map(move |row| (column, row))) {
            let offset = Vec3::new(f64::from(column) * across, f64::from(row) * up, 0.0);
            let map = insert.placement
                * Affine::from_translation(offset)
                * Affine::from_scale(insert.scale)
                * Affine::from_translation(-block.base);
            contents
                .items
                .iter()
                .try_for_each(|item| append_mapped(&mut mesh, item.mesh.members(), &map))
                .map_err(|error| error.at(&insert.place))?;
        }
        let name = self.document.dynamic_names.get(&insert.block).unwrap_or(&insert.name);
        into.items.push(Item { name: Some(name.clone()), layer: Some(layer.to_owned()), mesh });
        Ok(())
    }
}

fn connected(runs: &[Vec<Triangle>]) -> Vec<Vec<u32>> {
    connected_runs(&runs.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn item(layer: &str, members: impl IntoIterator<Item = (Dimension, Vec<Triangle>)>) -> Result<Item> {
    let mut mesh = Mesh::new();
    members
        .into_iter()
        .try_for_each(|(dimension, facets)| mesh.push_member(dimension, facets))
        .map_err(|error| error.at(format_args!("layer \"{layer}\"")))?;
    Ok(Item { name: None, layer: Some(layer.to_owned()), mesh })
}
