//! Carries the bytes of the client's connections: over WebSockets, or to the practice SMSC in this page.

mod advice;
mod traffic_log;

use std::collections::{HashMap, VecDeque};
use std::mem::take;

use smpp_workbench::client::Link as SocketId;
use workbench::practice::{ConnectionId, Output, Smsc};

pub use self::traffic_log::TrafficLog;
use super::browser::origin;
use super::browser::socket::{Socket, SocketEvent};
use super::inbox::Inbox;
use super::target::{Bridge, Destination, Route};
use crate::kit::browser::now_ms;

pub enum TransportEvent {
    Opened(SocketId),
    Bytes(SocketId, Vec<u8>),
    /// Bytes have just gone to a real socket.
    Written(SocketId),
    /// With a sentence for the user, or an empty one.
    Closed(SocketId, String),
    /// What the bridge answered when it was asked why a socket did not open.
    BridgeAnswered(Bridge),
}

enum Channel {
    /// Asked for before the destination was set.
    Waiting,
    Socket(Socket),
    /// Its socket did not open, and the bridge is being asked why.
    Diagnosing,
    Practice(ConnectionId),
    /// Waits for the practice SMSC to call with an outbind.
    Listening,
}

pub struct Transport {
    pub practice: Smsc,
    destination: Option<Destination>,
    /// For the bridge alone, never for a relay. The user may correct it between two attempts to connect.
    pub bridge_token: String,
    channels: HashMap<SocketId, Channel>,
    events: VecDeque<TransportEvent>,
    /// The practice SMSC called while nobody was listening.
    missed_outbind: bool,
    /// The browser has frozen this tab since a socket last opened or brought bytes.
    was_frozen: bool,
    /// Bytes have come from this destination.
    has_answered: bool,
    inbox: Inbox<Self>,
}

impl Transport {
    pub fn new(inbox: Inbox<Self>) -> Self {
        Self {
            practice: Smsc::new(),
            destination: None,
            bridge_token: String::new(),
            channels: HashMap::new(),
            events: VecDeque::new(),
            missed_outbind: false,
            was_frozen: false,
            has_answered: false,
            inbox,
        }
    }

    /// Makes new connections wait for [`set_destination`](Self::set_destination).
    pub fn clear_destination(&mut self) {
        self.destination = None;
    }

    pub fn set_destination(&mut self, destination: Destination) {
        (self.destination, self.has_answered) = (Some(destination), false);
        while let Some(id) = self.find(|channel| matches!(channel, Channel::Waiting)) {
            self.connect(id);
        }
    }

    pub fn connect(&mut self, id: SocketId) {
        match self.destination.clone() {
            None => drop(self.channels.insert(id, Channel::Waiting)),
            Some(Destination::Bridge { url, .. }) => self.open_socket(id, &url, &self.bridge_token.clone()),
            Some(Destination::Relay { url, token, .. }) => self.open_socket(id, &url, &token),
            Some(Destination::Practice { outbind: false }) => {
                self.channels.insert(id, Channel::Practice(self.practice.open(now_ms())));
                self.events.push_back(TransportEvent::Opened(id));
            }
            Some(Destination::Practice { outbind: true }) => {
                self.channels.insert(id, Channel::Listening);
                self.events.push_back(TransportEvent::Opened(id));
                if take(&mut self.missed_outbind) {
                    self.answer_outbind();
                }
            }
        }
    }

    pub fn transmit(&mut self, id: SocketId, bytes: &[u8]) {
        match self.channels.get(&id) {
            Some(Channel::Socket(socket)) => {
                socket.write(bytes);
                self.events.push_back(TransportEvent::Written(id));
            }
            Some(Channel::Practice(connection)) => self.practice.handle_bytes(*connection, bytes, now_ms()),
            _ => {}
        }
    }

    pub fn disconnect(&mut self, id: SocketId) {
        if let Some(Channel::Practice(connection)) = self.channels.remove(&id) {
            self.practice.close(connection, now_ms());
        }
    }

