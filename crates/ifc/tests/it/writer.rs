//! Writes small IFC files.

use pgbody_geometry::{Affine, Vec3};
use pgbody_ifc::{Model, Options, read_ifc};

pub fn rounds() -> u64 {
    std::env::var("PGBODY_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap())
}

pub fn read(text: &str) -> pgbody_geometry::Result<Model> {
    read_ifc(text.as_bytes().to_vec(), Options::default(), &|_, _| {})
}

#[derive(Default)]
pub struct Writer {
    pub records: Vec<String>,
}

impl Writer {
    /// Returns the reference to it.
    pub fn add(&mut self, record: impl Into<String>) -> String {
        self.records.push(record.into());
        format!("#{}", self.records.len())
    }

    pub fn point(&mut self, at: &[f64]) -> String {
        self.add(format!("IFCCARTESIANPOINT(({}))", numbers(at)))
    }

    pub fn direction(&mut self, way: Vec3) -> String {
        self.add(format!("IFCDIRECTION(({}))", numbers(&way.to_array())))
    }

    pub fn axes(&mut self, map: &Affine) -> String {
        let (origin, z, x) =
            (self.point(&map.translation.to_array()), self.direction(map.z_axis), self.direction(map.x_axis));
        self.add(format!("IFCAXIS2PLACEMENT3D({origin},{z},{x})"))
    }

    pub fn placement(&mut self, parent: &str, map: &Affine) -> String {
        let axes = self.axes(map);
        self.add(format!("IFCLOCALPLACEMENT({parent},{axes})"))
    }

    pub fn prism(&mut self, outline: &[[f64; 2]], map: &Affine, depth: f64) -> String {
        let corners: Vec<String> = outline.iter().map(|corner| self.point(corner)).collect();
        let curve = self.add(format!("IFCPOLYLINE(({},{}))", corners.join(","), corners[0]));
        let (profile, axes, up) = (
            self.add(format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{curve})")),
            self.axes(map),
            self.direction(Vec3::Z),
        );
        self.add(format!("IFCEXTRUDEDAREASOLID({profile},{axes},{up},{depth:?})"))
    }

    pub fn product(&mut self, class: &str, name: &str, placement: &str, item: &str) -> String {
        let body = self.add(format!("IFCSHAPEREPRESENTATION($,'Body','SweptSolid',({item}))"));
        let shape = self.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"));
        self.add(format!("{class}('{:022}',$,'{name}',$,$,{placement},{shape},$,$)", self.records.len()))
    }

    pub fn text(&self) -> String {
        let records: String = self.records.iter().zip(1..).map(|(record, id)| format!("#{id}={record};\n")).collect();
        format!("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n{records}ENDSEC;\nEND-ISO-10303-21;\n")
    }
}

fn numbers(values: &[f64]) -> String {
    values.iter().map(|value| format!("{value:.17E}")).collect::<Vec<_>>().join(",")
}
