//! Moves bytes between one socket and its session, and carries out the hub's orders.

use std::io;
use std::time::Duration;

use smpp_workbench::session::Endpoint;
use smpp_workbench_net::tls::Problem;
use smpp_workbench_net::writer::Writer;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, ReadHalf, WriteHalf};
use tokio::sync::mpsc::{UnboundedReceiver, unbounded_channel};
use tokio::time::{sleep, timeout};

use super::TLS_SETTINGS;
use crate::hub::{Order, Orders};
use crate::now;

const READ_SIZE: usize = 16 * 1024;
/// Past either of these, the peer is not read until it has caught up or been answered.
const MAX_UNSENT: usize = 256 * 1024;
const MAX_UNANSWERED: usize = 256;
const CLOSE_TIME: Duration = Duration::from_secs(2);

pub trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}
impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

pub struct Wire {
    reader: ReadHalf<Box<dyn Stream>>,
    writer: Writer<WriteHalf<Box<dyn Stream>>>,
    received: Vec<u8>,
    inbox: UnboundedReceiver<Vec<Order>>,
    /// For the hub to reach this connection.
    pub orders: Orders,
}

impl Wire {
    pub fn new(stream: Box<dyn Stream>) -> Self {
        let (reader, half) = tokio::io::split(stream);
        let (orders, inbox) = unbounded_channel();
        Self { reader, writer: Writer::new(half), received: vec![0; READ_SIZE], inbox, orders }
    }

    /// Waits for one thing to happen, and gives it to the session. Take the session's events afterwards.
    pub async fn step<Role>(&mut self, session: &mut Endpoint<Role>) {
        self.take_from(session);
        let wait = session.poll_timeout().map(|deadline| deadline.saturating_sub(now()));
        let may_read = self.writer.unwritten() < MAX_UNSENT && session.unanswered() < MAX_UNANSWERED;
        let timer = async {
            // Even a sleep of no time lasts until the next tick, and a busy socket would always come first.
            if wait != Some(0) {
                sleep(Duration::from_millis(wait.unwrap_or(0))).await;
            }
        };
        tokio::select! {
            biased;
            written = self.writer.flush(), if !self.writer.is_flushed() => {
                if let Err(error) = written {
                    session.handle_closed(&broken(&error), now());
                }
            }
            () = timer, if wait.is_some() => session.handle_timeout(now()),
            Some(first) = self.inbox.recv() => {
                let now = now();
                let later = std::iter::from_fn(|| self.inbox.try_recv().ok());
                for order in first.into_iter().chain(later.flatten()) {
                    match order {
                        Order::Request(token, pdu) => session.request(token, pdu, now),
                        Order::Respond(ticket, pdu) => session.respond(ticket, pdu, now),
                        Order::Unbind => session.unbind(now),
                    }
                }
            }
            read = self.reader.read(&mut self.received), if may_read => match read {
                Ok(0) => session.handle_closed("", now()),
                Ok(count) => session.handle_bytes(&self.received[..count], now()),
                Err(error) => session.handle_closed(&broken(&error), now()),
            },
        }
    }

    /// Writes what the closed session has left to say, if the peer still listens.
    pub async fn close<Role>(mut self, session: &mut Endpoint<Role>) {
        self.take_from(session);
        let _ = timeout(CLOSE_TIME, self.writer.close()).await;
    }

    fn take_from<Role>(&mut self, session: &mut Endpoint<Role>) {
        if let Some(bytes) = session.poll_transmit() {
            self.writer.push(&bytes);
        }
    }
}

fn broken(error: &io::Error) -> String {
    let cause =
        Problem::from_read(error, TLS_SETTINGS).map_or_else(|| error.to_string(), |it| it.to_string());
    format!("The connection broke: {cause}.")
}
