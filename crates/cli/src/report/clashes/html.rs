//! Clashes as a page.

use super::listing::Listing;
use super::tables::location;
use crate::report::page::{element_cell, head, image};
use anyhow::Result;
use pgbody_geometry::focus::{breadth, focus};
use pgbody_picture::Figure;
use pgbody_picture::{Camera, View};
use pgbody_picture::{Canvas, SIDE_COLORS};
use pgbody_project::clash::{Clash, Party};
use pgbody_words::{escaped, figure};
use rayon::prelude::*;
use std::collections::BTreeMap;

const FILTER: &str = include_str!("filter.html");
const PICTURE_SIZE: [u32; 2] = [280, 210];

/// The larger element is see-through, so that the smaller one shows inside it.
fn picture(clash: &Clash, figures: [&Figure; 2]) -> Result<String> {
    let bounds = figures.map(|figure| figure.bounds);
    let (small, large) = if breadth(&bounds[0]) <= breadth(&bounds[1]) { (0, 1) } else { (1, 0) };
    let focus = focus(bounds, clash.location, clash.gap);
    let camera = Camera::framing((0..8).map(|corner| focus.corner(corner)), View::ISO, PICTURE_SIZE);
    let painted = [(small, 255), (large, 95)].map(|(side, alpha)| {
        (figures[side], [SIDE_COLORS[side][0], SIDE_COLORS[side][1], SIDE_COLORS[side][2], alpha])
    });
    let mut canvas = Canvas::paint(&camera, &painted);
    canvas.mark(clash.location);
    Ok(image(&canvas.png()?, PICTURE_SIZE))
}

fn party_cell(party: &Party) -> String {
    let id = Some(party.detail("id")).filter(|id| !id.is_empty()).map(|id| format!("id {id}")).unwrap_or_default();
    let details =
        [party.detail("class"), party.detail("storey"), party.detail("model"), party.detail("global_id"), &id];
    element_cell(party.detail("name"), &details, party.doubt.as_deref())
}

fn row(rank: usize, clash: &Clash) -> Result<String> {
    let [a, b] = clash.parties.each_ref().map(|party| party.figure.as_deref());
    let picture = a.zip(b).map(|figures| picture(clash, figures.into())).transpose()?.unwrap_or_default();
    let severity = if clash.gap > 0.0 {
        format!("<b>gap {}</b>", figure(clash.gap, 4))
    } else {
        format!("<b>depth {}</b><div>volume {}</div>", figure(clash.depth, 4), figure(clash.volume, 6))
    };
    let [a, b] = clash.parties.each_ref().map(party_cell);
    Ok(format!(
        "<tr id=\"clash-{rank}\"><td><a href=\"#clash-{rank}\">{rank}</a><td>{picture}{a}{b}<td>{}<td class=\"figure\">{severity}<td class=\"figure\">{}\n",
        escaped(&clash.relation),
        location(clash)
    ))
}

/// How many clashes each pair of classes has, most first.
fn overview(clashes: &[Clash]) -> String {
    let mut counts: BTreeMap<[&str; 2], usize> = BTreeMap::new();
    clashes
        .iter()
        .for_each(|clash| *counts.entry(clash.parties.each_ref().map(|party| party.detail("class"))).or_default() += 1);
    let mut counts: Vec<_> = counts.into_iter().filter(|(classes, _)| *classes != ["", ""]).collect();
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts.iter().map(|([a, b], count)| format!("<li><b>{count}</b> {} with {}", escaped(a), escaped(b))).collect()
}

/// `a` and `b` are the sets as the user gave them.
pub fn page(listing: &Listing, [a, b]: [&str; 2]) -> Result<String> {
    let rows: String =
        listing.clashes.par_iter().enumerate().map(|(index, clash)| row(index + 1, clash)).collect::<Result<_>>()?;
    let (summary, a, b, overview) = (escaped(&listing.summary), escaped(a), escaped(b), overview(&listing.clashes));
    let head = head("Clash report");
    Ok(format!(
        r#"{head}<p>{summary}. Lengths are in the model's unit, which is metres for IFC.
<p><span class="a">A</span> <code>{a}</code><br><span class="b">B</span> <code>{b}</code>
<ul>{overview}</ul>
<p><label>Show only <input type="search" id="filter" placeholder="class, name, storey or GlobalId"></label> <output id="shown"></output>
<table><thead><tr><th>#<th>Picture<th><span class="a">A</span><th><span class="b">B</span><th>Relation<th>Size<th>At x y z<tbody>
{rows}</table>
{FILTER}"#
    ))
}
