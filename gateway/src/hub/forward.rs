//! Sends queued messages to providers.

use smpp_workbench::message;
use workbench::relay::{self, Adapted, Refusal};

use super::backlog::Queue;
use super::batch::Batch;
use super::channel::{ConnectionId, Purpose, Sending};
use super::connections::Effect;
use crate::config::Provider;
use crate::routing;
use crate::store::{Message, Result, Stage, phone_key, select_messages};

/// A shorter wait is not worth changing a relative time for.
const NOTABLE_WAIT_SECONDS: u64 = 10;
/// A message that ends a connection mostly does so within this time.
const FIRST_ISOLATION_MS: u64 = 1000;

/// How long the line must be clear before and after a message that may be what ended a connection.
fn isolation_ms(message: &Message, provider: &Provider) -> u64 {
    match message.drops {
        0 => 0,
        1 => FIRST_ISOLATION_MS,
        _ => provider.response_time,
    }
}

impl Batch<'_> {
    pub fn forward(&mut self) -> Result<()> {
        self.backlog.wake_due(self.now);
        // Probes come first, or the next route would leave no message to probe with.
        let mut unprobed = Vec::new();
        for provider in &self.config.providers {
            if !self.probe(provider)? {
                unprobed.push(provider);
            }
        }
        unprobed.into_iter().try_for_each(|provider| self.forward_to(provider))
    }

    /// Sends one message to a provider that has been set aside, if it is time to. Says whether it did.
    fn probe(&mut self, provider: &'static Provider) -> Result<bool> {
        let (connections, now, name) = (self.connections, self.now, provider.name.as_str());
        let Some((connection, _)) = connections.transmitter(name) else { return Ok(false) };
        if !connections.is_probe_due(provider, now) {
            return Ok(false);
        }
        let is_served_anyway =
            |lane| connections.takes_messages(provider, now) && connections.choose(lane, now) == Some(name);
        let has_other_route = |lane: &str| connections.choose(lane, now).is_some_and(|other| other != name);
        let mut queues: Vec<Queue> = (self.backlog.queues.iter())
            .filter(|it| connections.cheapest_working(&it.lane, Some(name), now) == Some(name))
            .filter(|it| !is_served_anyway(&it.lane))
            .filter(|it| connections.may_risk_probe(provider, now) || !has_other_route(&it.lane))
            .cloned()
            .collect();
        // A message that can go nowhere else loses least by a probe that fails.
        queues.sort_by_key(|queue| queue.lane != name);
        for queue in queues {
            self.backlog.queues.retain(|other| *other != queue);
            let Some(message) = self.take_turn(&queue, 1)?.pop() else { continue };
            // A message that has failed here, or was put off anywhere, takes its other route, or it might be every probe.
            let is_fresh = message.provider.as_deref() != Some(name) && message.throttles == 0;
            if is_fresh || !has_other_route(&queue.lane) {
                self.has_more = true;
                return self.send(message, provider, connection, true);
            }
        }
        Ok(false)
    }

    /// Fills the provider's window, taking turns between the queues for which it is the cheapest.
    fn forward_to(&mut self, provider: &'static Provider) -> Result<()> {
        let Some((connection, _)) = self.connections.transmitter(&provider.name) else { return Ok(()) };
        let (connections, now) = (self.connections, self.now);
        let takes_messages = connections.takes_messages(provider, now);
        let is_served =
            |queue: &Queue| takes_messages && connections.choose(&queue.lane, now) == Some(&provider.name);
        let mut room = connections.room(provider, now);
        if provider.is_polled() {
            // Polls may take a window of one only every other second, or they could shut messages out.
            let share = if self.backlog.queues.iter().any(is_served) {
                (room + (now / 1000 % 2) as usize) / 2
            } else {
                room
            };
            room -= self.poll(provider, connection, share)?;
        }
        let first_room = room;
        while room > 0
            && let Some(queue) =
                self.backlog.queues.iter().position(is_served).and_then(|at| self.backlog.queues.remove(at))
        {
            let share =
                room.div_ceil(1 + self.backlog.queues.iter().filter(|queue| is_served(queue)).count());
            let mut messages = self.take_turn(&queue, share)?;
            // A message that may have ended a connection goes alone, so that it cannot take others with it again.
            if let Some(at) = messages.iter().position(|message| message.drops > 0) {
                let is_first = at == 0 && room == first_room;
                if is_first && connections.is_quiet(provider, isolation_ms(&messages[at], provider), now) {
                    messages.truncate(1);
                    self.backlog.wake(&queue.lane, &queue.client);
                } else {
                    messages.truncate(at);
                    self.backlog.put_first(queue);
                }
                room = messages.len();
            }
            room -= messages.len();
            for message in messages {
                // Whatever did not go out has left its place in the window free.
                self.has_more |= !self.send(message, provider, connection, false)?;
            }
        }
        Ok(())
    }

    /// The next messages of a queue that has been taken out of the backlog. Puts it back if it may hold more.
    fn take_turn(&mut self, queue: &Queue, most: usize) -> Result<Vec<Message>> {
        let mut messages: Vec<Message> = self.store.rows(
            select_messages!("WHERE state = 'queued' AND lane = ? AND client = ? ORDER BY turn, id LIMIT ?"),
            (&queue.lane, &queue.client, most),
        )?;
        // Only these are ever delayed. Another's turn is in the future only if the clock was set back.
        let is_delayed = |it: &Message| {
            (it.throttles > 0 || it.lost_responses > 0 || it.long_id.is_some()) && it.turn > self.now
        };
        if let Some(at) = messages.iter().position(is_delayed) {
            self.backlog.sleep(queue.clone(), messages[at].turn);
            messages.truncate(at);
        } else if messages.len() == most {
            self.backlog.wake(&queue.lane, &queue.client);
        }
        Ok(messages)
    }

    fn send(
        &mut self,
        message: Message,
        provider: &'static Provider,
        connection: ConnectionId,
        is_probe: bool,
    ) -> Result<bool> {
        if message.expires_at <= self.now {
            return Ok(false);
        }
        let mut reference = None;
        let messages = match message.long_id {
            None => vec![message],
            // An earlier part in this batch may have taken it along.
            Some(_) if self.store.message(message.id)?.is_none_or(|it| it.stage != Stage::Queued) => {
                return Ok(false);
            }
            Some(long_id) if relay::joins_parts(&provider.profile) => {
                let Some(parts) = self.parts_to_join(&self.long_message(long_id)?)? else { return Ok(false) };
                parts
            }
            Some(long_id) => {
                reference = Some(self.pin_to_provider(&self.long_message(long_id)?, &message, provider)?);
                vec![message]
            }
        };
        let Some(first) = messages.first() else { return Ok(false) };

        let adapted = match self.adapt(&messages, first, provider, reference) {
            Ok(adapted) => adapted,
            Err(refusal) => {
                let story = format!("Refused by the gateway. {refusal}");
                messages.iter().try_for_each(|message| self.fail(message, refusal.status, &story))?;
                return Ok(false);
            }
        };
        let wants_receipts = messages.iter().any(Message::wants_receipts);
        // The index of phones costs a write for each message, so it holds only those that matching may look up.
        let is_indexed =
            wants_receipts && !provider.is_polled() && !self.store.habits(&provider.name)?.names_phones;
        let phone = phone_key(first.submit());
        for message in &messages {
            self.store.run(
                "UPDATE messages SET state = 'sending', provider = ?, carrier = ?, phone = ?, sent_at = ?
                 WHERE id = ?",
                (&provider.name, first.id, phone.filter(|_| is_indexed), self.now, message.id),
            )?;
            if is_probe {
                let text = format!("Sent to {} as a probe, to see whether it works again.", provider.name);
                self.trace_once(message.id, &text)?;
            }
            // A throttled message would repeat them with every attempt.
            if !adapted.changes.is_empty()
                && (message.throttles == 0 || message.provider != Some(provider.name.clone()))
            {
                self.trace(
                    message.id,
                    &format!("Adapted for {}.\n{}", provider.name, adapted.changes.join("\n")),
                )?;
            }
        }
        // A part's lane names only the provider that its long message is bound to.
        let has_other_route =
            first.lane.contains(',') || first.long_id.is_some() && self.config.providers.len() > 1;
        let sending = Sending {
            provider,
            client: first.client.clone(),
            ids: messages.iter().map(|message| message.id).collect(),
            long_id: first.long_id,
            poll: provider.is_polled() && wants_receipts,
            phone,
            first_try_to: (first.throttles == 0).then(|| routing::destination(first.submit())),
            sent_at: self.now,
            place_in_window: 0,
            is_probe,
            alone_ms: isolation_ms(first, provider),
            may_fail_over: provider.failover && has_other_route,
        };
        self.effects.push(Effect::Request(connection, Purpose::Submit(sending), adapted.pdu));
        Ok(true)
    }

    fn adapt(
        &self,
        messages: &[Message],
        first: &Message,
        provider: &Provider,
        reference: Option<u16>,
    ) -> Result<Adapted, Refusal> {
        let distinct = messages.chunk_by(|a, b| a.part == b.part).filter_map(<[_]>::first);
        let mut adapted =
            relay::adapt(&provider.profile, &distinct.map(Message::submit).collect::<Vec<_>>(), self.now)?;
        if let Some(reference) = reference {
            relay::set_reference(&mut adapted.pdu, reference)?;
            let written = |pdu| message::concat(pdu).map_or(0, |concat| concat.reference);
            let (old, new) = (written(first.submit()), written(adapted.pdu.as_pdu()));
            adapted.changes.push(format!("Change the long message's reference from {old} to {new}."));
        }
        adapted.changes.extend(relay::forbid_replacing(&mut adapted.pdu)?);
        let waited = self.now.saturating_sub(first.received_at) / 1000;
        if waited >= NOTABLE_WAIT_SECONDS {
            adapted.changes.extend(relay::deduct_wait(&mut adapted.pdu, waited)?);
        }
        Ok(adapted)
    }

    /// Moves a message to the back of its queue, and keeps it there for this long.
    pub fn step_aside(&self, message: &Message, ms: u64) -> Result<()> {
        self.store.run("UPDATE messages SET turn = ? WHERE id = ?", (self.now + ms, message.id)).map(drop)
    }

    pub fn requeue(&mut self, message: &Message) -> Result<()> {
        let sql = "UPDATE messages SET state = 'queued', due_at = expires_at, carrier = NULL WHERE id = ?";
        self.store.run(sql, [message.id])?;
        self.backlog.wake(&message.lane, &message.client);
        message.long_id.map_or(Ok(()), |long_id| self.unpin_if_unsent(long_id))
    }

    /// The providers that may still take a message, whatever its other parts have done.
    pub fn open_lane(&self, message: &Message) -> String {
        if let Some(name) = message.provider.as_ref().filter(|_| message.is_tied) {
            return name.clone();
        }
        let lane = routing::lane(self.config, message.submit(), self.now).unwrap_or_default();
        if message.refused_by.is_none() {
            return lane;
        }
        let only = |keeps: &dyn Fn(&str) -> bool| {
            routing::providers_of(&lane).filter(|name| keeps(name)).collect::<Vec<_>>().join(",")
        };
        // One that refused it and is set aside may work again before the others do. So it stays in the lane, unless
        // it would be given the message right back.
        let hopeful = only(&|name| !message.was_refused_by(name) || self.connections.is_refusing(name));
        let rest = match self.connections.choose(&hopeful, self.now) {
            Some(next) if message.was_refused_by(next) => only(&|name| !message.was_refused_by(name)),
            _ => hopeful,
        };
        if rest.is_empty() { lane } else { rest }
    }

    /// With no route it stays queued until its validity ends, so a slip in the configuration can be undone.
    pub fn reroute(&mut self, message: &Message) -> Result<()> {
        self.move_to_lane(message, &self.open_lane(message))
    }

    pub fn move_to_lane(&mut self, message: &Message, lane: &str) -> Result<()> {
        if lane != message.lane {
            self.store.run("UPDATE messages SET lane = ? WHERE id = ?", (lane, message.id))?;
        }
        self.backlog.wake(lane, &message.client);
        Ok(())
    }
}
