//! The topics of an archive, whichever program wrote it.

use crate::group::Settings;
use crate::topic::Comment;
use anyhow::{Context, Result, ensure};
use jiff::Timestamp;
use jiff::tz::Offset;
use pgbody_geometry::Vec3;
use pgbody_geometry::primitive::Plane;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::io::{Read, Seek};
use uuid::Uuid;

const MAX_FILE_BYTES: u64 = 16 << 20;

/// A topic as it comes in.
#[derive(Clone, Default)]
pub struct Answer {
    pub topic: Uuid,
    pub status: String,
    pub settings: Settings,
    pub description: String,
    pub created: Option<Timestamp>,
    pub creator: Option<String>,
    pub modified: Option<Timestamp>,
    pub modifier: Option<String>,
    pub comments: Vec<Comment>,
    pub viewpoints: Vec<Uuid>,
    /// Of the elements that its viewpoints single out.
    pub global_ids: Vec<String>,
    /// Its viewpoints cut away what is above these.
    pub cuts: Vec<Plane>,
    /// The same for one that says the same, however it is spelt.
    pub digest: Uuid,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Markup {
    topic: TopicTag,
    /// Before version 3, these two stand beside the topic.
    #[serde(default)]
    comment: Vec<CommentTag>,
    #[serde(default)]
    viewpoints: Vec<Identified>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct TopicTag {
    #[serde(rename = "@Guid")]
    guid: String,
    #[serde(rename = "@TopicStatus")]
    status: String,
    title: String,
    priority: String,
    creation_date: String,
    creation_author: String,
    modified_date: String,
    modified_author: String,
    due_date: String,
    assigned_to: String,
    description: String,
    comments: List,
    viewpoints: List,
}

/// Any element that holds a list.
#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct List {
    comment: Vec<CommentTag>,
    view_point: Vec<Identified>,
    component: Vec<Component>,
    clipping_plane: Vec<ClippingPlane>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Identified {
    #[serde(rename = "@Guid")]
    guid: String,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct CommentTag {
    #[serde(rename = "@Guid")]
    guid: String,
    date: String,
    modified_date: String,
    author: String,
    comment: String,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Visualization {
    components: Components,
    clipping_planes: List,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Components {
    selection: List,
    visibility: Visibility,
    /// In version 2.0.
    component: Vec<Component>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Visibility {
    #[serde(rename = "@DefaultVisibility")]
    default: bool,
    exceptions: List,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Component {
    #[serde(rename = "@IfcGuid")]
    global_id: String,
    #[serde(rename = "@Selected")]
    is_selected: Option<bool>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct ClippingPlane {
    location: Point,
    direction: Point,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Point {
    x: f64,
    y: f64,
    z: f64,
}

pub fn read(file: impl Read + Seek) -> Result<Vec<Answer>> {
    let mut archive = zip::ZipArchive::new(file).context("it is truncated, or no BCF archive")?;
    let (mut answers, mut is_bcf) = (Vec::new(), false);
    let mut views: BTreeMap<String, Vec<Visualization>> = BTreeMap::new();
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let path = name.to_ascii_lowercase();
        let (folder, file) = path.rsplit_once(['/', '\\']).unwrap_or(("", &path));
        is_bcf |= file == "bcf.version";
        if file == "markup.bcf" {
            answers.push((folder.to_owned(), answer(&text_of(entry).context(name.clone())?).context(name)?));
        } else if file.ends_with(".bcfv") {
            // A topic counts without its viewpoint too.
            let view = text_of(entry).ok().and_then(|text| quick_xml::de::from_str(&text).ok());
            views.entry(folder.to_owned()).or_default().extend(view);
        }
    }
    ensure!(is_bcf || !answers.is_empty(), "it is no BCF archive");
    for (folder, answer) in &mut answers {
        for view in views.remove(folder).unwrap_or_default() {
            add_view(answer, view);
        }
        answer.digest = digest(answer);
    }
    Ok(answers.into_iter().map(|(_, answer)| answer).collect())
}

fn text_of(entry: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    let length = entry.take(MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    ensure!((length as u64) < MAX_FILE_BYTES, "it is over the limit of {MAX_FILE_BYTES} bytes");
    Ok(pgbody_formats::decode_name(&pgbody_formats::without_byte_order_mark(&bytes)).replace('\0', ""))
}

fn answer(text: &str) -> Result<Answer> {
    ensure!(!text.trim().is_empty(), "it is empty");
    let Markup { topic, comment, viewpoints } = quick_xml::de::from_str(text)?;
    let id = guid(&topic.guid, &topic.title);
    let comments = comment.into_iter().chain(topic.comments.comment).filter_map(|tag| {
        let guid = guid(&tag.guid, &format!("{id} {} {} {}", tag.date, tag.author, tag.comment));
        let (date, edited) = (time(&tag.date), time(&tag.modified_date));
        Some(Comment {
            guid,
            author: stated(&tag.author),
            date,
            edited: edited.filter(|_| edited > date),
            text: stated(&tag.comment)?,
        })
    });
    Ok(Answer {
        topic: id,
        status: topic.status.trim().to_owned(),
        settings: Settings {
            title: topic.title.trim().to_owned(),
            assignee: stated(&topic.assigned_to),
            priority: stated(&topic.priority),
            due: time(&topic.due_date).map(|due| due.to_string()),
        },
        description: topic.description,
        created: time(&topic.creation_date),
        creator: stated(&topic.creation_author),
        modified: time(&topic.modified_date),
        modifier: stated(&topic.modified_author),
        comments: comments.collect(),
        viewpoints: viewpoints.iter().chain(&topic.viewpoints.view_point).map(|view| guid(&view.guid, "")).collect(),
        ..Answer::default()
    })
}

fn digest(answer: &Answer) -> Uuid {
    let Answer { topic, status, settings, description, modified, modifier, comments, viewpoints, global_ids, .. } =
        answer;
    let comments: Vec<_> = comments.iter().map(|own| (own.guid, &own.text)).collect();
    let content =
        serde_json::json!([status, settings, description, modified, modifier, comments, viewpoints, global_ids]);
    let letters = content.to_string().replace("\\r", "").replace("\\n", "").replace(char::is_whitespace, "");
    Uuid::new_v5(topic, letters.as_bytes())
}

fn add_view(answer: &mut Answer, Visualization { components, clipping_planes }: Visualization) {
    let mut chosen = components.selection.component;
    chosen.extend(components.component.into_iter().filter(|component| component.is_selected != Some(false)));
    if chosen.is_empty() && !components.visibility.default {
        chosen = components.visibility.exceptions.component;
    }
    answer.global_ids.extend(chosen.iter().filter_map(|component| stated(&component.global_id)));
    let vector = |point: &Point| Vec3::new(point.x, point.y, point.z);
    for plane in &clipping_planes.clipping_plane {
        answer.cuts.push(Plane::through(vector(&plane.location), vector(&plane.direction)));
    }
}

fn stated(text: &str) -> Option<String> {
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// One is made up for what has none, or no proper one.
fn guid(text: &str, content: &str) -> Uuid {
    let seed = stated(text).unwrap_or_else(|| content.to_owned());
    text.trim().parse().unwrap_or_else(|_| Uuid::new_v5(&Uuid::NAMESPACE_OID, seed.as_bytes()))
}

/// One without a zone is taken as UTC. Some programs write the year 1 for none.
fn time(text: &str) -> Option<Timestamp> {
    let without_zone = || Offset::UTC.to_timestamp(text.trim().parse().ok()?).ok();
    text.trim().parse().ok().or_else(without_zone).filter(|time| *time > Timestamp::UNIX_EPOCH)
}
