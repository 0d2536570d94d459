//! `pgbody serve`: a page with SQL beside the building.

use crate::options::Target;
use crate::output::say;
use crate::serve::{Guard, Limits, Site, install_hooks, response};
use anyhow::{Context, Result, ensure};
use oxhttp::model::StatusCode;
use pgbody_project::database::Database;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::time::Duration;

const DEFAULT_PORT: u16 = 8642;
const MAX_CONNECTIONS: usize = 64;

#[derive(clap::Args)]
pub struct Arguments {
    /// 0 takes any that is free [default: 8642, or else any]
    #[arg(long)]
    port: Option<u16>,
    /// The address to listen on. Any but loopback needs --allow-remote
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    listen: IpAddr,
    /// Let other machines connect. Nothing is encrypted, and whoever has the address has the rights of the database role
    #[arg(long)]
    allow_remote: bool,
    /// A name under which this server is reached, beside localhost and addresses
    #[arg(long, value_name = "NAME")]
    host_name: Vec<String>,
    /// The table of elements
    #[arg(long, default_value = "elements")]
    table: String,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    target: Target,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let listen = arguments.listen;
    ensure!(
        listen.is_loopback() || arguments.allow_remote,
        "{listen} can be reached from other machines; add --allow-remote if that is meant"
    );
    Database::connect(&arguments.target.dbname)?.quoted_table(&arguments.table)?;
    install_hooks();
    let free = |port: u16| TcpListener::bind((listen, port))?.local_addr();
    let address =
        arguments.port.map_or_else(|| free(DEFAULT_PORT).or_else(|_| free(0)), free).context("cannot listen there")?;
    let secret = uuid::Uuid::new_v4().simple().to_string();
    let shown = if listen.is_unspecified() { SocketAddr::from((Ipv4Addr::LOCALHOST, address.port())) } else { address };
    let greeting = format!(
        "Open http://{shown}/{secret}/\nWhoever has this address has the rights of the database role. Ctrl-C stops the server."
    );
    let guard = Guard { secret, is_remote: arguments.allow_remote, host_names: arguments.host_name.clone() };
    let site =
        Site { target: arguments.target.dbname.clone(), table: arguments.table.clone(), limits: arguments.limits };
    let server = oxhttp::Server::new(move |request| match guard.admit(request).map(str::to_owned) {
        Ok(path) => site.answer(&path, request),
        Err(reason) => response(StatusCode::FORBIDDEN, "text/plain", reason),
    });
    let server = server
        .bind(address)
        .with_global_timeout(Duration::from_secs(60))
        .with_max_concurrent_connections(MAX_CONNECTIONS)
        .spawn()?;
    say(&greeting)?;
    Ok(server.join()?)
}
