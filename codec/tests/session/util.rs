//! PDUs to feed in, and hosts that drive a session or a client while the test plays the other end.

use std::collections::BTreeMap;

use smpp_workbench::compose::{Draft, compose};
use smpp_workbench::pdu::{Framer, PduBuf, command};
use smpp_workbench::session::*;

pub const START: u64 = 1_797_800_000_000;
pub const PHONE: &str = "447700900123";

pub fn account() -> Credentials {
    Credentials::new("demo", "hunter2")
}

pub fn numbered(command_id: u32, sequence_number: u32) -> PduBuf {
    let mut pdu = PduBuf::new(command_id);
    pdu.set_sequence_number(sequence_number);
    pdu
}

pub fn nack(sequence_number: u32, status: u32) -> PduBuf {
    let mut pdu = numbered(command::GENERIC_NACK, sequence_number);
    pdu.set_command_status(status);
    pdu
}

pub fn submit() -> PduBuf {
    PduBuf::new(command::SUBMIT_SM).with("destination_addr", PHONE).unwrap()
}

pub fn parts(to: &str, text: &str) -> Vec<PduBuf> {
    let mut draft = Draft::new("Shop", to, text);
    draft.receipt = true;
    let composed = compose(&draft, 42, &Default::default());
    composed.parts.into_iter().map(|part| part.pdu).collect()
}

pub fn answer(request: &PduBuf, status: u32) -> PduBuf {
    PduBuf::response(request.as_pdu(), status)
}

pub fn accepted(request: &PduBuf, id: &str) -> PduBuf {
    answer(request, 0).with("message_id", id).unwrap()
}

pub fn deliver(from: &str, esm_class: u8, body: &[u8]) -> PduBuf {
    let pdu = PduBuf::new(command::DELIVER_SM).with("source_addr", from).unwrap();
    pdu.with("esm_class", esm_class).unwrap().with("short_message", body).unwrap()
}

pub fn receipt_from(from: &str, id: &str, stat: &str, err: &str) -> PduBuf {
    let text = format!(
        "id:{id} sub:001 dlvrd:001 submit date:2612211031 done date:2612211032 stat:{stat} err:{err}"
    );
    deliver(from, 4, text.as_bytes())
}

pub fn receipt(id: &str, stat: &str) -> PduBuf {
    receipt_from(PHONE, id, stat, "000")
}

pub fn frames(bytes: &[u8]) -> Vec<PduBuf> {
    let mut framer = Framer::new();
    framer.push(bytes);
    std::iter::from_fn(|| framer.next_pdu().unwrap()).map(PduBuf::from_bytes).collect()
}

/// The command, status and sequence number of each.
pub fn headers(pdus: &[PduBuf]) -> Vec<(u32, u32, u32)> {
    pdus.iter()
        .map(|pdu| pdu.as_pdu().header())
        .map(|h| (h.command_id, h.command_status, h.sequence_number))
        .collect()
}

pub fn commands(pdus: &[PduBuf]) -> Vec<u32> {
    pdus.iter().map(|pdu| pdu.as_pdu().command_id()).collect()
}

pub fn only(mut pdus: Vec<PduBuf>) -> PduBuf {
    assert_eq!(pdus.len(), 1, "{pdus:?}");
    pdus.remove(0)
}

/// One end of a connection, and its clock.
pub struct End<Role> {
    pub session: Endpoint<Role>,
    pub now: u64,
}

pub fn config(adjust: impl FnOnce(&mut Config)) -> Config {
    let mut config = Config::default();
    config.traffic = false;
    adjust(&mut config);
    config
}

pub fn binding(kind: BindKind, config: Config) -> End<Esme> {
    End { session: Session::bind(config, kind, &account(), START).unwrap(), now: START }
}

pub fn bound_as(kind: BindKind, config: Config) -> End<Esme> {
    let mut end = binding(kind, config);
    let bind = only(end.written());
    end.feed(&answer(&bind, 0));
    assert_eq!(end.session.state(), State::Bound(kind));
    end.events();
    end
}

pub fn bound(adjust: impl FnOnce(&mut Config)) -> End<Esme> {
    bound_as(BindKind::Transceiver, config(adjust))
}

impl<Role> End<Role> {
    pub fn feed(&mut self, pdu: &PduBuf) {
        self.session.handle_bytes(pdu.as_bytes(), self.now);
    }

    pub fn submit(&mut self, token: Token) {
        self.session.request(token, submit(), self.now);
    }

    pub fn written(&mut self) -> Vec<PduBuf> {
        frames(&self.session.poll_transmit().unwrap_or_default())
    }

    pub fn events(&mut self) -> Vec<Event> {
        std::iter::from_fn(|| self.session.poll_event()).collect()
    }

    pub fn outcomes(&mut self) -> Vec<(Token, Outcome)> {
        let finished = |event| match event {
            Event::Finished { token, outcome } => Some((token, outcome)),
            _ => None,
        };
        self.events().into_iter().filter_map(finished).collect()
    }

    pub fn ticket(&mut self) -> Ticket {
        match self.session.poll_event() {
            Some(Event::Request { ticket, .. }) => ticket,
            other => panic!("expected a request, found {other:?}"),
        }
    }

    pub fn close_reason(&mut self) -> CloseReason {
        match self.events().pop() {
            Some(Event::Closed(reason)) => reason,
            other => panic!("expected a close, found {other:?}"),
        }
    }

