//! The findings, as the page lists them, and the only writes that it can make.

use super::job::Job;
use super::project::Project;
use anyhow::{Context, Result, ensure};
use pgbody_findings::bcf::Version;
use pgbody_project::books::{Books, Purpose};
use pgbody_project::building::Building;
use pgbody_project::database::filled;
use pgbody_project::views::{USUAL_PICTURES, archive};
use serde::Deserialize;
use serde_json::Value;
use uuid::Uuid;

/// Of a group's findings, and of the lines of its history.
const LISTED: &str = "500";
/// For the tables that release 0.2.0 lacked, or that the role may not read.
const NO_GROUPS: &str = "(SELECT NULL::uuid AS id, 0 AS number, '' AS title, '' AS severity, '' AS given_severity, '' AS assignee, '' AS priority, now() AS due)";
const NO_EVENTS: &str = "(SELECT 0 AS id, now() AS at, now() AS dated, '' AS kind, '' AS author, '' AS text, NULL::uuid AS group_id, NULL::uuid AS finding_id)";

#[derive(Deserialize)]
pub struct Verdict {
    group: Uuid,
    /// Where it is on one finding of the group alone.
    finding: Option<Uuid>,
    status: Option<String>,
    /// Is added to those that the findings have.
    comment: Option<String>,
    /// What the page was told the group is.
    shown: Option<String>,
}

#[derive(Deserialize)]
pub struct Edit {
    group: Uuid,
    column: Setting,
    /// An empty one clears it, and gives back the title that the check gave.
    value: String,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Setting {
    Title,
    Assignee,
    Priority,
    Due,
}

impl Project {
    fn findings(&self) -> Result<String> {
        self.beside("findings")?.context("there are no findings")
    }

    pub fn groups(&self) -> Result<String> {
        let Some(findings) = self.beside("findings")? else { return Ok("[]".to_owned()) };
        let groups = self.readable("groups")?;
        let is_graded = self.database.has_column(&findings, "a_trade")?;
        let [severity, a_trade, b_trade] =
            if is_graded { ["severity", "a_trade", "b_trade"] } else { ["'major'::text", "NULL::text", "NULL::text"] };
        let groups = groups.as_deref().unwrap_or(NO_GROUPS);
        let values = [
            ("findings", &*findings),
            ("groups", groups),
            ("severity", severity),
            ("a_trade", a_trade),
            ("b_trade", b_trade),
        ];
        Ok(self.database.query(&filled(include_str!("groups.sql"), &values), &[])?.text(0, 0).unwrap_or_default())
    }

    pub fn group(&self, id: Uuid) -> Result<String> {
        let (findings, events) = (self.findings()?, self.readable("events")?);
        let values = [("findings", &*findings), ("events", events.as_deref().unwrap_or(NO_EVENTS)), ("listed", LISTED)];
        Ok(self
            .database
            .query(&filled(include_str!("group.sql"), &values), &[&id.to_string()])?
            .text(0, 0)
            .unwrap_or_default())
    }

    /// Returns the group as it is then.
    pub fn judge(&self, Verdict { group, finding, status, comment, shown }: Verdict) -> Result<String> {
        let findings = self.findings()?;
        ensure!(
            matches!(status.as_deref(), None | Some("accepted" | "open")),
            "a finding can only be accepted, or opened again"
        );
        // A check that is under way must not change the group between the look and the verdict.
        self.database.wait_for_writers()?;
        let now: Value = serde_json::from_str(&self.group(group)?)?;
        ensure!(now["shown"].is_string(), "this group is gone; load the page again");
        ensure!(
            status.as_deref() != Some("accepted") || shown.is_none() || shown.as_deref() == now["shown"].as_str(),
            "a check has changed this group since it was shown; load the page again"
        );
        let update = |change: &str, value: &str| {
            let update = format!(
                "UPDATE {findings} SET {change} WHERE group_id = $1::uuid AND status <> 'resolved' AND $3 IN ('', id::text)"
            );
            self.database
                .query(&update, &[&group.to_string(), value, &finding.map(|id| id.to_string()).unwrap_or_default()])
        };
        if let Some(status) = status {
            update("status = $2", &status)?;
        }
        if let Some(comment) = comment.filter(|text| !text.trim().is_empty()) {
            update("comment = concat_ws(E'\\n', nullif(comment, ''), $2)", &comment)?;
        }
        let judged = self.group(group)?;
        self.database.commit().map(|()| judged)
    }

    /// Returns what the column holds then.
    pub fn edit(&self, Edit { group, column, value }: Edit) -> Result<String> {
        let groups = self.beside("groups")?.context("the findings have no groups to edit yet; run `pgbody upgrade`")?;
        let [change, result] = match column {
            Setting::Title => ["title = coalesce(nullif($2, ''), given_title)", "title"],
            Setting::Assignee => ["assignee = nullif($2, '')", "assignee"],
            Setting::Priority => ["priority = nullif($2, '')", "priority"],
            Setting::Due => {
                ["due = nullif($2, '')::date::timestamp AT TIME ZONE 'UTC'", "(due AT TIME ZONE 'UTC')::date"]
            }
        };
        self.database.wait_for_writers()?;
        let update = format!(
            "UPDATE {groups} SET {change} WHERE id = $1::uuid RETURNING json_build_object('value', {result})::text"
        );
        let rows = self.database.query(&update, &[&group.to_string(), value.trim()])?;
        ensure!(rows.count() > 0, "this group is gone; load the page again");
        self.database.commit().map(|()| rows.text(0, 0).unwrap_or_default())
    }

    /// What is sent is noted, if the role may do that.
    pub fn archive(&self, groups: &[Uuid], job: &Job) -> Result<Vec<u8>> {
        let (database, table) = (&self.database, self.table.clone().context("there is no table of elements")?);
        ensure!(!groups.is_empty(), "no group is chosen");
        job.adopt(database)?;
        database.wait_for_writers()?;
        let records = Books::may_record(database, &table)?;
        let mut books = Books::open(database, &table, if records { Purpose::Writing } else { Purpose::Reading }, &[])?;
        let ids: Vec<String> = groups.iter().map(Uuid::to_string).collect();
        let chosen = books.ids_where(&format!("group_id = ANY ('{{{}}}'::uuid[])", ids.join(",")))?;
        let topics = books.ledger.topics(&books.ledger.outcomes(&chosen));
        let bytes = archive(
            &Building::open(database, table)?,
            &mut books.ledger,
            &topics,
            Version::Two,
            USUAL_PICTURES,
            &|_, _, _| {},
        )?;
        if records && !job.is_stopped() {
            books.save()?;
            database.commit()?;
        }
        Ok(bytes)
    }
}
