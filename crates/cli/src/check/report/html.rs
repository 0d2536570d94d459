//! A check as one page that needs no other file.

use super::pictures::{close_up, pictures};
use super::tables::{in_order, matrix, size, tally};
use crate::check::finding::{Finding, Outcome, Status, Subject};
use crate::check::project::Project;
use crate::clash::html::image;
use crate::output::{counted, escaped, figure};
use anyhow::Result;
use pgbody_geometry::{Aabb, Vec3};
use std::collections::BTreeSet;

const PICTURE_SIZE: [u32; 2] = [320, 240];
const PLAN_SIDE: f64 = 160.0;

/// The boxes of the elements from above, drawn once and shown beside every group.
struct Plan {
    bounds: Aabb,
    drawing: String,
}

impl Plan {
    fn of(project: &Project<'_>, outcomes: &[Outcome]) -> Result<Self> {
        let query = format!(
            "SELECT xmin(b), ymin(b), xmax(b), ymax(b) FROM {}, bbox(shape) b WHERE b IS NOT NULL AND class ~ '^Ifc(Wall|Column)' LIMIT 5000",
            project.table
        );
        let rows = project.database.query(&query, &[])?;
        let corner = |row: usize, first: usize| {
            Vec3::new(rows.float(row, first).unwrap_or(0.0), rows.float(row, first + 1).unwrap_or(0.0), 0.0)
        };
        let walls: Vec<Aabb> = (0..rows.count()).map(|row| Aabb::spanning(corner(row, 0), corner(row, 2))).collect();
        let spots =
            outcomes.iter().flat_map(|outcome| &outcome.findings).map(|finding| Aabb::at(finding.spot().with_z(0.0)));
        let bounds = spots.chain(walls.iter().copied()).fold(Aabb::EMPTY, |all, one| all.union(&one));
        let mut plan = Self { bounds: bounds.padded(0.05 * bounds.size().max_element() + 0.1), drawing: String::new() };
        let outline = |wall: &Aabb| {
            let ([left, bottom], [right, top]) = (plan.at(wall.min), plan.at(wall.max));
            format!("M{left} {top}H{right}V{bottom}H{left}Z")
        };
        plan.drawing = walls.iter().map(outline).collect();
        Ok(plan)
    }

    fn at(&self, point: Vec3) -> [String; 2] {
        let way = (point - self.bounds.center()) * PLAN_SIDE / self.bounds.size().max_element();
        [way.x, -way.y].map(|way| figure(PLAN_SIDE / 2.0 + way, 1))
    }

