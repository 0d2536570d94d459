//! The file that says what a topic is about.

use super::description::describe;
use super::viewpoint::Viewpoint;
use super::xml::{DECLARATION, Version, tag, text_tag};
use crate::topic::{Comment, Topic};
use jiff::Timestamp;
use pgbody_words::escaped;
use uuid::Uuid;

pub const TOPIC_TYPE: &str = "Clash";
const AUTHOR: &str = "pgbody";

pub fn markup(
    topic: &Topic,
    Viewpoint { files, snapshot, .. }: &Viewpoint,
    viewpoint: Uuid,
    at: Timestamp,
    version: Version,
) -> String {
    let is_two = version == Version::Two;
    let snapshot = text_tag("Snapshot", snapshot.as_ref().map(|_| "snapshot.png"));
    let view = format!(
        "<{0} Guid=\"{viewpoint}\"><Viewpoint>viewpoint.bcfv</Viewpoint>{snapshot}</{0}>",
        if is_two { "Viewpoints" } else { "ViewPoint" },
    );
    let comments: String = topic.comments.iter().map(|own| comment(own, at)).collect();
    let lists = version.list("Comments", &comments) + &version.list("Viewpoints", &view);
    let files: String = files.iter().map(|file| tag("File", &text_tag("Filename", Some(file)))).collect();
    let header = if files.is_empty() { files } else { tag("Header", &version.list("Files", &files)) };
    let (inside, after) = if is_two { ("", &*lists) } else { (&*lists, "") };
    format!(
        "{DECLARATION}<Markup>{header}<Topic Guid=\"{}\" TopicType=\"{TOPIC_TYPE}\" TopicStatus=\"{}\">{}{inside}</Topic>{after}</Markup>",
        topic.group.id,
        topic.status,
        fields(topic, at, version)
    )
}

/// In the order of the schemas.
fn fields(topic: &Topic, at: Timestamp, version: Version) -> String {
    let settings = &topic.group.settings;
    let title = if escaped(&settings.title).trim().is_empty() { &topic.group.given_title } else { &settings.title };
    let created = topic.findings.iter().map(|finding| finding.first_seen).min().unwrap_or(at);
    let due = settings.due.as_ref().and_then(|due| due.parse::<Timestamp>().ok());
    [
        text_tag("Title", Some(title)),
        text_tag("Priority", settings.priority.as_deref()),
        text_tag("Index", topic.group.number.map(|number| number.to_string()).as_deref()),
        tag("Labels", &version.list("Label", &escaped(&topic.findings[0].rule))),
        tag("CreationDate", &format!("{created:.6}")),
        tag("CreationAuthor", AUTHOR),
        tag("ModifiedDate", &format!("{at:.6}")),
        text_tag("DueDate", due.map(|due| due.to_string()).as_deref()),
        text_tag("AssignedTo", settings.assignee.as_deref()),
        tag("Description", &escaped(&describe(topic, at))),
    ]
    .concat()
}

fn comment(comment: &Comment, at: Timestamp) -> String {
    let text = text_tag("Comment", Some(&comment.text));
    if text.is_empty() {
        return text;
    }
    let date = tag("Date", &comment.date.unwrap_or(at).to_string());
    let author = text_tag("Author", Some(comment.author.as_deref().unwrap_or(AUTHOR)));
    format!("<Comment Guid=\"{}\">{date}{author}{text}</Comment>", comment.guid)
}
