//! What each path answers. Every request has a connection of its own, so one that is lost costs only that request.

use super::frames::frame;
use super::project::Project;
use super::query::{self, Limits};
use crate::database::{Database, ServerError, Target, code_of};
use crate::{export, selection};
use anyhow::{Context, Result, ensure};
use oxhttp::model::{Body, Method, Request, Response, StatusCode};
use serde::Deserialize;
use serde_json::{Value, json};
use std::io::{BufWriter, PipeWriter, Read, Write};

const MAX_REQUEST_BYTES: u64 = 1 << 20;
const JSON: &str = "application/json";
const BYTES: &str = "application/octet-stream";
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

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

fn failure(error: &anyhow::Error) -> Value {
    let server = error.downcast_ref::<ServerError>();
    // No code at all, or one for a broken connection or a shutdown.
    let is_lost = server.is_some()
        && ["", "08", "57P"]
            .iter()
            .any(|&start| code_of(error).starts_with(start) && start.is_empty() == code_of(error).is_empty());
    json!({ "error": format!("{error:#}"), "position": server.and_then(|error| error.position), "is_lost": is_lost })
}

/// The pipe holds little, so a slow page slows the query down and nothing piles up.
fn streamed(write: impl FnOnce(&mut BufWriter<PipeWriter>) -> Result<()> + Send + 'static) -> Result<Response<Body>> {
    let (reader, writer) = std::io::pipe()?;
    std::thread::spawn(move || {
        let mut out = BufWriter::with_capacity(1 << 16, writer);
        write(&mut out).or_else(|error| out.write_all(&frame(&failure(&error), &[]))).and_then(|()| out.flush())
    });
    Ok(response(StatusCode::OK, BYTES, Body::from_read(reader)))
}

impl Site {
    pub fn answer(&self, path: &str, request: &mut Request<Body>) -> Response<Body> {
        self.route(path, request)
            .unwrap_or_else(|error| response(StatusCode::BAD_REQUEST, JSON, failure(&error).to_string()))
    }

    fn project(&self) -> Result<Project> {
        let database = Database::connect(&self.target)?;
        let quoted = database.quoted_table(&self.table)?;
        let table = (database.find_extension()? && database.has_table(&quoted)?).then_some(quoted);
        Ok(Project { database, table })
    }

    fn route(&self, path: &str, request: &mut Request<Body>) -> Result<Response<Body>> {
        let found = |kind: &str, content: String| Ok(response(StatusCode::OK, kind, content));
        let mut content = Vec::new();
        ensure!(
            (request.body_mut().take(MAX_REQUEST_BYTES).read_to_end(&mut content)? as u64) < MAX_REQUEST_BYTES,
            "a request may have at most {MAX_REQUEST_BYTES} bytes"
        );
        let (question, site) =
            (|| serde_json::from_slice::<Question>(&content).context("the request is malformed"), self.clone());
        match (request.method(), path) {
            (&Method::GET, "") => found("text/html; charset=utf-8", include_str!("../../page/index.html").to_owned()),
            (&Method::GET, "page.css") => found("text/css", include_str!("../../page/page.css").to_owned()),
            (&Method::GET, "page.js") => {
                found("text/javascript", include_str!(concat!(env!("OUT_DIR"), "/page.js")).to_owned())
            }
            (&Method::GET, "project") => found(JSON, self.project()?.overview()?),
            (&Method::GET, "elements") => streamed(move |out| site.project()?.send_elements(out)),
            (&Method::GET, "findings") => found(JSON, self.project()?.findings()?),
            (&Method::GET, _) if path.starts_with("elements/") => {
                found(JSON, self.project()?.element(&path["elements/".len()..])?)
            }
            (&Method::POST, "findings") => found(JSON, self.project()?.judge(serde_json::from_slice(&content)?)?),
            (&Method::POST, "query") => {
                let Question { sql, token, .. } = question()?;
                streamed(move |out| {
                    query::send_rows(&query::open(&site.target, site.limits, &token, &sql)?, &sql, site.limits, out)
                })
            }
            (&Method::POST, "cancel") => {
                let cancel = "SELECT pg_cancel_backend(pid) FROM pg_stat_activity WHERE application_name = $1 AND usename = session_user";
                found(
                    JSON,
                    Database::connect(&self.target)?
                        .has(cancel, &[&query::application_name(&question()?.token)])?
                        .to_string(),
                )
            }
            (&Method::POST, "export") => {
                let Question { sql, token, format } = question()?;
                ensure!(export::FORMATS.contains(&format.as_str()), "{format:?} is no format of pgbody export");
                let database = query::open(&self.target, self.limits, &token, &sql)?;
                // Binary bodies are some six times as large as what the page is sent of them.
                let rows =
                    selection::fetch_up_to(&database, &sql, [self.limits.max_rows, 6 * self.limits.max_bytes()])?;
                Ok(response(StatusCode::OK, BYTES, export::encode(&format, &rows, export::DEFAULT_SCALE)?))
            }
            _ => Ok(response(StatusCode::NOT_FOUND, "text/plain", "there is no such page")),
        }
    }
}
