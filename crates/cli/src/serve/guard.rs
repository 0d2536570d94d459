//! Who may ask: only a page that knows the secret, and was loaded from this server under its own name.

use oxhttp::model::header::{HOST, HeaderName, ORIGIN};
use oxhttp::model::{Body, Request};
use sha2::{Digest, Sha256};
use std::net::IpAddr;

pub struct Guard {
    pub secret: String,
    /// Whether addresses of other machines' making may stand in `Host`.
    pub is_remote: bool,
    pub host_names: Vec<String>,
}

impl Guard {
    /// The path after the secret, or why the request is refused.
    pub fn admit<'a>(&self, request: &'a Request<Body>) -> Result<&'a str, &'static str> {
        let header = |name: HeaderName| request.headers().get(name).map(|value| value.to_str().unwrap_or("?"));
        let host = header(HOST)
            .filter(|host| self.is_own(host))
            .ok_or("this server does not answer to that host name; see --host-name")?;
        if header(ORIGIN)
            .is_some_and(|origin| origin.strip_prefix("http://").or(origin.strip_prefix("https://")) != Some(host))
        {
            return Err("requests from other sites are refused");
        }
        let (secret, path) = request.uri().path().trim_start_matches('/').split_once('/').unwrap_or_default();
        // By digest, so that the time taken tells nothing.
        if Sha256::digest(secret) == Sha256::digest(&self.secret) {
            Ok(path)
        } else {
            Err("open the whole address that pgbody serve printed")
        }
    }

    /// A foreign name could be made to point here, but an address cannot.
    fn is_own(&self, host: &str) -> bool {
        let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
        match name.trim_start_matches('[').trim_end_matches(']').parse::<IpAddr>() {
            Ok(address) => address.is_loopback() || self.is_remote,
            Err(_) => self
                .host_names
                .iter()
                .map(String::as_str)
                .chain(["localhost"])
                .any(|own| own.eq_ignore_ascii_case(name)),
        }
    }
}
