//! Clashes as one page that needs no other file.

use super::tables::{figure, location};
use super::{Arguments, Clash, Findings, Party};
use crate::render::camera::{Camera, View};
use crate::render::canvas::Canvas;
use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use pgbody_geometry::{Aabb, BodyBuf};
use rayon::prelude::*;
use std::collections::BTreeMap;

const HEAD: &str = include_str!("head.html");
const FILTER: &str = include_str!("filter.html");
const PICTURE_SIZE: [u32; 2] = [280, 210];
const COLORS: [[u8; 3]; 2] = [[240, 150, 40], [80, 140, 215]];

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

/// A close-up of the spot. The larger element is see-through, so that the smaller one shows inside it.
fn picture(clash: &Clash, bodies: &[BodyBuf; 2]) -> Result<String> {
    let bodies = bodies.each_ref().map(BodyBuf::body);
    // The middle extent: the width of a wall or a slab, but the thickness of a pipe.
    let breadths = bodies
        .map(|body| body.bounds().size())
        .map(|size| size.element_sum() - size.max_element() - size.min_element());
    let (small, large) = if breadths[0] <= breadths[1] { (0, 1) } else { (1, 0) };
    let radius = (1.5 * breadths[small])
        .max(0.08 * breadths[large])
        .min(bodies[large].bounds().size().max_element() / 2.0)
        .max(2.0 * clash.gap)
        .max(1e-9);
    let focus = Aabb::at(clash.location).padded(radius);
    let camera = Camera::framing((0..8).map(|corner| focus.corner(corner)), View::ISO, PICTURE_SIZE);
    let painted = [(small, 255), (large, 95)]
        .map(|(side, alpha)| (bodies[side], [COLORS[side][0], COLORS[side][1], COLORS[side][2], alpha]));
    let mut canvas = Canvas::paint(&camera, &painted);
    canvas.mark(clash.location);
    let [width, height] = PICTURE_SIZE;
    Ok(format!(
        r#"<img width="{width}" height="{height}" alt="The two elements at the clash" src="data:image/png;base64,{}">"#,
        BASE64_STANDARD.encode(canvas.png()?)
    ))
}

fn party_cell(party: &Party) -> String {
    let id = Some(party.detail("id")).filter(|id| !id.is_empty()).map(|id| format!("id {id}")).unwrap_or_default();
    let lines = [party.detail("class"), party.detail("storey"), party.detail("model"), party.detail("global_id"), &id];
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
    let picture = clash.bodies.as_ref().map(|bodies| picture(clash, bodies)).transpose()?.unwrap_or_default();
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