    /// Lets time pass, waking the session only when it asks.
    pub fn wait(&mut self, ms: u64) {
        let end = self.now + ms;
        while let Some(deadline) = self.session.poll_timeout().filter(|&deadline| deadline <= end) {
            self.now = deadline;
            self.session.handle_timeout(self.now);
        }
        self.now = end;
    }
}

/// Drives a client as a page would, with a store that holds JSON.
pub struct Host {
    pub client: Client,
    pub now: u64,
    pub store: BTreeMap<MessageId, String>,
    pub store_works: bool,
    /// The sockets that are open or asked for, oldest first.
    pub links: Vec<Link>,
    pub notices: Vec<String>,
    pub raw: Vec<u8>,
    written: Vec<(Link, Vec<u8>)>,
}

impl Host {
    pub fn new(adjust: impl FnOnce(&mut ClientConfig)) -> Self {
        let mut config = ClientConfig::default();
        config.session.enquire_link_ms = 0;
        config.session.inactivity_ms = 0;
        adjust(&mut config);
        let (store, links, notices, raw, written) = Default::default();
        Self {
            client: Client::new(config),
            now: START,
            store,
            store_works: true,
            links,
            notices,
            raw,
            written,
        }
    }

    pub fn bound() -> Self {
        Self::new(|_| {}).bind(BindMode::Transceiver)
    }

    pub fn bind(mut self, mode: BindMode) -> Self {
        self.act(|client, now| client.bind(mode, account(), now)).unwrap();
        self.let_in();
        assert!(self.client.status().is_bound());
        self
    }

    /// Opens the sockets that were asked for, and accepts their binds.
    pub fn let_in(&mut self) {
        for link in self.links.clone() {
            self.act(|client, now| client.handle_connected(link, now));
            for bind in self.written_on(link) {
                self.feed_on(link, &answer(&bind, 0));
            }
        }
    }

    pub fn act<T>(&mut self, act: impl FnOnce(&mut Client, u64) -> T) -> T {
        let result = act(&mut self.client, self.now);
        while let Some(event) = self.client.poll_event() {
            match event {
                ClientEvent::Connect(link) => self.links.push(link),
                ClientEvent::Disconnect(link) => self.links.retain(|&open| open != link),
                ClientEvent::Transmit(link, bytes) => {
                    self.raw.extend(&bytes);
                    self.written.push((link, bytes));
                }
                ClientEvent::Changed(id) => self.save(id),
                ClientEvent::Removed(id) => drop(self.store.remove(&id)),
                ClientEvent::Store { delivery, message } => {
                    self.save(message);
                    self.client.acknowledge(delivery, self.store_works, self.now);
                }
                ClientEvent::Notice(text) => self.notices.push(text),
                _ => {}
            }
        }
        result
    }

    fn save(&mut self, id: MessageId) {
        if self.store_works {
            self.store.insert(id, self.client.message(id).unwrap().to_json());
        }
    }

    /// A new client with this one's store, as after a reload.
    pub fn reload(&self) -> Self {
        let mut host = Self { now: self.now + 1000, store: self.store.clone(), ..Self::new(|_| {}) };
        for json in self.store.values() {
            host.act(|client, _| client.restore(Message::from_json(json).unwrap()));
        }
        host.bind(BindMode::Transceiver)
    }

    pub fn written_on(&mut self, link: Link) -> Vec<PduBuf> {
        self.written.extract_if(.., |(on, _)| *on == link).flat_map(|(_, bytes)| frames(&bytes)).collect()
    }

    pub fn written(&mut self) -> Vec<PduBuf> {
        self.written.drain(..).flat_map(|(_, bytes)| frames(&bytes)).collect()
    }

    pub fn feed_on(&mut self, link: Link, pdu: &PduBuf) {
        self.act(|client, now| client.handle_bytes(link, pdu.as_bytes(), now));
    }

    pub fn feed(&mut self, pdu: &PduBuf) {
        self.feed_on(self.links[0], pdu);
    }

    /// Delivers a PDU a moment from now, and returns the status of its acknowledgement.
    pub fn deliver(&mut self, pdu: &PduBuf) -> u32 {
        self.now += 1;
        self.feed(pdu);
        self.now += 1;
        only(self.written()).as_pdu().command_status()
    }

    pub fn send(&mut self, text: &str) -> (MessageId, Vec<PduBuf>) {
        (self.act(|client, now| client.send(parts(PHONE, text), now)), self.written())
    }

    /// Sends a message that the SMSC accepts under this id.
    pub fn send_as(&mut self, id: &str) -> MessageId {
        let (message, submits) = self.send("Hello");
        self.feed(&accepted(&only(submits), id));
        message
    }

    pub fn cut(&mut self, link: Link) {
        self.act(|client, now| client.handle_closed(link, "", now));
    }

    pub fn wait(&mut self, ms: u64) {
        let end = self.now + ms;
        while let Some(deadline) = self.client.poll_timeout().filter(|&deadline| deadline <= end) {
            self.now = self.now.max(deadline);
            self.act(Client::handle_timeout);
        }
        self.now = end;
    }

    /// As stored, so that a change that was not announced fails the test.
    pub fn message(&self, id: MessageId) -> Message {
        Message::from_json(&self.store[&id]).unwrap()
    }

    pub fn status(&self, id: MessageId) -> Status {
        self.message(id).status()
    }

    pub fn all(&self, kind: MessageKind) -> Vec<Message> {
        self.store.keys().map(|&id| self.message(id)).filter(|message| message.kind == kind).collect()
    }
}

#[track_caller]
pub fn assert_says(text: impl ToString, words: &str) {
    let text = text.to_string();
    assert!(text.contains(words), "{text:?} lacks {words:?}");
}
