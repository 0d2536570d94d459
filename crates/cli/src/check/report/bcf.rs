//! A BCF archive with a topic for each group.

use super::pictures::{close_up, pictures};
use super::tables::{in_order, size};
use crate::check::finding::{Finding, Outcome, Status, Subject};
use crate::check::project::Project;
use crate::clash::html::COLORS;
use crate::output::escaped;
use crate::render::camera::View;
use anyhow::Result;
use pgbody_geometry::{Aabb, Affine, Vec3};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::io::{Cursor, Write};
use uuid::Uuid;

/// Starts the last line of a description, which tells `pgbody review` what the topic stood for.
pub const STAMP: &str = "Checked by pgbody at ";
const SNAPSHOT_SIZE: [u32; 2] = [480, 360];
/// In degrees, upright. BCF 2.1 allows no more.
const FIELD_OF_VIEW: f64 = 60.0;
const LISTED: usize = 20;
const XML: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum BcfVersion {
    #[value(name = "2.1")]
    Two,
    #[value(name = "3.0", alias = "3")]
    Three,
}

impl BcfVersion {
    /// Version 3 puts each list into an element of its own.
    fn list(self, name: &str, items: &str) -> String {
        if self == Self::Three { tag(name, items) } else { items.to_owned() }
    }
}

/// That of a comment that came from the table, by which it is known when it comes back.
pub fn comment_guid(topic: Uuid, text: &str) -> Uuid {
    Uuid::new_v5(&topic, text.split_whitespace().collect::<String>().as_bytes())
}

fn tag(name: &str, content: &str) -> String {
    format!("<{name}>{content}</{name}>")
}

fn vector(name: &str, vector: Vec3) -> String {
    tag(name, &format!("<X>{}</X><Y>{}</Y><Z>{}</Z>", vector.x, vector.y, vector.z))
}

/// Each model's files, and the way back from its map coordinates.
fn origins(project: &Project<'_>) -> Result<FxHashMap<String, (Vec<String>, Affine)>> {
    let (table, mut origins) = (project.database.table_beside(&project.table, "models")?, FxHashMap::default());
    if project.database.has_table(&table)? {
        let rows = project
            .database
            .query(&format!("SELECT json_build_array(model, file, to_map)::text FROM {table} ORDER BY file"), &[])?;
        for (model, file, to_map) in rows.parsed::<(String, String, Option<[f64; 12]>)>()? {
            let from_map = to_map.map_or(Affine::IDENTITY, |columns| Affine::from_cols_array(&columns).inverse());
            origins.entry(model).or_insert((Vec::new(), from_map)).0.extend((!file.is_empty()).then_some(file));
        }
    }
    Ok(origins)
}

pub fn archive(project: &Project<'_>, outcomes: &[Outcome], checked_at: &str, version: BcfVersion) -> Result<Vec<u8>> {
    let (mut rules, mut views) = (Vec::new(), Vec::new());
    for outcome in in_order(outcomes) {
        for group in outcome.groups() {
            let present = &group[..group.partition_point(|finding| finding.status != Status::Resolved)];
            if !present.is_empty() {
                rules.push(&outcome.rule);
                views.push((present, present.iter().fold(Aabb::EMPTY, |all, finding| all.union(&close_up(finding)))));
            }
        }
    }
    let (origins, mut zip) = (origins(project)?, zip::ZipWriter::new(Cursor::new(Vec::new())));
    let mut add = |name: &str, content: &[u8]| {
        zip.start_file(name, zip::write::SimpleFileOptions::default())?;
        anyhow::Ok(zip.write_all(content)?)
    };
    add(
        "bcf.version",
        format!("{XML}<Version VersionId=\"{}\"/>", if version == BcfVersion::Two { "2.1" } else { "3.0" }).as_bytes(),
    )?;
    if version == BcfVersion::Three {
        let statuses = ["Open", "Closed", "Resolved"].map(|status| tag("TopicStatus", status)).concat();
        let labels: String = outcomes.iter().map(|outcome| tag("TopicLabel", &escaped(&outcome.rule))).collect();
        let lists = [
            tag("TopicTypes", &tag("TopicType", "Clash")),
            tag("TopicStatuses", &statuses),
            tag("TopicLabels", &labels),
        ];
        add("extensions.xml", [XML, &tag("Extensions", &lists.concat())].concat().as_bytes())?;
    }
    for ((rule, (group, space)), snapshot) in
        rules.into_iter().zip(&views).zip(pictures(project, &views, SNAPSHOT_SIZE)?)
    {
        let own: Vec<_> = group
            .iter()
            .flat_map(Finding::subjects)
            .filter_map(|subject| origins.get(subject.model.as_ref()?))
            .collect();
        let from_map =
            own.iter().map(|(_, from_map)| *from_map).find(|map| *map != Affine::IDENTITY).unwrap_or_default();
        let (files, topic) = (own.iter().flat_map(|(files, _)| files).collect(), group[0].group_id);
        add(&format!("{topic}/markup.bcf"), markup(rule, group, &files, checked_at, version).as_bytes())?;
        add(&format!("{topic}/viewpoint.bcfv"), viewpoint(group, space, &from_map, version).as_bytes())?;
        add(&format!("{topic}/snapshot.png"), &snapshot)?;
    }
    Ok(zip.finish()?.into_inner())
}

fn viewpoint_guid(group: &[Finding]) -> Uuid {
    Uuid::new_v5(&group[0].group_id, b"\0viewpoint")
}

