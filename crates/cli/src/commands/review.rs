//! `pgbody review`: takes statuses and comments back from BCF archives.

use crate::options::Target;
use crate::output::say;
use anyhow::{Context, Result, ensure};
use pgbody_findings::{Meaning, Meanings, Remark, Review, bcf};
use pgbody_project::books::{Books, Purpose};
use pgbody_project::building::Building;
use pgbody_project::database::{Access, Database};
use pgbody_words::{counted, printable};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// How many findings are named for one topic.
const NAMED: usize = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// Archives in BCF 2.0, 2.1 or 3.0
    #[arg(required = true, value_name = "FILE.bcf")]
    files: Vec<PathBuf>,
    /// What a status of another program or language means: accepted, resolved or open. May be given several times
    #[arg(long, value_name = "WORD=MEANING", value_parser = explanation)]
    status: Vec<(String, Meaning)>,
    /// The files list all that is still wrong, as the results of an IDS do: resolve what earlier files of their names had besides
    #[arg(long)]
    complete: bool,
    /// The table of elements that was checked
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    target: Target,
}

fn explanation(text: &str) -> Result<(String, Meaning), &'static str> {
    let (word, meaning) = text.rsplit_once('=').ok_or("expected a word and its meaning, as in Erledigt=resolved")?;
    Ok((word.to_owned(), meaning.parse()?))
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let read = |path: &Path| bcf::read(std::fs::File::open(path)?);
    let archives = arguments.files.iter().map(|path| read(path).with_context(|| path.display().to_string()));
    let archives = archives.collect::<Result<Vec<_>>>()?;
    let database = Database::open(&arguments.target.dbname, Access::Exclusive)?;
    let table = database.existing_table(&arguments.table)?;
    let topics: Vec<_> = archives.iter().flatten().map(|answer| answer.topic).collect();
    let mut books = Books::open(&database, &table, Purpose::Writing, &topics)?;
    let (building, may_add) = (Building::open(&database, table)?, books.may_add_findings()?);
    let (meanings, mut review) = (Meanings(arguments.status.clone()), Review::default());
    let mut rules = BTreeSet::new();
    for (path, answers) in arguments.files.iter().zip(&archives) {
        let rule = format!("Topics of {}", printable(&path.file_stem().unwrap_or_default().to_string_lossy()));
        books.ledger.review(answers, &meanings, may_add.then_some(&rule), &building, &mut review)?;
        rules.insert(rule);
    }
    ensure!(may_add || !arguments.complete, "--complete needs the right to add and change findings");
    let mut left_out = 0;
    for rule in rules.iter().filter(|_| may_add) {
        if arguments.complete {
            books.ledger.resolve_left_out(rule, &mut review);
        }
        left_out += books.ledger.left_out(rule, &review).len();
    }
    if review.added > 0 {
        books.prepare()?;
    }
    books.save()?;
    database.commit()?;
    let mut lines = describe(&review);
    if left_out > 0 {
        let count = counted(left_out, "finding", "findings");
        lines.push(format!("left {count} whose topics only earlier files had; --complete resolves them"));
    }
    say(&lines.iter().map(|line| printable(line)).collect::<Vec<_>>().join("\n  "))
}

fn describe(review: &Review) -> Vec<String> {
    let topics = |count: usize| counted(count, "topic", "topics");
    let findings = |count: usize| counted(count, "finding", "findings");
    let comments = counted(review.comments, "new comment", "new comments");
    let mut lines = vec![format!(
        "read {} of ours: changed the status of {}, and took {comments}",
        topics(review.ours),
        findings(review.changed)
    )];
    if review.settings > 0 {
        lines.push(format!("took the title, assignee, priority or due date of {}", topics(review.settings)));
    }
    if review.repeated > 0 {
        lines.push(format!("{} had come in just so before, and changed nothing", topics(review.repeated)));
    }
    if review.adopted > 0 {
        lines.push(format!(
            "took in {} of other programs, which added {}",
            topics(review.adopted),
            findings(review.added)
        ));
    }
    for remark in &review.remarks {
        match remark {
            Remark::NotOurs { topic, title, elements: 0 } => {
                lines.push(format!("not ours, and about no element of the table: {topic} {title:?}"));
            }
            Remark::NotOurs { topic, title, .. } => {
                lines.push(format!("not ours, and this role may not add findings: {topic} {title:?}"));
            }
            Remark::OfAnotherTable(count) => lines.push(format!(
                "left {} that pgbody wrote for another table, or in a run that stored nothing; --table names another",
                topics(*count)
            )),
            Remark::StaysAccepted { title, word, findings: count } => lines.push(format!(
                "{title:?} came back as {word}, but a verdict keeps {} accepted; Reopened would open them",
                findings(*count)
            )),
            Remark::Superseded { title, word, findings: count } => lines.push(format!(
                "{title:?} came back as {word}, but is dated before the verdict that keeps {} accepted",
                findings(*count)
            )),
            Remark::SettingsKept { title, names } => {
                lines.push(format!("{title:?} keeps the {} that it was given since", names.join(" and ")));
            }
            Remark::UnknownStatus { title, word } => lines.push(format!(
                "the status {word:?} changes nothing until --status {:?} (or resolved, or open) says what it means: {title:?}",
                format!("{word}=accepted")
            )),
            Remark::Reopened { title, word, findings: count } => {
                lines.push(format!("{title:?} came back as {word}, which opens {} again", findings(*count)));
            }
            Remark::LeftOpen { title, word, reasons } => {
                lines.push(format!("{title:?} came back as {word}, which leaves {} open:", findings(reasons.len())));
                lines.extend(reasons.iter().take(NAMED).map(|reason| format!("  {reason}")));
                if reasons.len() > NAMED {
                    lines.push(format!("  and {} more", reasons.len() - NAMED));
                }
            }
        }
    }
    lines
}
