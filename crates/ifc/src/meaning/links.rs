//! How elements hang together.

use crate::catalog::relations;
use crate::model::{Element, Link};
use crate::step::Reader;
use pgbody_geometry::Result;
use rustc_hash::FxHashMap;

const BOUNDARIES: [&str; 3] = ["IfcRelSpaceBoundary", "IfcRelSpaceBoundary1stLevel", "IfcRelSpaceBoundary2ndLevel"];

pub(crate) fn links(reader: &Reader<'_>) -> Result<Vec<Link>> {
    // In all of these the sixth attribute is the one that depends on the fifth.
    let upward = |class: &str| relations(reader, class, [5, 4]);
    let mut pairs: Vec<(&'static str, (u32, u32))> = Vec::new();
    let mut add = |kind: &'static str, found: Vec<(u32, u32)>| pairs.extend(found.into_iter().map(|pair| (kind, pair)));
    let nested = upward("IfcRelNests")?;
    add("part_of", [upward("IfcRelAggregates")?, nested.clone()].concat());
    let hosts: FxHashMap<u32, u32> = upward("IfcRelVoidsElement")?.into_iter().collect();
    add(
        "fills",
        upward("IfcRelFillsElement")?
            .into_iter()
            .filter_map(|(filler, opening)| Some((filler, *hosts.get(&opening)?)))
            .collect(),
    );
    add("covers", [upward("IfcRelCoversBldgElements")?, upward("IfcRelCoversSpaces")?].concat());
    for class in BOUNDARIES {
        add("bounds", upward(class)?);
    }
    let owners: FxHashMap<u32, u32> =
        nested.into_iter().chain(relations(reader, "IfcRelConnectsPortToElement", [4, 5])?).collect();
    let by_ports =
        upward("IfcRelConnectsPorts")?.into_iter().filter_map(|(a, b)| Some((*owners.get(&a)?, *owners.get(&b)?)));
    let joined = by_ports.chain(relations(reader, "IfcRelConnectsPathElements", [5, 6])?);
    add("connects", joined.flat_map(|(a, b)| [(a, b), (b, a)]).collect());

    // For each end, its GlobalId and whether it is an element.
    let mut ends: FxHashMap<u32, Option<(String, bool)>> = FxHashMap::default();
    let read = |id: u32| reader.get(id).ok().and_then(|end| Some((end.text(0)?, end.is_a("IfcElement"))));
    let mut links = Vec::new();
    for (kind, (from, to)) in pairs {
        if let [Some((from, is_part)), Some((to, is_whole))] =
            [from, to].map(|id| ends.entry(id).or_insert_with(|| read(id)).clone())
            && from != to
            && (kind != "part_of" || is_part && is_whole)
        {
            links.push(Link { from, kind, to });
        }
    }
    Ok(links)
}

/// Those that tie rows to places, groups and hosts. `rows` has them by the numbers of their records.
pub(crate) fn links_of_structure(reader: &Reader<'_>, rows: &FxHashMap<u32, &Element>) -> Result<Vec<Link>> {
    let is_place = |whole: &u32| rows.get(whole).is_some_and(|whole| whole.is_place() || whole.is("IfcProject"));
    let mut in_places = relations(reader, "IfcRelAggregates", [5, 4])?;
    in_places.retain(|(_, whole)| is_place(whole));
    in_places.extend(relations(reader, "IfcRelContainedInSpatialStructure", [4, 5])?);
    in_places.retain(|(thing, _)| rows.get(thing).is_some_and(|thing| thing.is("IfcProduct")));
    let kinds = [
        ("voids", relations(reader, "IfcRelVoidsElement", [5, 4])?),
        ("in", in_places),
        ("member_of", relations(reader, "IfcRelAssignsToGroup", [4, 6])?),
        ("member_of", relations(reader, "IfcRelAssignsToGroupByFactor", [4, 6])?),
    ];
    let mut links = Vec::new();
    for (kind, pairs) in kinds {
        for ends in pairs {
            if let [Some(from), Some(to)] = <[u32; 2]>::from(ends).map(|id| rows.get(&id)?.global_id.clone())
                && from != to
            {
                links.push(Link { from, kind, to });
            }
        }
    }
    Ok(links)
}