fn markup(rule: &str, group: &[Finding], files: &BTreeSet<&String>, checked_at: &str, version: BcfVersion) -> String {
    let (topic, is_two) = (group[0].group_id, version == BcfVersion::Two);
    let status = if group[0].status == Status::Accepted { "Closed" } else { "Open" };
    let line = |finding: &Finding| {
        format!(
            "{} {}\n",
            finding.subjects().map(|subject| subject.label()).collect::<Vec<_>>().join(" with "),
            size(finding)
        )
    };
    let more = if group.len() > LISTED { format!("and {} more\n", group.len() - LISTED) } else { String::new() };
    let description = format!(
        "{rule}\n{}{more}{STAMP}{checked_at} as {status}",
        group.iter().take(LISTED).map(line).collect::<String>()
    );
    let comment = |text: &str| {
        let content = [tag("Date", checked_at), tag("Author", "pgbody"), tag("Comment", &escaped(text))].concat();
        format!("<Comment Guid=\"{}\">{content}</Comment>", comment_guid(topic, &escaped(text)))
    };
    let comments: BTreeSet<&str> =
        group.iter().filter_map(|finding| finding.comment.as_deref()).filter(|text| !text.trim().is_empty()).collect();
    let view = format!(
        "<{0} Guid=\"{1}\"><Viewpoint>viewpoint.bcfv</Viewpoint><Snapshot>snapshot.png</Snapshot></{0}>",
        if is_two { "Viewpoints" } else { "ViewPoint" },
        viewpoint_guid(group)
    );
    let lists = version.list("Comments", &comments.into_iter().map(comment).collect::<String>())
        + &version.list("Viewpoints", &view);
    let fields = [
        tag("Title", &escaped(&group[0].group_title)),
        tag("Labels", &version.list("Label", &escaped(rule))),
        tag(
            "CreationDate",
            group.iter().filter_map(|finding| finding.first_seen.as_deref()).min().unwrap_or(checked_at),
        ),
        tag("CreationAuthor", "pgbody"),
        tag("ModifiedDate", checked_at),
        tag("Description", &escaped(&description)),
    ];
    let files: String = files.iter().map(|file| tag("File", &tag("Filename", &escaped(file)))).collect();
    let header = if files.is_empty() { files } else { tag("Header", &version.list("Files", &files)) };
    let (inside, after) = if is_two { ("", &*lists) } else { (&*lists, "") };
    format!(
        "{XML}<Markup>{header}<Topic Guid=\"{topic}\" TopicType=\"Clash\" TopicStatus=\"{status}\">{}{inside}</Topic>{after}</Markup>",
        fields.concat()
    )
}

fn components<'a>(subjects: impl Iterator<Item = &'a Subject>) -> String {
    let component = |subject: &Subject| match &subject.global_id {
        Some(id) if crate::global_id::is_valid(id) => format!("<Component IfcGuid=\"{id}\"/>"),
        other => tag("Component", &tag("AuthoringToolId", &escaped(other.as_ref().unwrap_or(&subject.id.to_string())))),
    };
    subjects.map(component).collect::<BTreeSet<_>>().into_iter().collect()
}

fn viewpoint(group: &[Finding], space: &Aabb, from_map: &Affine, version: BcfVersion) -> String {
    let is_a = |subject: &Subject| group.iter().any(|finding| finding.a.id == subject.id);
    let subjects = || group.iter().flat_map(Finding::subjects).map(|subject| &**subject);
    let colored = |side: usize| {
        let (own, [red, green, blue]) =
            (components(subjects().filter(|subject| is_a(subject) == (side == 0))), COLORS[side]);
        (!own.is_empty()).then(|| {
            format!("<Color Color=\"{red:02X}{green:02X}{blue:02X}\">{}</Color>", version.list("Components", &own))
        })
    };
    let coloring = tag("Coloring", &(0..2).filter_map(colored).collect::<String>());
    let components =
        format!("{}<Visibility DefaultVisibility=\"true\"/>{coloring}", tag("Selection", &components(subjects())));
    let space = Aabb::of(&std::array::from_fn::<_, 8, _>(|corner| from_map.transform_point3(space.corner(corner))));
    let ahead = -from_map.transform_vector3(View::ISO.toward_eye()).normalize();
    let distance = space.size().length() / 2.0 / (FIELD_OF_VIEW / 2.0).to_radians().sin();
    let camera = [
        vector("CameraViewPoint", space.center() - ahead * distance),
        vector("CameraDirection", ahead),
        vector("CameraUpVector", Vec3::Z.reject_from_normalized(ahead).normalize()),
        tag("FieldOfView", &FIELD_OF_VIEW.to_string()),
        if version == BcfVersion::Three {
            tag("AspectRatio", &(f64::from(SNAPSHOT_SIZE[0]) / f64::from(SNAPSHOT_SIZE[1])).to_string())
        } else {
            String::new()
        },
    ];
    // A plane's direction points to what it cuts away.
    let plane = |corner: Vec3, outward: Vec3| {
        tag("ClippingPlane", &(vector("Location", corner) + &vector("Direction", outward + 0.0)))
    };
    let planes = Vec3::AXES.map(|axis| plane(space.min, -axis) + &plane(space.max, axis)).concat();
    let content =
        [tag("Components", &components), tag("PerspectiveCamera", &camera.concat()), tag("ClippingPlanes", &planes)];
    format!("{XML}<VisualizationInfo Guid=\"{}\">{}</VisualizationInfo>", viewpoint_guid(group), content.concat())
}
