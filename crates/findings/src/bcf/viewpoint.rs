//! The camera of a topic, its section box, and what is selected and hidden.

use super::xml::{DECLARATION, Version, tag};
use crate::subject::Subject;
use crate::topic::Topic;
use pgbody_geometry::{Aabb, Affine, Vec3};
use pgbody_words::{escaped, is_global_id};
use std::collections::BTreeSet;
use std::sync::Arc;
use uuid::Uuid;

pub const SNAPSHOT_SIZE: [u32; 2] = [480, 360];
/// In degrees, upright. BCF 2.1 allows no more.
const FIELD_OF_VIEW: f64 = 60.0;

#[derive(Default)]
pub struct Viewpoint {
    /// From the middle of the topic's space, and not upright.
    pub toward_eye: Vec3,
    /// What would be in the way.
    pub hidden: Vec<Arc<Subject>>,
    /// From the table's coordinates to those of the files.
    pub from_map: Affine,
    pub files: BTreeSet<String>,
    /// Of the a and the b of each finding.
    pub colors: [[u8; 3]; 2],
    /// A PNG of [`SNAPSHOT_SIZE`].
    pub snapshot: Option<Vec<u8>>,
}

/// Where a camera stands that sees all of a space.
pub fn eye_of(space: &Aabb, toward_eye: Vec3) -> Vec3 {
    space.center() + toward_eye * space.size().length() / 2.0 / (FIELD_OF_VIEW / 2.0).to_radians().sin()
}

/// Its GUID and its file. Programs keep a viewpoint that they know, so the GUID changes with all that it shows.
pub fn visualization(topic: &Topic, view: &Viewpoint, version: Version) -> (Uuid, String) {
    let space = topic.space();
    let content = [
        tag("Components", &components(topic, view, version)),
        tag("PerspectiveCamera", &camera(&space, view, version)),
        tag("ClippingPlanes", &section_box(&space, &view.from_map)),
    ]
    .concat();
    let guid = Uuid::new_v5(&topic.digest(), content.as_bytes());
    (guid, format!("{DECLARATION}<VisualizationInfo Guid=\"{guid}\">{content}</VisualizationInfo>"))
}

fn vector(name: &str, vector: Vec3) -> String {
    let [x, y, z] = (vector + 0.0).to_array();
    tag(name, &format!("<X>{x}</X><Y>{y}</Y><Z>{z}</Z>"))
}

fn list_of<'a>(subjects: impl Iterator<Item = &'a Arc<Subject>>) -> String {
    let component = |subject: &Arc<Subject>| match &subject.global_id {
        Some(id) if is_global_id(id) => format!("<Component IfcGuid=\"{id}\"/>"),
        other => tag("Component", &tag("AuthoringToolId", &escaped(other.as_ref().unwrap_or(&subject.id.to_string())))),
    };
    subjects.map(component).collect::<BTreeSet<_>>().into_iter().collect()
}

fn components(topic: &Topic, view: &Viewpoint, version: Version) -> String {
    let subjects = || topic.findings.iter().flat_map(|finding| finding.seen.subjects());
    let first_ids: BTreeSet<i64> = topic.findings.iter().map(|finding| finding.seen.a.id).collect();
    let mut coloring = String::new();
    for (is_first, [red, green, blue]) in [true, false].into_iter().zip(view.colors) {
        let own = list_of(subjects().filter(|subject| first_ids.contains(&subject.id) == is_first));
        if !own.is_empty() {
            coloring += &format!(
                "<Color Color=\"{red:02X}{green:02X}{blue:02X}\">{}</Color>",
                version.list("Components", &own)
            );
        }
    }
    let exceptions =
        if view.hidden.is_empty() { String::new() } else { tag("Exceptions", &list_of(view.hidden.iter())) };
    let visibility = format!("<Visibility DefaultVisibility=\"true\">{exceptions}</Visibility>");
    [tag("Selection", &list_of(subjects())), visibility, tag("Coloring", &coloring)].concat()
}

fn camera(space: &Aabb, view: &Viewpoint, version: Version) -> String {
    let ahead = -view.from_map.transform_vector3(view.toward_eye).normalize();
    let mut parts = vec![
        vector("CameraViewPoint", view.from_map.transform_point3(eye_of(space, view.toward_eye))),
        vector("CameraDirection", ahead),
        vector("CameraUpVector", Vec3::Z.reject_from_normalized(ahead).normalize()),
        tag("FieldOfView", &FIELD_OF_VIEW.to_string()),
    ];
    if version == Version::Three {
        parts.push(tag("AspectRatio", &(f64::from(SNAPSHOT_SIZE[0]) / f64::from(SNAPSHOT_SIZE[1])).to_string()));
    }
    parts.concat()
}

/// A plane's direction points to what it cuts away.
fn section_box(space: &Aabb, from_map: &Affine) -> String {
    let space = Aabb::of(&std::array::from_fn::<_, 8, _>(|corner| from_map.transform_point3(space.corner(corner))));
    let plane = |corner: Vec3, outward: Vec3| {
        tag("ClippingPlane", &(vector("Location", corner) + &vector("Direction", outward)))
    };
    Vec3::AXES.map(|axis| plane(space.min, -axis) + &plane(space.max, axis)).concat()
}
