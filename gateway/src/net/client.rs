//! One client's connection. What can be refused without the database is refused here.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use smpp_workbench::pdu::{PduBuf, Version};
use smpp_workbench::session::{self, CloseReason, Event, SmscSession, Ticket};
use tokio::net::TcpStream;
use tokio::time::timeout;
use tokio_rustls::TlsAcceptor;
use workbench::dialect::Dialect;

use super::Shared;
use super::gate::Slot;
use super::wire::{Stream, Wire};
use crate::config::{Client, Config};
use crate::hub::{ConnectionId, Input, Job, Peer, Requester};
use crate::now;
use crate::refusal_log::RefusalLog;

const SYSTEM_ID: &str = "smpp-gateway";

pub async fn serve(socket: TcpStream, peer: SocketAddr, tls: Option<&TlsAcceptor>, shared: Arc<Shared>) {
    let connection = shared.new_connection_id();
    let Some((slot, kept)) = shared.gate.enter(connection) else {
        return tracing::warn!(%peer, "connection refused: limits.connections are all bound");
    };
    let run_session = async {
        let unbound_time = shared.config.limits.unbound_time;
        let session = SmscSession::accept(settings(shared.config), now());
        let _ = socket.set_nodelay(true);
        let stream: Box<dyn Stream> = match tls {
            None => Box::new(socket),
            Some(tls) => match timeout(Duration::from_millis(unbound_time), tls.accept(socket)).await {
                Ok(Ok(stream)) => Box::new(stream),
                Ok(Err(error)) => return tracing::info!(%peer, %error, "TLS handshake failed"),
                Err(_) => return tracing::info!(%peer, "TLS handshake timed out"),
            },
        };
        let wire = Wire::new(stream);
        ClientTask {
            shared: &shared,
            slot,
            connection,
            peer,
            session,
            wire,
            inputs: Vec::new(),
            bound: None,
        }
        .run()
        .await;
    };
    tokio::select! {
        () = run_session => {}
        Err(_) = kept => tracing::debug!(%peer, "unbound connection closed"),
    }
}

fn settings(config: &Config) -> session::Config {
    let mut settings = session::Config::smsc();
    settings.session_init_ms = config.limits.unbound_time;
    settings.enquire_link_ms = 30_000;
    // The hub keeps to the client's own window.
    settings.window = u16::MAX.into();
    settings
}

struct ClientTask<'a> {
    shared: &'a Shared,
    slot: Slot<'a>,
    connection: ConnectionId,
    peer: SocketAddr,
    session: SmscSession,
    wire: Wire,
    /// For the hub, from the events of one step.
    inputs: Vec<Input>,
    bound: Option<Bound>,
}

struct Bound {
    client: &'static Client,
    dialect: Dialect,
    refusals: Arc<RefusalLog>,
}

impl ClientTask<'_> {
    async fn run(mut self) {
        let reason = loop {
            self.wire.step(&mut self.session).await;
            let closed = self.take_events();
            self.shared.send_all(std::mem::take(&mut self.inputs));
            if let Some(reason) = closed {
                break reason;
            }
            // One flooding peer must not keep the others waiting.
            tokio::task::yield_now().await;
        };
        self.wire.close(&mut self.session).await;
        let (peer, reason) = (self.peer, describe(&reason));
        match self.bound {
            Some(Bound { client, .. }) => {
                tracing::info!(client = client.name(), %peer, reason, "client disconnected");
                self.shared.send(Input::Down(self.connection));
            }
            None => tracing::debug!(%peer, reason, "unbound connection closed"),
        }
    }

    fn take_events(&mut self) -> Option<CloseReason> {
        while let Some(event) = self.session.poll_event() {
            match event {
                Event::BindRequested { kind, credentials, pdu } => {
                    self.bind(kind, Dialect::of_bind(pdu.as_pdu()), &credentials)
                }
                Event::Request { ticket, pdu } => self.request(ticket, pdu),
                Event::Finished { token, outcome } => {
                    self.inputs.push(Input::Finished(self.connection, token, outcome))
                }
                Event::Closed(reason) => return Some(reason),
                _ => {}
            }
        }
        None
    }

    fn bind(&mut self, kind: session::BindKind, dialect: Dialect, offered: &session::Credentials) {
        let (named, peer) = (self.shared.config.client(&offered.system_id), self.peer);
        match self.slot.bind(named, offered, peer.ip(), now()) {
            Ok(client) => {
                tracing::info!(client = client.name(), %peer, bind = kind.name(), "client bound");
                self.bound =
                    Some(Bound { client, dialect, refusals: Arc::new(RefusalLog::new(client.name())) });
                if dialect == Dialect::V50 {
                    // Its refusals will be those of 5.0, so the bind's response must announce that version.
                    let mut settings = settings(self.shared.config);
                    settings.version = Version::V50;
                    self.session.configure(settings);
                }
                self.session.accept_bind(SYSTEM_ID, now());
                let (orders, address) = (self.wire.orders.clone(), peer.to_string());
                self.inputs.push(Input::Up {
                    connection: self.connection,
                    peer: Peer::Client(client),
                    kind,
                    dialect,
                    address,
                    orders,
                });
            }
            Err(refusal) => {
                // An unknown system_id is left out: it may be a password typed in the wrong box.
                tracing::warn!(client = named.map(Client::name), %peer, reason = refusal.reason, "bind refused");
                self.session.refuse_bind(refusal.status, now());
            }
        }
    }

    fn request(&mut self, ticket: Ticket, pdu: PduBuf) {
        let Some(Bound { client, dialect, refusals }) = &self.bound else { return };
        let requester = Requester::new(self.connection, self.wire.orders.clone(), ticket, pdu.as_pdu())
            .of_client(*dialect, refusals.clone());
        match Job::for_client_request(self.shared.config, client, requester.clone(), pdu, now()) {
            Ok(job) => self.inputs.push(Input::Job(job)),
            Err(refusal) => self.session.respond(ticket, requester.refusal(&refusal), now()),
        }
    }
}

/// The session's own sentences speak to a user about an SMSC, and may quote what the peer sent.
fn describe(reason: &CloseReason) -> &'static str {
    match reason {
        CloseReason::Unbound | CloseReason::PeerUnbound => "unbound",
        CloseReason::BindRefused(_) => "bind refused",
        CloseReason::BindTimeout { .. } => "no bind within limits.unbound_time",
        CloseReason::LinkDead { .. } | CloseReason::Inactive { .. } => "stopped answering",
        CloseReason::NotSmpp(_) => "sent something that is not SMPP",
        _ => "connection dropped",
    }
}
