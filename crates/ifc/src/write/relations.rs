//! The relations between the things of a file, and to their types, sets and materials.

use super::step::{Step, list, text};
use super::structure::{Structure, Thing};
use pgbody_geometry::likeness::overlap;
use std::collections::BTreeMap;

/// The class of a relation, and its attributes for the one and for the many.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind(&'static str, &'static str, &'static str);

pub const TYPE: Kind = Kind("IfcRelDefinesByType", "RelatingType", "RelatedObjects");
pub const SET: Kind = Kind("IfcRelDefinesByProperties", "RelatingPropertyDefinition", "RelatedObjects");
pub const MATERIAL: Kind = Kind("IfcRelAssociatesMaterial", "RelatingMaterial", "RelatedObjects");
pub const CLASSIFICATION: Kind = Kind("IfcRelAssociatesClassification", "RelatingClassification", "RelatedObjects");
pub const LIBRARY: Kind = Kind("IfcRelAssociatesLibrary", "RelatingLibrary", "RelatedObjects");
const PARTS: Kind = Kind("IfcRelAggregates", "RelatingObject", "RelatedObjects");
const CONTENTS: Kind = Kind("IfcRelContainedInSpatialStructure", "RelatingStructure", "RelatedElements");
const MEMBERS: Kind = Kind("IfcRelAssignsToGroup", "RelatingGroup", "RelatedObjects");
const PORTS: Kind = Kind("IfcRelNests", "RelatingObject", "RelatedObjects");
const COVERINGS: Kind = Kind("IfcRelCoversBldgElements", "RelatingBuildingElement", "RelatedCoverings");
const LININGS: Kind = Kind("IfcRelCoversSpaces", "RelatingSpace", "RelatedCoverings");

/// Relations of one to many. A lower rank is written first, which keeps the order of a row's systems and codes.
#[derive(Default)]
pub struct Relations(BTreeMap<(Kind, usize, String), Vec<String>>);

impl Relations {
    pub fn add(&mut self, kind: Kind, one: &str, other: &str) {
        self.add_ranked(kind, 0, one, other);
    }

    pub fn add_ranked(&mut self, kind: Kind, rank: usize, one: &str, other: &str) {
        self.0.entry((kind, rank, one.to_owned())).or_default().push(other.to_owned());
    }

    /// `records` has the record of each thing.
    pub fn add_structure(&mut self, step: &mut Step, structure: &Structure<'_>, records: &[String]) {
        let things = &structure.things;
        let mut openings: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (number, (thing, own)) in things.iter().zip(records).enumerate() {
            let is_place = thing.class.is("IfcSpatialElement");
            if let Some(place) = thing.place {
                self.add(if is_place { PARTS } else { CONTENTS }, &records[place], own);
            }
            if let Some(whole) = thing.whole.filter(|_| !is_place) {
                self.add(PARTS, &records[whole], own);
            }
            if let Some(host) = thing.host {
                let sides =
                    [("RelatingBuildingElement", records[host].clone()), ("RelatedOpeningElement", own.clone())];
                step.rooted("IfcRelVoidsElement", &sides);
                if thing.class.is("IfcOpeningElement") {
                    openings.entry(host).or_default().push(number);
                }
            }
            let may_be_in_a_zone = ["IfcSpace", "IfcSpatialZone", "IfcZone"].iter().any(|class| thing.class.is(class));
            for (rank, &group) in thing.groups.iter().enumerate() {
                if may_be_in_a_zone || !things[group].class.is("IfcZone") {
                    self.add_ranked(MEMBERS, rank, &records[group], own);
                }
            }
        }
        let mut last = None;
        for &(kind, from, to) in &structure.links {
            let (own, other) = (&records[from], &records[to]);
            let is = |number: usize, class: &str| things[number].class.is(class);
            // A thing fills or covers one other at most.
            let is_first = last.replace((kind, from)) != Some((kind, from));
            match kind {
                "fills" if is_first => {
                    let fit = |opening: &&usize| fit(&things[from], &things[**opening]).to_bits();
                    if let Some(&opening) = openings.get(&to).and_then(|all| all.iter().max_by_key(fit)) {
                        let sides = [
                            ("RelatingOpeningElement", records[opening].clone()),
                            ("RelatedBuildingElement", own.clone()),
                        ];
                        step.rooted("IfcRelFillsElement", &sides);
                    }
                }
                "covers" if is_first && is(from, "IfcCovering") && is(to, "IfcSpace") => self.add(LININGS, other, own),
                "covers" if is_first && is(from, "IfcCovering") && is(to, "IfcElement") => {
                    self.add(COVERINGS, other, own)
                }
                "bounds" if is(to, "IfcSpace") || is(to, "IfcExternalSpatialElement") => bound(step, own, other),
                "connects" if from < to && is(from, "IfcDistributionElement") && is(to, "IfcDistributionElement") => {
                    self.connect_by_ports(step, [own, other]);
                }
                "connects" if from < to && is(to, "IfcElement") => connect_paths(step, own, other),
                _ => {}
            }
        }
    }

    fn connect_by_ports(&mut self, step: &mut Step, [one, other]: [&String; 2]) {
        let mut port = |owner: &str, toward: &str| {
            let id = step.global_id(format!("port {owner} {toward}").as_bytes());
            let port = step.add_named("IfcDistributionPort", &[("GlobalId", text(&id))]);
            self.add(PORTS, owner, &port);
            port
        };
        let sides = [("RelatingPort", port(one, other)), ("RelatedPort", port(other, one))];
        step.rooted("IfcRelConnectsPorts", &sides);
    }

    pub fn write(self, step: &mut Step) {
        for ((Kind(class, relating, related), _, one), mut many) in self.0 {
            many.dedup();
            step.rooted(class, &[(relating, one), (related, list(many))]);
        }
    }
}

/// The links do not say which of its host's openings a door fills.
fn fit(filler: &Thing<'_>, opening: &Thing<'_>) -> f64 {
    let center = |thing: &Thing<'_>| {
        let body = thing.row.body.body();
        if body.is_empty() { thing.row.placement().unwrap_or_default().translation } else { body.bounds().center() }
    };
    let [own, void] = [filler, opening].map(|thing| *thing.row.body.body().bounds());
    let common = if own.is_empty() || void.is_empty() { 0.0 } else { overlap(&own, &void) };
    common + 1.0 / (1.0 + center(filler).distance(center(opening)))
}

fn bound(step: &mut Step, element: &str, space: &str) {
    let sides = [
        ("RelatingSpace", space),
        ("RelatedBuildingElement", element),
        ("PhysicalOrVirtualBoundary", ".NOTDEFINED."),
        ("InternalOrExternalBoundary", ".NOTDEFINED."),
    ];
    step.rooted("IfcRelSpaceBoundary", &sides.map(|(name, value)| (name, value.to_owned())));
}

fn connect_paths(step: &mut Step, one: &str, other: &str) {
    let sides = [
        ("RelatingElement", one),
        ("RelatedElement", other),
        ("RelatingPriorities", "()"),
        ("RelatedPriorities", "()"),
        ("RelatedConnectionType", ".NOTDEFINED."),
        ("RelatingConnectionType", ".NOTDEFINED."),
    ];
    step.rooted("IfcRelConnectsPathElements", &sides.map(|(name, value)| (name, value.to_owned())));
}