    fn marked(&self, group: &[Finding]) -> String {
        let dot = |[x, y]: [String; 2]| format!(r##"<circle cx="{x}" cy="{y}" r="3.5" fill="#d92330"/>"##);
        let dots: String = group.iter().map(|finding| dot(self.at(finding.spot()))).collect();
        format!(
            r##"<svg width="{PLAN_SIDE}" height="{PLAN_SIDE}" role="img" aria-label="Its place in the plan"><use href="#plan"/>{dots}</svg>"##
        )
    }

    fn words(&self, point: Vec3) -> String {
        let third =
            ((point - self.bounds.min) / self.bounds.size() * 3.0).to_array().map(|share| (share as usize).min(2));
        let part =
            [["south-west", "south", "south-east"], ["west", "middle", "east"], ["north-west", "north", "north-east"]]
                [third[1]][third[0]];
        let [x, y, z] = point.to_array().map(|value| figure(value, 2));
        format!("In the {part} of the plan, at x {x} m, y {y} m, z {z} m")
    }
}

fn badge(status: Status) -> String {
    format!(r#"<span class="status {0}">{0}</span>"#, status.name())
}

fn subject_cell(subject: Option<&Subject>) -> String {
    let Some(subject) = subject else { return "<td>".to_owned() };
    let warning = subject.problem.as_ref().map(|problem| format!("⚠ {problem}"));
    let details: Vec<String> = [&subject.class, &subject.model, &subject.global_id, &warning]
        .into_iter()
        .flatten()
        .map(|text| escaped(text))
        .collect();
    format!("<td>{}<br><small>{}</small>", escaped(subject.name.as_deref().unwrap_or_default()), details.join(" · "))
}

fn section(group: &[Finding], picture: Option<Vec<u8>>, plan: &Plan) -> String {
    let row = |finding: &Finding| {
        let note = escaped(finding.note.as_deref().unwrap_or_default());
        format!(
            "<tr><td>{}{}{}<td>{} {note}\n",
            badge(finding.status),
            subject_cell(Some(&finding.a)),
            subject_cell(finding.b.as_deref()),
            size(finding)
        )
    };
    let comments: BTreeSet<&str> = group.iter().filter_map(|finding| finding.comment.as_deref()).collect();
    let comments: String =
        comments.into_iter().map(|comment| format!(r#"<p class="comment">{}"#, escaped(comment))).collect();
    let first = &group[0];
    format!(
        "<section id=\"{}\">{}{}<div><h3>{} {}</h3><p class=\"quiet\">{}. {}{comments}<details{}><summary>{}</summary><table>{}</table></details></div></section>\n",
        first.group_id,
        picture.map(|png| image(&png, PICTURE_SIZE)).unwrap_or_default(),
        plan.marked(group),
        badge(first.status),
        escaped(&first.group_title),
        plan.words(first.spot()),
        size(first),
        if group.len() <= 2 { " open" } else { "" },
        counted(group.len(), "finding", "findings"),
        group.iter().map(row).collect::<String>(),
    )
}

fn matrix_table(outcomes: &[Outcome]) -> String {
    let counts = matrix(outcomes);
    let models: BTreeSet<&str> = counts.keys().flatten().copied().collect();
    let heads: String = models.iter().map(|model| format!("<th>{}", escaped(model))).collect();
    let cell = |a: &str, b: &str| {
        format!("<td>{}", counts.get(&[a.min(b), a.max(b)]).map_or("·".to_owned(), usize::to_string))
    };
    let rows: String = models
        .iter()
        .map(|a| format!("<tr><th>{}{}", escaped(a), models.iter().map(|b| cell(a, b)).collect::<String>()))
        .collect();
    if counts.is_empty() {
        String::new()
    } else {
        format!("<table class=\"matrix\"><tr><th>New or open{heads}{rows}</table>")
    }
}

pub fn page(project: &Project<'_>, outcomes: &[Outcome], checked_at: &str, with_pictures: usize) -> Result<String> {
    let (plan, ordered) = (Plan::of(project, outcomes)?, in_order(outcomes));
    let is_present = |group: &&[Finding]| group[0].status != Status::Resolved;
    let shown = ordered.iter().flat_map(|outcome| outcome.groups()).filter(is_present).take(with_pictures);
    let mut pictures =
        pictures(project, &shown.map(|group| (group, close_up(&group[0]))).collect::<Vec<_>>(), PICTURE_SIZE)?
            .into_iter();
    let mut page = include_str!("head.html").to_owned();
    page += &format!(
        r##"<svg width="0" height="0" display="block"><defs><path id="plan" fill="none" stroke="#9aa4b1" stroke-width=".4" d="{}"/></defs></svg>"##,
        plan.drawing
    );
    page += &format!(
        "<p class=\"quiet\">Checked on {} UTC. Pictures show what two elements have in common in red.<table>",
        checked_at[..16].replace('T', " at ")
    );
    for (number, outcome) in ordered.iter().enumerate() {
        page += &format!("<tr><th><a href=\"#rule-{number}\">{}</a><td>{}", escaped(&outcome.rule), tally(outcome));
    }
    page += &format!("</table>{}\n", matrix_table(outcomes));
    for (number, outcome) in ordered.iter().enumerate() {
        page += &format!(
            "<h2 id=\"rule-{number}\">{}</h2><p>{}<br><small>{}</small></p>\n",
            escaped(&outcome.rule),
            tally(outcome),
            escaped(&outcome.scope)
        );
        page.extend(
            outcome.groups().map(|group| section(group, is_present(&group).then(|| pictures.next()).flatten(), &plan)),
        );
    }
    Ok(page)
}
