//! `pgbody review`: takes statuses and comments back from a BCF archive.

use super::report::bcf::{STAMP, comment_guid};
use crate::database::{Database, Target, filled};
use crate::output::{counted, escaped, printable, say};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use std::io::Read;
use std::path::{Path, PathBuf};
use uuid::Uuid;

const MAX_MARKUP_BYTES: u64 = 16 << 20;
/// Programs name their statuses freely. These are in lower case and without spaces.
const STATUSES: [(&str, &[&str]); 3] = [
    ("accepted", &["closed", "accepted", "approved", "ignored", "wontfix", "rejected"]),
    ("resolved", &["resolved", "fixed", "done", "solved"]),
    ("open", &["open", "opened", "reopened", "new", "active", "assigned", "inprogress"]),
];

#[derive(clap::Args)]
pub struct Arguments {
    /// Archives in BCF 2.0, 2.1 or 3.0
    #[arg(required = true, value_name = "FILE.bcf")]
    files: Vec<PathBuf>,
    /// The table of elements that was checked
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    target: Target,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Markup {
    topic: Topic,
    /// Before version 3.
    #[serde(default)]
    comment: Vec<Comment>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Topic {
    #[serde(rename = "@Guid")]
    guid: String,
    #[serde(rename = "@TopicStatus")]
    status: String,
    title: String,
    description: String,
    comments: Comments,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Comments {
    comment: Vec<Comment>,
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "PascalCase")]
struct Comment {
    #[serde(rename = "@Guid")]
    guid: String,
    author: String,
    comment: String,
}

fn read(path: &Path) -> Result<Vec<Markup>> {
    let mut archive = zip::ZipArchive::new(std::fs::File::open(path)?).context("it is truncated, or no BCF archive")?;
    let (mut topics, mut is_bcf) = (Vec::new(), false);
    for index in 0..archive.len() {
        let entry = archive.by_index(index)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let file = name.rsplit(['/', '\\']).next().unwrap_or_default().to_ascii_lowercase();
        is_bcf |= file == "bcf.version";
        if file == "markup.bcf" {
            let mut bytes = Vec::new();
            ensure!(
                (entry.take(MAX_MARKUP_BYTES).read_to_end(&mut bytes)? as u64) < MAX_MARKUP_BYTES,
                "{name} is over the limit of {MAX_MARKUP_BYTES} bytes"
            );
            topics.push(
                quick_xml::de::from_str(&pgbody_formats::decode_name(&pgbody_formats::without_byte_order_mark(&bytes)))
                    .context(name)?,
            );
        }
    }
    ensure!(is_bcf || !topics.is_empty(), "it is no BCF archive");
    Ok(topics)
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let archives = arguments
        .files
        .iter()
        .map(|path| read(path).with_context(|| path.display().to_string()))
        .collect::<Result<Vec<_>>>()?;
    let database = Database::connect_to_extension(&arguments.target)?;
    let findings = database.table_beside(&database.existing_table(&arguments.table)?, "findings")?;
    database.begin_exclusively()?;
    let has_findings = database.has_table(&findings)?;
    let update = |statement: &str, parameters: &[&str]| {
        anyhow::Ok(database.query(&filled(statement, &[("findings", &findings)]), parameters)?.count())
    };
    let (mut ours, mut changed, mut comments, mut remarks) = (0, 0, 0, Vec::new());
    for Markup { topic, comment } in archives.into_iter().flatten() {
        let id = Uuid::parse_str(topic.guid.trim()).unwrap_or_default();
        let group = id.to_string();
        if !has_findings
            || !database.has(&format!("SELECT FROM {findings} WHERE group_id = $1::uuid LIMIT 1"), &[&group])?
        {
            remarks.push(format!("not ours: {} {:?}", topic.guid, topic.title));
            continue;
        }
        ours += 1;
        let stamp =
            topic.description.rsplit_once(STAMP).and_then(|(_, stamp)| stamp.lines().next()?.trim().split_once(" as "));
        let (written, status_then) =
            stamp.filter(|(time, _)| time.parse::<jiff::Timestamp>().is_ok()).unwrap_or(("infinity", ""));
        let word: String = topic.status.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
        match STATUSES.iter().find(|(_, words)| words.contains(&word.as_str())) {
            _ if word == status_then.to_lowercase() => {}
            // An open topic may hold accepted findings, which work on the others does not undo.
            Some(("open", _)) if status_then == "Open" => {}
            Some((status, _)) => changed += update(include_str!("review_status.sql"), &[&group, status, written])?,
            None => remarks
                .push(format!("the status {:?} is unknown, and changes nothing: {:?}", topic.status, topic.title)),
        }
        for Comment { guid, author, comment: text } in comment.into_iter().chain(topic.comments.comment) {
            if !text.trim().is_empty() && Uuid::parse_str(&guid).ok() != Some(comment_guid(id, &escaped(&text))) {
                let line = if author.trim().is_empty() {
                    text.trim().to_owned()
                } else {
                    format!("{}: {}", author.trim(), text.trim())
                };
                comments += update(include_str!("review_comment.sql"), &[&group, &line])?.min(1);
            }
        }
    }
    database.run("COMMIT")?;
    let [topics, changed, comments] = [
        counted(ours, "topic", "topics"),
        counted(changed, "finding", "findings"),
        counted(comments, "new comment", "new comments"),
    ];
    say(&[format!("read {topics} of ours: changed the status of {changed}, and took {comments}")]
        .into_iter()
        .chain(remarks)
        .map(|line| printable(&line))
        .collect::<Vec<_>>()
        .join("\n  "))
}
