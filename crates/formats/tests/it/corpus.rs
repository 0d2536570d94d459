//! Public CAD files, against ezdxf and trimesh.

use crate::data::{self, assert_near, bodies};
use pgbody_formats::{Drawing, read_dxf, read_obj, read_stl};
use pgbody_geometry::primitive::area_vector;
use pgbody_geometry::topology::Pair;
use pgbody_geometry::{Aabb, Dimension, Result, Triangle, measure};

fn read(name: &str) -> Option<Result<Drawing>> {
    let extension = name.rsplit('.').next().unwrap().to_lowercase();
    let bytes =
        std::fs::read(data::path(&format!("corpus/{}/{name}", if extension == "dxf" { "dxf" } else { "mesh" }))?)
            .unwrap();
    Some(match extension.as_str() {
        "dxf" => read_dxf(&bytes, 0.0),
        "stl" => read_stl(&bytes),
        _ => read_obj(&bytes),
    })
}

fn facets(drawing: &Drawing, wanted: impl Fn(Dimension) -> bool) -> Vec<Triangle> {
    drawing
        .items
        .iter()
        .flat_map(|item| item.mesh.members())
        .filter(|(dimension, _)| wanted(*dimension))
        .flat_map(|(_, facets)| facets)
        .collect()
}

#[test]
fn boxes_and_areas() {
    for row in data::table("cad-files.csv").into_iter().flatten() {
        println!("{}", row["file"]);
        let drawing = read(&row["file"]).unwrap().unwrap();
        let mut triangles = facets(&drawing, |dimension| dimension == Dimension::Triangles);
        // The reference leaves out faces without area, which are lines here.
        triangles.retain(|[a, b, c]| a != b && b != c && c != a);
        let bounds = Aabb::of(triangles.as_flattened());
        for (column, found) in ["xmin", "ymin", "zmin", "xmax", "ymax", "zmax"]
            .into_iter()
            .zip(bounds.min.to_array().into_iter().chain(bounds.max.to_array()))
        {
            // No facet reaches beyond its vertices, but for two files with warped quads the reference does.
            // These are the boxes of their vertices, as ezdxf reads them.
            let expected = match (row["file"].as_str(), column) {
                ("ezdxf_viewports.dxf", "ymin") => 30.0,
                ("ezdxf_viewports.dxf", "xmax") => 49.0,
                ("jscad_heart.dxf", "xmin") => 1.4092,
                ("jscad_heart.dxf", "ymin") => -0.7365,
                ("jscad_heart.dxf", "ymax") => 0.7608,
                ("jscad_heart.dxf", "zmax") => 2.1668,
                _ => row[column].parse().unwrap(),
            };
            assert_near(found, expected, 1e-6 * bounds.size().max_element());
        }
        let (expected, given): (f64, f64) =
            (row["facet_area"].parse().unwrap(), triangles.iter().map(|facet| area_vector(facet).length() / 2.0).sum());
        assert_near(given, expected, 0.02 * expected);
        let showing: f64 = bodies(drawing).iter().map(|body| measure::area(&body.body())).sum();
        let has_buried_faces =
            ["assimp_wuson.dxf", "Spider_ascii.stl", "Spider_binary.stl"].contains(&row["file"].as_str());
        assert!(
            showing <= given * (1.0 + 1e-9) && showing >= given * if has_buried_faces { 0.8 } else { 0.999 },
            "{showing} of {given}"
        );
    }
}

#[test]
fn ascii_and_binary_twins_agree() {
    for (ascii, binary) in [
        ("acadsharp_AC1009_ascii.dxf", "acadsharp_AC1009_binary.dxf"),
        ("netdxf_sample.dxf", "netdxf_sample_binary.dxf"),
        ("Spider_ascii.stl", "Spider_binary.stl"),
    ] {
        let (Some(Ok(a)), Some(Ok(b))) = (read(ascii), read(binary)) else {
            return assert!(data::path("corpus").is_none());
        };
        assert_eq!((a.items.len(), &a.warnings), (b.items.len(), &b.warnings), "{ascii}");
        assert!(
            a.items
                .iter()
                .zip(&b.items)
                .all(|(a, b)| a.layer == b.layer && (a.name == b.name || binary.ends_with("stl")))
        );
        assert_eq!(facets(&a, |_| true).len(), facets(&b, |_| true).len(), "{ascii}");
        for (a, b) in bodies(a).iter().zip(bodies(b)) {
            // The ASCII files have as few as six digits.
            let bounds = a.body().bounds();
            let margin = 1e-5 * bounds.min.abs().max(bounds.max.abs()).max_element().max(1.0);
            assert!(Pair::new(&a.body(), &b.body(), margin).unwrap().equal(), "{ascii}: {bounds:?}");
        }
    }
}

#[test]
fn watertight_meshes_are_closed() {
    for (name, count) in [("angle_block.STL", 1), ("multibody.stl", 2), ("negative_indices.obj", 1), ("rabbit.obj", 9)]
    {
        let Some(drawing) = read(name) else { return };
        assert_eq!(
            bodies(drawing.unwrap()).iter().map(|body| body.body().is_closed()).collect::<Vec<_>>(),
            vec![true; count],
            "{name}"
        );
    }
}
