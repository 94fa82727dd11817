//! Sockets and signals. Each connection is a task that drives a session and reports to the hub.

mod client;
mod gate;
mod provider;
mod wire;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use smpp_workbench_net::descriptors::Shortage;
use smpp_workbench_net::tls::SettingNames;
use tokio::net::TcpListener;
use tokio::sync::watch;
use tokio_rustls::TlsAcceptor;

use self::gate::Gate;
use crate::config::Config;
use crate::hub::{ConnectionId, Hub, Input};
use crate::store::Store;
use crate::{Failure, now};

const TLS_SETTINGS: SettingNames =
    SettingNames { ca_file: "ca_file", server_name: "server_name", client_cert: None };
/// How often an idle hub looks for expiries, polls and retries.
const TICK: Duration = Duration::from_millis(100);
/// A batch takes no further bundle once it has this many inputs.
const MAX_INPUTS: usize = 4096;
/// For the database, the listeners and name look-ups.
const SPARE_FILES: u64 = 64;

/// What every task needs.
struct Shared {
    config: &'static Config,
    hub: mpsc::Sender<Vec<Input>>,
    gate: Gate,
    last_connection_id: AtomicU64,
}

impl Shared {
    fn new_connection_id(&self) -> ConnectionId {
        self.last_connection_id.fetch_add(1, Ordering::Relaxed) + 1
    }

    fn send(&self, input: Input) {
        self.send_all(vec![input]);
    }

    /// Sends one bundle, so that the hub flushes to disk once for all of it.
    fn send_all(&self, inputs: Vec<Input>) {
        if !inputs.is_empty() {
            // The hub is gone only when the process is ending.
            let _ = self.hub.send(inputs);
        }
    }
}

/// Runs the gateway until it is told to stop.
pub fn serve(config: Config) -> Result<(), Failure> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let served = runtime.block_on(run(Box::leak(Box::new(config))));
    // A name lookup that hangs must not hold up the exit.
    runtime.shutdown_background();
    served
}

async fn run(config: &'static Config) -> Result<(), Failure> {
    let stop_signal = stop_signal()?;
    raise_file_limit(config);
    let store = Store::open(&config.database)?;
    let (hub, inputs) = mpsc::channel();
    // Messages remember their connection, so an earlier run's numbers must not come again.
    let last_connection_id = AtomicU64::new(now() * 1000);
    let shared = Arc::new(Shared { config, hub, gate: Gate::new(&config.limits), last_connection_id });

    let plain = config.listen.iter().map(|address| (address, None));
    let secure = config.tls.iter().map(|(address, acceptor)| (address, Some(acceptor)));
    let mut listeners = Vec::new();
    for (address, tls) in plain.chain(secure) {
        let listener = TcpListener::bind(address)
            .await
            .map_err(|error| format!("cannot listen on {address}: {error}"))?;
        tracing::info!(address = %listener.local_addr()?, tls = tls.is_some(), "listening");
        listeners.push(tokio::spawn(accept(listener, tls, shared.clone())));
    }
    let (stop, stopping) = watch::channel(false);
    for provider in &config.providers {
        for &kind in &provider.binds {
            tokio::spawn(provider::keep_bound(provider, kind, shared.clone(), stopping.clone()));
        }
    }

    let mut hub = tokio::task::spawn_blocking(move || run_hub(Hub::new(config, store, now()), &inputs));
    tokio::select! {
        () = stop_signal => {}
        ended = &mut hub => return Ok(ended?),
    }
    tracing::info!("stopping");
    listeners.iter().for_each(|listener| listener.abort());
    stop.send_replace(true);
    shared.send(Input::Stop);
    hub.await?;
    tracing::info!("stopped");
    Ok(())
}

/// macOS starts a program with 256, which clients alone would use up.
fn raise_file_limit(config: &Config) {
    let binds: usize = config.providers.iter().map(|provider| provider.binds.len()).sum();
    let wanted = (config.limits.connections + binds) as u64 + SPARE_FILES;
    match rlimit::increase_nofile_limit(wanted) {
        Ok(limit) if limit >= wanted => {}
        Ok(limit) => {
            tracing::warn!(limit, wanted, "the limit on open files is too low for the connections allowed")
        }
        Err(error) => tracing::warn!(%error, "cannot raise the limit on open files"),
    }
}

fn run_hub(mut hub: Hub, inputs: &mpsc::Receiver<Vec<Input>>) {
    loop {
        let has_more = hub.run_batch(now());
        if hub.advance_stop(has_more, now()) {
            return;
        }
        let first = inputs.recv_timeout(if has_more { Duration::ZERO } else { TICK }).ok();
        let now = now();
        let mut taken = 0;
        for bundle in first.into_iter().chain(inputs.try_iter()) {
            taken += bundle.len();
            bundle.into_iter().for_each(|input| hub.take(input, now));
            if taken >= MAX_INPUTS {
                break;
            }
        }
    }
}

async fn accept(listener: TcpListener, tls: Option<&'static TlsAcceptor>, shared: Arc<Shared>) {
    loop {
        match listener.accept().await {
            Ok((socket, peer)) => drop(tokio::spawn(client::serve(socket, peer, tls, shared.clone()))),
            Err(error) => {
                let error = Shortage::behind(&error).map_or_else(|| error.to_string(), |it| it.to_string());
                tracing::warn!(%error, "cannot accept a connection");
                tokio::time::sleep(Duration::from_millis(250)).await;
            }
        }
        // Lets the new task take its slot, or give up its socket, before the next is accepted.
        tokio::task::yield_now().await;
    }
}

#[cfg(unix)]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};

    // With a handler, passing a limit on file size fails the write, as a full disk does, and does not kill.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(not(unix))]
fn stop_signal() -> std::io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
