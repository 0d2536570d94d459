//! Valid input to start from. `scripts/fuzz` adds the IFC, glTF, CityJSON, DXF and rule files that the tests write.

use crate::readers::BCF_DIVIDER;
use anyhow::Result;
use pgbody_formats::{self as formats, Named};
use pgbody_geometry::{BodyBuf, Mesh, Vec3, construct};
use pgbody_octree::{Generation, Grid, OctreeBuf, generate};
use std::io::{Cursor, Read};

const TEXTS: [&str; 4] = [
    "POLYGON Z((0 0 1,4 0 1,4 4 1,2 1 1,0 4 1,0 0 1),(1 0.2 1,2 0.2 1,1 0.5 1,1 0.2 1))",
    "TIN(((0 0 0,0 2 0,3 0 0,0 0 0)),((0 0 0,3 0 0,0 0 2,0 0 0)),((3 0 0,0 2 0,0 0 2,3 0 0)),((0 2 0,0 0 0,0 0 2,0 2 0)))",
    "GEOMETRYCOLLECTION(MULTIPOINT(1 2 3),LINESTRING(0 0,1 1,2 0),TRIANGLE((0 0 3,1 0 3,0 1 3,0 0 3)))",
    "SRID=4326;POLYHEDRALSURFACE ZM(((0 0 0 1,1 0 0 1,1 1 0 1,0 1 0 1,0 0 0 1)))",
];
const DRAWING: &str = "0=SECTION 2=BLOCKS 0=BLOCK 2=B 0=CIRCLE 40=1 39=2 0=SOLID 11=1 22=1 13=1 23=1 39=1 0=ENDBLK 0=ENDSEC \
    0=SECTION 2=ENTITIES 0=INSERT 2=B 41=2 50=3 70=2 44=9 210=1 0=LWPOLYLINE 70=1 39=1 10=0 20=0 42=1 10=2 20=0 40=1 41=0 \
    0=POLYLINE 70=17 71=2 72=2 75=6 0=VERTEX 70=80 0=VERTEX 70=80 10=1 0=VERTEX 70=80 20=1 0=VERTEX 70=80 30=1 0=SEQEND \
    0=ARC 40=2 50=10 51=80 0=ELLIPSE 11=2 40=0.5 41=0 42=3 0=LINE 11=1 39=1 0=POINT 10=4 \
    0=MESH 100=M 92=3 10=0 10=1 20=1 10=2 93=4 90=3 90=0 90=1 90=2 0=ENDSEC 0=EOF";
const BINARY_DRAWING: &[u8] =
    b"AutoCAD Binary DXF\r\n\x1a\0\0SECTION\0\x02ENTITIES\0\0LINE\0\x0b\0\0\0\0\0\0\xf0\x3f\0ENDSEC\0\0EOF\0";
const TOPICS: &[u8] = include_bytes!("../../../tests/fixtures/release-0.2.0-first.bcf");

pub fn of(target: &str) -> Result<Vec<Vec<u8>>> {
    let mut bodies = vec![construct::cuboid(Vec3::ZERO, Vec3::ONE)?];
    for text in TEXTS {
        bodies.push(formats::read_wkt(text)?.build()?);
    }
    let named: Vec<_> = bodies.iter().map(|body| Named { name: "part", body: body.body(), color: None }).collect();
    let trees = bodies[..3].iter().map(octree_of).collect::<Result<Vec<_>>>()?;
    Ok(match target {
        "wkt" => TEXTS.map(Vec::from).into(),
        "wkb" => bodies.iter().map(|body| formats::write_wkb(&body.body())).collect(),
        "packed" => {
            let mut mesh = Mesh::new();
            bodies[..3].iter().try_for_each(|body| body.body().append_to(&mut mesh))?;
            Vec::from_iter(formats::write_packed(&mesh))
        }
        "body" => bodies.iter().map(|body| body.bytes().to_vec()).collect(),
        // On the wire it lacks the server's length word.
        "octree" => trees.iter().map(|tree| tree.bytes()[4..].to_vec()).collect(),
        "pot" => trees.iter().map(|tree| formats::write_pot(&tree.octree())).collect::<Result<_, _>>()?,
        "stl" => vec![formats::write_ascii_stl(&named[..2]).into(), formats::write_binary_stl(&named[0].body)],
        "obj" => vec![(formats::write_obj(&named) + "g fan\nf -1/1 -2//2 -3 -4 -5\n").into()],
        "dxf" => vec![DRAWING.replace([' ', '='], "\n").into(), BINARY_DRAWING.into()],
        "gltf" => vec![formats::write_glb(&named[..2])?],
        "bcf" => vec![[entry_ending("markup.bcf")?, entry_ending(".bcfv")?].join(&BCF_DIVIDER)],
        "ifc" => vec![include_bytes!("../../../demo/house.ifc").into()],
        "rules" => vec![include_bytes!("../../../examples/rules/ready-made.toml").into()],
        _ => Vec::new(),
    })
}

fn octree_of(stored: &BodyBuf) -> Result<OctreeBuf> {
    let body = stored.body();
    Ok(generate(&body, Grid::over(&body.bounds().padded(1.0), 3)?, Generation::default())?)
}

fn entry_ending(end: &str) -> Result<Vec<u8>> {
    let (mut archive, mut content) = (zip::ZipArchive::new(Cursor::new(TOPICS))?, Vec::new());
    for index in 0..archive.len() {
        let mut entry = archive.by_index(index)?;
        if content.is_empty() && entry.name_raw().ends_with(end.as_bytes()) {
            entry.read_to_end(&mut content)?;
        }
    }
    Ok(content)
}
