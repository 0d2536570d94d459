//! What the readers of CAD files return, and what the writers take.

use pgbody_geometry::{Body, Error, ErrorKind, Mesh, Result, Triangle, Vec3, triangulate};

/// For all bodies of one file together, with blocks expanded.
pub const MAX_FILE_FACETS: usize = 10_000_000;

#[derive(Debug, Default)]
pub struct Item {
    pub name: Option<String>,
    pub layer: Option<String>,
    pub mesh: Mesh,
}

#[derive(Debug, Default)]
pub struct Drawing {
    pub items: Vec<Item>,
    /// What was left out or simplified, counted and named.
    pub warnings: Vec<String>,
    /// Where the file says so.
    pub metres_per_unit: Option<f64>,
}

impl Drawing {
    /// Drops empty items. A file with nothing left is an error, which says why.
    pub(crate) fn finish(mut self, format: &str) -> Result<Self> {
        self.items.retain(|item| !item.mesh.is_empty());
        if self.items.is_empty() {
            let reasons: String = self.warnings.iter().map(|warning| format!("; {warning}")).collect();
            let kind = if reasons.is_empty() { ErrorKind::InvalidValue } else { ErrorKind::Unsupported };
            return Err(Error::new(kind, format!("the {format} file has no geometry that can be read{reasons}")));
        }
        Ok(self)
    }
}

pub(crate) fn check_file_size(facets: usize) -> Result<()> {
    if facets > MAX_FILE_FACETS {
        Err(Error::limit(format!("a file may have at most {MAX_FILE_FACETS} facets, with its blocks expanded")))
    } else {
        Ok(())
    }
}

/// The triangles of a face. One that crosses itself becomes a fan, as CAD programs draw it.
pub(crate) fn face_triangles(corners: &[Vec3]) -> Vec<Triangle> {
    let fan = || corners[1..].windows(2).map(|pair| [corners[0], pair[0], pair[1]]).collect();
    triangulate(&[corners]).unwrap_or_else(|_| fan())
}

#[derive(Clone, Copy)]
pub struct Named<'a> {
    pub name: &'a str,
    pub body: Body<'a>,
    /// Red, green, blue and opacity, for formats that have colour.
    pub color: Option<[u8; 4]>,
}

impl Named<'_> {
    /// The name, fit for formats in which a line break would start a new statement.
    pub(crate) fn name_on_one_line(&self) -> String {
        self.name.replace(char::is_control, " ").trim().to_owned()
    }
}
