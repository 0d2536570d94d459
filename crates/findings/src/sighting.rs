//! What a rule sees at one time: these elements, this place, this size.

use crate::subject::Subject;
use pgbody_geometry::focus::focus;
use pgbody_geometry::{Aabb, Vec3};
use pgbody_words::figure;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// In metres: how much of its surroundings a picture shows.
const AROUND_MARK: f64 = 0.7;
/// A depth of this share of a thickness reaches the middle. Under the next, in metres, that comes as a surprise.
const THROUGH: f64 = 0.4;
pub const SHALLOW: f64 = 0.025;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Sighting {
    pub a: Arc<Subject>,
    pub b: Option<Arc<Subject>>,
    /// A rule in SQL tells only that two are equal, and another program that it has `reported` one.
    pub relation: Option<String>,
    /// In metres: the depth of a clash, or by how much a clearance is missed.
    pub size: Option<f64>,
    /// These two are known wherever two bodies were measured against each other.
    pub gap: Option<f64>,
    pub depth: Option<f64>,
    /// The depth if a hollow run were solid, where that is more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filled_depth: Option<f64>,
    /// Of what the two have in common.
    pub volume: Option<f64>,
    /// The value that the rule found.
    pub measured: Option<f64>,
    pub point: Option<[f64; 3]>,
    /// The nearest axes, such as `C/4`.
    pub grid: Option<String>,
    /// What is wrong with the a, such as "is too narrow". It tells apart the findings of one element.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub aspect: Option<String>,
    /// What was measured, and what is asked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub words: Option<String>,
    /// What a picture of it shows in red, as WKT.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mark: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mark_box: Option<[f64; 6]>,
    /// That of the rule, at the time.
    #[serde(rename = "rule_tolerance")]
    pub tolerance: Option<f64>,
}

/// No figure is NaN. This also lets `Arc` tell at once that a sighting equals itself.
impl Eq for Sighting {}

pub fn millimetres(metres: f64) -> String {
    format!("{} mm", figure(metres * 1000.0, 1))
}

impl Sighting {
    pub fn subjects(&self) -> impl Iterator<Item = &Arc<Subject>> + Clone {
        [&self.a].into_iter().chain(&self.b)
    }

    /// Whether the two were found to have a part in common.
    pub fn is_clash(&self) -> bool {
        self.gap.is_some() && !matches!(self.relation.as_deref(), None | Some("disjoint" | "touch"))
    }

    /// Whether a clash reaches the middle of the thicker element, and so can get no deeper.
    pub fn goes_through(&self) -> bool {
        let thickness = self.subjects().filter_map(|own| own.thickness).fold(0.0, f64::max);
        // Where their boxes overlap by no more than the depth, one only dips into the other.
        let overlap = self.common_box().size().min_element();
        let is_through = |size: f64| size >= THROUGH * thickness && (overlap - size).abs() > 0.02 * size;
        self.is_clash() && thickness > 0.0 && self.size.is_some_and(is_through)
    }

    pub fn is_equal(&self) -> bool {
        self.relation.as_deref() == Some("equal")
    }

    pub fn storey(&self) -> Option<&str> {
        self.subjects().find_map(|subject| subject.storey.as_deref())
    }

    /// Those of its two elements, or twice that of its one.
    pub fn trades(&self) -> [&str; 2] {
        [&self.a, self.b.as_ref().unwrap_or(&self.a)].map(|subject| subject.trade.as_deref().unwrap_or("other"))
    }

    pub fn spot(&self) -> Vec3 {
        self.point.map_or(Vec3::ZERO, Vec3::from)
    }

    /// Where the boxes of its elements meet. Steadier than the deepest point, which may jump along a contact.
    pub fn common_box(&self) -> Aabb {
        let common = self.subjects().fold(Aabb::EVERYWHERE, |common, subject| common.intersection(&subject.bounds()));
        Aabb::spanning(common.min, common.max)
    }

    /// The space that a picture of it shows.
    pub fn close_up(&self) -> Aabb {
        let bounds = [&self.a, self.b.as_ref().unwrap_or(&self.a)].map(|subject| subject.bounds());
        let around = Aabb::at(self.spot()).padded(0.1);
        if let Some([x0, y0, z0, x1, y1, z1]) = self.mark_box {
            Aabb::spanning(Vec3::new(x0, y0, z0), Vec3::new(x1, y1, z1)).padded(AROUND_MARK).union(&around)
        } else if bounds.iter().any(Aabb::is_empty) {
            around
        } else {
            focus(bounds, self.spot(), self.gap.unwrap_or(0.0)).union(&around)
        }
    }

    pub fn labels(&self) -> String {
        self.subjects().map(|subject| subject.label()).collect::<Vec<_>>().join(" with ")
    }

    /// A rule in SQL gives sizes of its own kind.
    pub fn size_in_words(&self) -> String {
        if let Some(words) = &self.words {
            return words.clone();
        }
        if let Some((size, filled)) = self.size.zip(self.filled_depth) {
            return format!("{}, or {} counting the hollow", millimetres(size), millimetres(filled));
        }
        match (self.size, self.gap, self.relation.as_deref()) {
            (Some(0.0), Some(_), _) if self.is_clash() => "of unknown depth".to_owned(),
            (Some(size), Some(gap), Some("disjoint" | "touch")) => {
                format!("gap {}, {} too little", millimetres(gap), millimetres(size))
            }
            (Some(size @ ..SHALLOW), Some(_), _) if self.goes_through() => {
                format!("{}, right through", millimetres(size))
            }
            (Some(size), Some(_), _) => millimetres(size),
            (Some(size), ..) => format!("size {}", figure(size, 4)),
            _ => String::new(),
        }
    }

    /// The same for two that no verdict could tell apart.
    pub fn fingerprint(&self) -> String {
        let elements: Vec<_> =
            self.subjects().map(|own| (&own.global_id, &own.class, &own.name, &own.systems)).collect();
        let corners = self.subjects().filter_map(|subject| subject.corners).flatten();
        let lengths = corners.chain(self.point.into_iter().flatten()).map(|length| figure(length, 3));
        let sizes = [self.size, self.gap, self.volume, self.measured].map(|size| size.map(|size| figure(size, 6)));
        format!("{elements:?} {:?} {sizes:?}", lengths.collect::<Vec<_>>())
    }
}