    pub fn note_freeze(&mut self) {
        self.was_frozen = true;
    }

    pub fn poll_event(&mut self) -> Option<TransportEvent> {
        while self.events.is_empty() {
            let output = self.practice.poll_output()?;
            self.handle_practice(output);
        }
        self.events.pop_front()
    }

    fn find(&self, fits: impl Fn(&Channel) -> bool) -> Option<SocketId> {
        self.channels.iter().filter(|(_, channel)| fits(channel)).map(|(id, _)| *id).min()
    }

    fn close(&mut self, id: SocketId, cause: impl Into<String>) {
        self.disconnect(id);
        self.events.push_back(TransportEvent::Closed(id, cause.into()));
    }

    fn handle_practice(&mut self, output: Output) {
        let id_of = |wanted| self.find(|channel| matches!(channel, Channel::Practice(own) if *own == wanted));
        match output {
            Output::Bytes(connection, bytes) => {
                self.events.extend(id_of(connection).map(|id| TransportEvent::Bytes(id, bytes)));
            }
            Output::Close(connection) => {
                if let Some(id) = id_of(connection) {
                    self.close(id, "");
                }
            }
            Output::Call => self.answer_outbind(),
            _ => {}
        }
    }

    fn answer_outbind(&mut self) {
        let Some(id) = self.find(|channel| matches!(channel, Channel::Listening)) else {
            self.missed_outbind = true;
            return;
        };
        let connection = self.practice.open(now_ms());
        self.channels.insert(id, Channel::Practice(connection));
        self.practice.outbind(connection, now_ms());
    }

    fn open_socket(&mut self, id: SocketId, url: &str, token: &str) {
        let on_event = self.inbox.callback(move |transport, event| transport.handle_socket(id, event));
        match Socket::open(url, token, on_event) {
            Some(socket) => drop(self.channels.insert(id, Channel::Socket(socket))),
            None => self.close(id, advice::URL_REFUSED),
        }
    }

    fn handle_socket(&mut self, id: SocketId, event: SocketEvent) {
        self.was_frozen &= !matches!(event, SocketEvent::Opened | SocketEvent::Bytes(_));
        self.has_answered |= matches!(event, SocketEvent::Bytes(_));
        match event {
            SocketEvent::Opened => self.events.push_back(TransportEvent::Opened(id)),
            SocketEvent::Bytes(bytes) => self.events.push_back(TransportEvent::Bytes(id, bytes)),
            SocketEvent::Text => self.close(id, advice::TEXT_FRAME),
            // Chromium cuts the sockets of a page that it freezes.
            SocketEvent::Closed { code: 1006, .. } if self.was_frozen => self.close(id, advice::FROZEN),
            SocketEvent::Closed { code, reason } => {
                self.close(id, advice::closed(code, &reason, self.has_answered))
            }
            SocketEvent::Unreachable => match self.destination.clone() {
                Some(Destination::Relay { url, is_page_from_bridge, .. }) => {
                    self.close(id, advice::relay_unreachable(&url, &origin(), is_page_from_bridge));
                }
                Some(Destination::Bridge { target, .. }) => self.diagnose(id, target),
                _ => self.close(id, ""),
            },
        }
    }

    /// The browser hides why a WebSocket did not open, so ask the bridge over HTTP.
    fn diagnose(&mut self, id: SocketId, target: String) {
        self.channels.insert(id, Channel::Diagnosing);
        self.inbox.after(Bridge::ask(&self.bridge_token), move |transport, bridge| {
            if matches!(transport.channels.get(&id), Some(Channel::Diagnosing)) {
                let route = Route::of(&target);
                let is_listed = route == Route::Address || bridge.find(route).is_some();
                transport.close(id, advice::bridge_unreachable(&bridge, is_listed, &origin()));
            }
            transport.events.push_back(TransportEvent::BridgeAnswered(bridge));
        });
    }
}
