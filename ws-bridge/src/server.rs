//! Starts every part, says where they listen, and runs until a signal.

use std::fmt::Write as _;
use std::io::Write as _;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;

use tokio::sync::Semaphore;

use crate::http::{self, Bridge, Guard, Site};
use crate::listen::Listener;
use crate::options::Options;
use crate::smsc::Smscs;
use crate::stop::{self, Stopper};
use crate::{StartError, tls};

/// Connections that are still HTTP. A WebSocket leaves this count for `--max-connections`.
const HTTP_CONNECTIONS: usize = 512;
/// For HTTP, the practice SMSC's own clients, and the listeners.
const SPARE_FILES: u64 = 2048;

pub async fn run(options: Options) -> Result<(), StartError> {
    let guard = Guard::new(&options)?;
    let site = Site::new(options.site.as_deref())?;
    let https = tls::acceptor(&options)?;
    raise_file_limit(options.limits.max_connections);

    let listener = Listener::bind(options.listen.0, HTTP_CONNECTIONS, "--listen HOST:PORT")?;
    let bridge = Arc::new(Bridge {
        guard,
        site,
        https,
        smscs: Smscs::start(&options)?,
        websockets: Arc::new(Semaphore::new(options.limits.max_connections.into())),
        limits: options.limits,
        stopper: Stopper::default(),
    });
    let signal = stop::signal()?;
    announce(&options, &bridge, listener.address)?;

    tokio::select! {
        () = http::serve(listener, bridge.clone()) => {}
        () = signal => tracing::info!("stopping"),
    }
    bridge.stopper.stop().await;
    Ok(())
}

/// The usual limit of 1,024 open files would stop the bridge at 500 connections.
fn raise_file_limit(connections: u16) {
    // Two sockets each, and a third where the other end is the practice SMSC.
    let wanted = u64::from(connections) * 3 + SPARE_FILES;
    match rlimit::increase_nofile_limit(wanted) {
        Ok(limit) if limit >= u64::from(connections) * 2 => {}
        Ok(limit) => {
            tracing::warn!("the limit of {limit} open files is too low for {connections} connections")
        }
        Err(error) => tracing::warn!("cannot raise the limit on open files: {error}"),
    }
}

fn announce(options: &Options, bridge: &Bridge, address: SocketAddr) -> Result<(), StartError> {
    let scheme = if bridge.https.is_some() { "https" } else { "http" };
    let mut url = format!("{scheme}://{}/", reachable(address));
    let mut lines = format!("SMPP Workbench: {url}\n");
    if let Some(public) = &options.public_url {
        url = public.to_string();
        writeln!(lines, "Public URL: {url}")?;
    }
    for (label, address) in bridge.smscs.listeners() {
        writeln!(lines, "{label}: {address}")?;
    }
    // A closed standard output is no reason to stop serving.
    std::io::stdout().write_all(lines.as_bytes()).ok();

    if !address.ip().is_loopback() && !url.starts_with("https:") {
        tracing::warn!(
            "without HTTPS, the token and SMPP passwords cross the network in the clear; see --https-cert"
        );
    }
    if options.open
        && let Err(error) = open::that_detached(&url)
    {
        tracing::warn!("cannot start a browser ({error}); open {url} yourself");
    }
    Ok(())
}

/// "Every interface" is not an address that a browser can open.
fn reachable(mut address: SocketAddr) -> SocketAddr {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() {
            Ipv4Addr::LOCALHOST.into()
        } else {
            Ipv6Addr::LOCALHOST.into()
        });
    }
    address
}
