//! What each path answers. Every request has a connection of its own, so one that is lost costs only that request.

use super::frames::failure;
use super::job::{self, Download, Job};
use super::project::Project;
use super::query::{self, Described, Limits};
use crate::report::saved;
use anyhow::{Context, Result, anyhow, ensure};
use oxhttp::model::header::CONTENT_SECURITY_POLICY;
use oxhttp::model::{Body, Method, Request, Response, StatusCode};
use pgbody_ifc::Written;
use pgbody_project::database::{Access, Database, Target};
use pgbody_project::export::Limit;
use pgbody_project::selection::without_semicolon;
use serde::Deserialize;
use std::io::Read;
use std::sync::Arc;
use uuid::Uuid;

const MAX_REQUEST_BYTES: u64 = 1 << 20;
const JSON: &str = "application/json";
const BYTES: &str = "application/octet-stream";
const FRAMES: &str = "application/x-pgbody-frames";
const POLICY: &str = "default-src 'none'; script-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; style-src 'self'";

#[derive(Clone)]
pub struct Site {
    pub target: Target,
    pub table: String,
    pub limits: Limits,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Question {
    sql: String,
    /// Made up by the page, to cancel it by.
    token: String,
    format: String,
    /// What follows ORDER BY, for a file of a result that the page has sorted. It calls the result `q`.
    order: Option<String>,
    groups: Vec<Uuid>,
}

pub fn response(status: StatusCode, kind: &str, body: impl Into<Body>) -> Response<Body> {
    let headers = [
        ("content-type", kind),
        ("content-security-policy", POLICY),
        ("cache-control", "no-store"),
        ("referrer-policy", "same-origin"),
        ("x-content-type-options", "nosniff"),
    ];
    let builder = headers
        .into_iter()
        .fold(Response::builder().status(status), |builder, (name, value)| builder.header(name, value));
    builder.body(body.into()).expect("the headers are valid")
}

/// The editor writes its own styles, which this one page allows by a secret of its own.
fn page() -> Result<Response<Body>> {
    let nonce = Uuid::new_v4().simple().to_string();
    let html = include_str!("../../page/index.html").replace("{nonce}", &nonce);
    let mut page = response(StatusCode::OK, "text/html; charset=utf-8", html);
    page.headers_mut().insert(CONTENT_SECURITY_POLICY, format!("{POLICY} 'nonce-{nonce}'").parse()?);
    Ok(page)
}

impl Site {
    pub fn answer(&self, path: &str, request: &mut Request<Body>) -> Response<Body> {
        self.route(path, request)
            .unwrap_or_else(|error| response(StatusCode::BAD_REQUEST, JSON, failure(&error).to_string()))
    }

    fn project(&self) -> Result<Project> {
        let database = Database::connect(&self.target)?;
        let has_extension = database.begin(Access::Plain)?;
        let quoted = database.quoted_table(&self.table)?;
        let table = (has_extension && database.has_table(&quoted)?).then_some(quoted);
        Ok(Project { database, table })
    }

    fn job(&self, token: &str) -> Arc<Job> {
        Job::new(&self.target, token, self.limits.time_limit)
    }

    fn route(&self, path: &str, request: &mut Request<Body>) -> Result<Response<Body>> {
        let found = |kind: &str, content: Body| Ok(response(StatusCode::OK, kind, content));
        let json = |content: Result<String>| found(JSON, content?.into());
        let file = |download: Result<Download>| match download? {
            Download::Whole(bytes) => found(BYTES, bytes.into()),
            Download::Noted(frame) => found(FRAMES, frame.into()),
            Download::Late(frames) => found(FRAMES, Body::from_read(frames)),
        };
        let mut content = Vec::new();
        ensure!(
            (request.body_mut().take(MAX_REQUEST_BYTES).read_to_end(&mut content)? as u64) < MAX_REQUEST_BYTES,
            "a request may have at most {MAX_REQUEST_BYTES} bytes"
        );
        let (question, site) =
            (|| serde_json::from_slice::<Question>(&content).context("the request is malformed"), self.clone());
        match (request.method(), path.split_once('/').unwrap_or((path, ""))) {
            (&Method::GET, ("", "")) => page(),
            (&Method::GET, ("page.css", "")) => found("text/css", include_str!("../../page/page.css").into()),
            (&Method::GET, ("page.js", "")) => {
                found("text/javascript", include_str!(concat!(env!("OUT_DIR"), "/page.js")).into())
            }
            (&Method::GET, ("project", "")) => json(self.project()?.overview()),
            (&Method::GET, ("names", "")) => json(self.project()?.names()),
            (&Method::GET, ("elements", "")) => found(
                FRAMES,
                Body::from_read(self.job("").stream(move |job, out| site.project()?.send_elements(job, out))),
            ),
            (&Method::GET, ("elements", id)) => json(self.project()?.element(id)),
            (&Method::GET, ("findings", "")) => json(self.project()?.groups()),
            (&Method::GET, ("findings", id)) => json(self.project()?.group(id.parse()?)),
            (&Method::POST, ("findings", "")) => json(self.project()?.judge(serde_json::from_slice(&content)?)),
            (&Method::POST, ("groups", "")) => json(self.project()?.edit(serde_json::from_slice(&content)?)),
            (&Method::POST, ("bcf", "")) => {
                let Question { token, groups, .. } = question()?;
                file(self.job(&token).download(move |job| {
                    let bytes = site.project()?.archive(&groups, job)?;
                    Ok(Written { bytes, notes: Vec::new() })
                }))
            }
            (&Method::POST, ("query", "")) => {
                let Question { sql, token, .. } = question()?;
                let rows = self.job(&token).stream(move |job, out| {
                    query::send_rows(
                        &query::open(&site.target, site.limits, job, &sql)?,
                        &site.table,
                        &sql,
                        site.limits,
                        out,
                    )
                });
                found(FRAMES, Body::from_read(rows))
            }
            (&Method::POST, ("cancel", "")) => {
                json(job::cancel(&question()?.token).map(|is_known| is_known.to_string()))
            }
            (&Method::POST, ("export", "")) => {
                let question = question()?;
                file(self.job(&question.token).download(move |job| site.export(&question, job)))
            }
            _ => Ok(response(StatusCode::NOT_FOUND, "text/plain", "there is no such page")),
        }
    }

    fn export(&self, Question { sql, format, order, .. }: &Question, job: &Job) -> Result<Written> {
        // Binary bodies are some six times as large as what the page is sent of them.
        let limit = Limit { rows: self.limits.max_rows, bytes: 6 * self.limits.max_bytes() };
        let database = query::open(&self.target, self.limits, job, sql)?;
        let sorted = match order {
            Some(order) => format!("SELECT * FROM (\n{}\n) q ORDER BY {order}", without_semicolon(sql)),
            None => sql.clone(),
        };
        let query = Described::new(&database, &sorted)?.bounded(&database, limit.bytes, None)?;
        let request =
            saved::Request { query: &query, format, table: &self.table, scale: pgbody_files::DEFAULT_SCALE, limit };
        request.check()?;
        match request.save(&database) {
            Err(error) if query::is_too_large(&error) => Err(anyhow!(Limit::REFUSAL)),
            saved => Ok(saved?.file),
        }
    }
}
