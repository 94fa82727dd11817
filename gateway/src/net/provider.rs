//! One connection to a provider, made again whenever it ends.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use smpp_workbench::pdu::{command, status};
use smpp_workbench::session::{self, BindKind, CloseReason, Event, Outcome, Session};
use smpp_workbench_net::descriptors::Shortage;
use smpp_workbench_net::tls;
use tokio::net::TcpStream;
use tokio::sync::watch;
use tokio::time::{Instant, sleep, timeout_at};

use super::wire::{Stream, Wire};
use super::{Shared, TLS_SETTINGS};
use crate::config::Provider;
use crate::hub::{Input, Job, Peer, Requester};
use crate::now;

const CONNECT_TIME: Duration = Duration::from_secs(10);
/// Messages wait meanwhile, so unlike a person's client the gateway retries soon, whatever the reason.
const FIRST_DELAY_MS: u64 = 1000;
const LONGEST_DELAY_MS: u64 = 8000;
/// For refused credentials: providers lock accounts that keep trying.
const REFUSED_DELAY_MS: u64 = 60_000;
/// A bind alone proves little: the delay starts over once the session has accepted a request, or lasted this long.
const STEADY_MS: u64 = 30_000;

pub async fn keep_bound(
    provider: &'static Provider,
    kind: BindKind,
    shared: Arc<Shared>,
    mut stopping: watch::Receiver<bool>,
) {
    let mut next_delay = FIRST_DELAY_MS;
    loop {
        let reason = match connect(provider).await {
            Ok(stream) => run_session(provider, kind, Wire::new(stream), &shared, &mut next_delay).await,
            Err(error) => failed(match Shortage::behind(&error) {
                Some(shortage) => format!("The gateway cannot open a connection: {shortage}."),
                None => format!("Cannot connect to {}: {error}.", provider.address),
            }),
        };
        if *stopping.borrow() {
            return;
        }
        let delay = match reason {
            CloseReason::BindRefused(status::ESME_RINVPASWD | status::ESME_RINVSYSID) => REFUSED_DELAY_MS,
            _ => next_delay,
        };
        next_delay = (next_delay * 2).min(LONGEST_DELAY_MS);
        tracing::warn!(provider = provider.name, bind = kind.name(), %reason, retry_ms = delay, "provider down");
        shared.send(Input::Problem(provider, reason.to_string()));
        tokio::select! {
            () = sleep(Duration::from_millis(delay)) => {}
            _ = stopping.changed() => return,
        }
    }
}

fn failed(cause: String) -> CloseReason {
    CloseReason::Dropped { was_bound: false, cause }
}

async fn connect(provider: &Provider) -> io::Result<Box<dyn Stream>> {
    let deadline = Instant::now() + CONNECT_TIME;
    let connecting = timeout_at(deadline, TcpStream::connect(&provider.address));
    let socket = connecting.await.map_err(|_| io::Error::other("no answer"))??;
    socket.set_nodelay(true)?;
    let Some((connector, name)) = &provider.tls else { return Ok(Box::new(socket)) };
    match timeout_at(deadline, tls::connect(connector, name.clone(), socket, TLS_SETTINGS)).await {
        Ok(Ok(secured)) => Ok(Box::new(secured)),
        Ok(Err(problem)) => Err(io::Error::other(problem.to_string())),
        Err(_) => Err(io::Error::other(
            "the port is open, but the TLS handshake did not finish in time; it may be plain SMPP",
        )),
    }
}

fn settings(provider: &Provider) -> session::Config {
    let mut settings = session::Config::default();
    settings.version = provider.profile.version;
    settings.window = provider.largest_window();
    settings.max_queue = usize::MAX;
    settings.spacing_ms = provider.spacing;
    settings.response_ms = provider.response_time;
    settings.retry_status = provider.profile.retry_status;
    // The hub sends again, from the database.
    settings.throttle_retries = 0;
    settings.traffic = false;
    settings
}

async fn run_session(
    provider: &'static Provider,
    kind: BindKind,
    mut wire: Wire,
    shared: &Shared,
    next_delay: &mut u64,
) -> CloseReason {
    let mut session = match Session::bind(settings(provider), kind, &provider.account, now()) {
        Ok(session) => session,
        Err(error) => return failed(error.to_string()),
    };
    let connection = shared.new_connection_id();
    let mut inputs = Vec::new();
    let (mut bound_at, mut has_accepted) = (None, false);
    let reason = 'connected: loop {
        shared.send_all(std::mem::take(&mut inputs));
        wire.step(&mut session).await;
        while let Some(event) = session.poll_event() {
            match event {
                Event::Bound { .. } => {
                    tracing::info!(provider = provider.name, bind = kind.name(), "provider bound");
                    bound_at = Some(now());
                    let (address, orders) = (provider.address.clone(), wire.orders.clone());
                    inputs.push(Input::Up {
                        connection,
                        peer: Peer::Provider(provider),
                        kind,
                        dialect: provider.profile.version.into(),
                        address,
                        orders,
                    });
                }
                Event::Request { ticket, pdu } => {
                    let requester = Requester::new(connection, wire.orders.clone(), ticket, pdu.as_pdu());
                    inputs.push(Input::Job(Job::Deliver(requester, provider, pdu)));
                }
                Event::Finished { token, outcome } => {
                    // The provider has forgotten the bind and kept the connection. Only a new bind helps.
                    if let Outcome::Answered(response) = &outcome
                        && response.as_pdu().command_status() == status::ESME_RINVBNDSTS
                        && response.as_pdu().command_id() == command::SUBMIT_SM_RESP
                    {
                        session.unbind(now());
                    }
                    has_accepted |= outcome.is_accepted();
                    inputs.push(Input::Finished(connection, token, outcome));
                }
                Event::LateResponse { token, response } => {
                    inputs.push(Input::LateResponse(connection, token, response));
                }
                Event::Closed(reason) => break 'connected reason,
                _ => {}
            }
        }
    };
    if has_accepted || bound_at.is_some_and(|at| now() >= at + STEADY_MS) {
        *next_delay = FIRST_DELAY_MS;
    }
    shared.send_all(inputs);
    wire.close(&mut session).await;
    shared.send(Input::Down(connection));
    reason
}
