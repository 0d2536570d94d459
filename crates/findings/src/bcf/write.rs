//! Topics as an archive.

use super::markup::{TOPIC_TYPE, markup};
use super::viewpoint::{Viewpoint, visualization};
use super::xml::{DECLARATION, Version, tag, text_tag};
use crate::topic::{CLOSED, OPEN, RESOLVED, Topic};
use anyhow::Result;
use jiff::Timestamp;
use std::collections::BTreeSet;
use std::io::{Cursor, Write};
use uuid::Uuid;
use zip::CompressionMethod;

pub struct Archive {
    pub bytes: Vec<u8>,
    /// The GUID of each topic's viewpoint.
    pub viewpoints: Vec<Uuid>,
}

pub fn write(topics: &[Topic], views: &[Viewpoint], at: Timestamp, version: Version) -> Result<Archive> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, content: &[u8]| {
        let method = if name.ends_with(".png") { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        zip.start_file(name, zip::write::SimpleFileOptions::default().compression_method(method))?;
        anyhow::Ok(zip.write_all(content)?)
    };
    let number = if version == Version::Two { "2.1" } else { "3.0" };
    add("bcf.version", format!("{DECLARATION}<Version VersionId=\"{number}\"/>").as_bytes())?;
    if version == Version::Three {
        add("extensions.xml", extensions(topics).as_bytes())?;
    }
    let mut viewpoints = Vec::new();
    for (topic, view) in topics.iter().zip(views) {
        let (folder, (guid, viewpoint)) = (topic.group.id, visualization(topic, view, version));
        add(&format!("{folder}/markup.bcf"), markup(topic, view, guid, at, version).as_bytes())?;
        add(&format!("{folder}/viewpoint.bcfv"), viewpoint.as_bytes())?;
        if let Some(png) = &view.snapshot {
            add(&format!("{folder}/snapshot.png"), png)?;
        }
        viewpoints.push(guid);
    }
    Ok(Archive { bytes: zip.finish()?.into_inner(), viewpoints })
}

/// The values that topics may have.
fn extensions(topics: &[Topic]) -> String {
    let used = |name: &str, value: fn(&Topic) -> Option<&str>| -> String {
        topics.iter().map(|topic| text_tag(name, value(topic))).collect::<BTreeSet<_>>().into_iter().collect()
    };
    let lists = [
        tag("TopicTypes", &tag("TopicType", TOPIC_TYPE)),
        tag("TopicStatuses", &[OPEN, CLOSED, RESOLVED].map(|status| tag("TopicStatus", status)).concat()),
        tag("Priorities", &used("Priority", |topic| topic.group.settings.priority.as_deref())),
        tag("TopicLabels", &used("TopicLabel", |topic| Some(&topic.findings[0].rule))),
        tag("Users", &used("User", |topic| topic.group.settings.assignee.as_deref())),
    ];
    [DECLARATION, &tag("Extensions", &lists.concat())].concat()
}
