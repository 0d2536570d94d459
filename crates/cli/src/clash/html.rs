//! Clashes as one page that needs no other file.

use super::tables::location;
use super::{Arguments, Clash, Findings, Party};
use crate::output::{escaped, figure};
use crate::render::camera::{Camera, View};
use crate::render::canvas::Canvas;
use crate::render::figure::Figure;
use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use pgbody_geometry::{Aabb, Vec3};
use rayon::prelude::*;
use std::collections::BTreeMap;

pub const HEAD: &str = include_str!("head.html");
const FILTER: &str = include_str!("filter.html");
const PICTURE_SIZE: [u32; 2] = [280, 210];
pub const COLORS: [[u8; 3]; 2] = [[240, 150, 40], [80, 140, 215]];

/// The space that a close-up of a spot shows.
pub fn focus(bounds: [Aabb; 2], spot: Vec3, gap: f64) -> Aabb {
    let [small, large] = if breadth(&bounds[0]) <= breadth(&bounds[1]) { bounds } else { [bounds[1], bounds[0]] };
    let radius = (1.5 * breadth(&small)).max(0.08 * breadth(&large)).min(large.size().max_element() / 2.0);
    Aabb::at(spot).padded(radius.max(2.0 * gap).max(1e-9))
}

/// The middle extent: the width of a wall or a slab, but the thickness of a pipe.
fn breadth(bounds: &Aabb) -> f64 {
    bounds.size().element_sum() - bounds.size().max_element() - bounds.size().min_element()
}

pub fn image(png: &[u8], [width, height]: [u32; 2]) -> String {
    let data = BASE64_STANDARD.encode(png);
    format!(
        r#"<img width="{width}" height="{height}" alt="The two elements at the clash" src="data:image/png;base64,{data}">"#
    )
}

/// The larger element is see-through, so that the smaller one shows inside it.
fn picture(clash: &Clash, figures: [&Figure; 2]) -> Result<String> {
    let bounds = figures.map(|figure| figure.bounds);
    let (small, large) = if breadth(&bounds[0]) <= breadth(&bounds[1]) { (0, 1) } else { (1, 0) };
    let focus = focus(bounds, clash.location, clash.gap);
    let camera = Camera::framing((0..8).map(|corner| focus.corner(corner)), View::ISO, PICTURE_SIZE);
    let painted = [(small, 255), (large, 95)]
        .map(|(side, alpha)| (figures[side], [COLORS[side][0], COLORS[side][1], COLORS[side][2], alpha]));
    let mut canvas = Canvas::paint(&camera, &painted);
    canvas.mark(clash.location);
    Ok(image(&canvas.png()?, PICTURE_SIZE))
}

fn party_cell(party: &Party) -> String {
    let id = Some(party.detail("id")).filter(|id| !id.is_empty()).map(|id| format!("id {id}")).unwrap_or_default();
    let doubt = party.doubt.as_ref().map(|doubt| format!("⚠ {doubt}")).unwrap_or_default();
    let lines =
        [party.detail("class"), party.detail("storey"), party.detail("model"), party.detail("global_id"), &id, &doubt];
    format!(
        "<td><b>{}</b>{}",
        escaped(party.detail("name")),
        lines
            .iter()
            .filter(|line| !line.is_empty())
            .map(|line| format!("\n<div>{}</div>", escaped(line)))
            .collect::<String>()
    )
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

pub(super) fn page(findings: &Findings, arguments: &Arguments) -> Result<String> {
    let rows: String =
        findings.clashes.par_iter().enumerate().map(|(index, clash)| row(index + 1, clash)).collect::<Result<_>>()?;
    let (summary, a, b, overview) =
        (escaped(&findings.summary), escaped(&arguments.a), escaped(&arguments.b), overview(&findings.clashes));
    Ok(format!(
        r#"{HEAD}<p>{summary}. Lengths are in the model's unit, which is metres for IFC.
<p><span class="a">A</span> <code>{a}</code><br><span class="b">B</span> <code>{b}</code>
<ul>{overview}</ul>
<p><label>Show only <input type="search" id="filter" placeholder="class, name, storey or GlobalId"></label> <output id="shown"></output>
<table><thead><tr><th>#<th>Picture<th><span class="a">A</span><th><span class="b">B</span><th>Relation<th>Size<th>At x y z<tbody>
{rows}</table>
{FILTER}"#
    ))
}
