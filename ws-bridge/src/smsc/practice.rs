//! Gives the codec's practice SMSC its sockets and its clock.

use std::collections::HashMap;
use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::sync::{Notify, mpsc};
use tokio::time::{sleep, timeout};
use workbench::practice::{ConnectionId, Output, Smsc};

use crate::StartError;
use crate::listen::{Accepted, Listener, close_gently};
use crate::options::Options;

/// Connections at `--practice-listen`.
const PUBLIC_CONNECTIONS: usize = 256;
/// A client that leaves more writes than this unread is dropped.
const QUEUED_WRITES: usize = 4096;
const READ_SIZE: usize = 1024;
const LINGER: Duration = Duration::from_secs(5);

pub struct Addresses {
    /// On loopback, behind the target `practice-tcp`.
    pub private: SocketAddr,
    pub public: Option<SocketAddr>,
}

pub fn start(options: &Options) -> Result<Addresses, StartError> {
    let practice = Arc::new(Practice { state: Mutex::default(), earlier_deadline: Notify::new() });
    let open = |address, places| -> Result<SocketAddr, StartError> {
        let listener = Listener::bind(address, places, "--practice-listen HOST:PORT")?;
        let address = listener.address;
        tokio::spawn(practice.clone().accept(listener, options.limits.patience()));
        Ok(address)
    };
    let private = open((Ipv4Addr::LOCALHOST, 0).into(), options.limits.max_connections.into())?;
    let public = options.practice_listen.map(|listen| open(listen.0, PUBLIC_CONNECTIONS)).transpose()?;
    tokio::spawn(practice.keep_time());
    Ok(Addresses { private, public })
}

struct Practice {
    state: Mutex<State>,
    earlier_deadline: Notify,
}

#[derive(Default)]
struct State {
    smsc: Smsc,
    /// Dropping a sender closes its connection, behind what is queued.
    clients: HashMap<ConnectionId, mpsc::Sender<Vec<u8>>>,
    /// When `keep_time` will next wake.
    alarm: Option<u64>,
}

impl Practice {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Gives the SMSC one input, and passes on all that follows from it.
    fn drive<T>(&self, input: impl FnOnce(&mut State, u64) -> T) -> T {
        let (mut state, now) = (self.lock(), now());
        let result = input(&mut state, now);
        state.dispatch(now);
        if state.smsc.next_deadline().is_some_and(|deadline| state.alarm.is_none_or(|alarm| deadline < alarm))
        {
            self.earlier_deadline.notify_one();
        }
        result
    }

    async fn keep_time(self: Arc<Self>) {
        loop {
            let wait = {
                let mut state = self.lock();
                state.alarm = state.smsc.next_deadline();
                state.alarm.map_or(Duration::MAX, |alarm| Duration::from_millis(alarm.saturating_sub(now())))
            };
            tokio::select! {
                () = sleep(wait) => self.drive(|state, now| state.smsc.handle_timeout(now)),
                () = self.earlier_deadline.notified() => {}
            }
        }
    }

    async fn accept(self: Arc<Self>, mut listener: Listener, patience: Duration) {
        loop {
            tokio::spawn(self.clone().serve(listener.accept().await, patience));
        }
    }

    async fn serve(
        self: Arc<Self>,
        Accepted { mut stream, place: _place, .. }: Accepted,
        patience: Duration,
    ) {
        let (sender, pdus) = mpsc::channel(QUEUED_WRITES);
        let id = self.drive(|state, now| {
            let id = state.smsc.open(now);
            state.clients.insert(id, sender);
            id
        });
        self.exchange(id, &mut stream, pdus, patience).await.ok();
        self.drive(|state, now| state.drop_client(id, now));
        close_gently(stream, LINGER).await;
    }

    async fn exchange(
        &self,
        id: ConnectionId,
        stream: &mut TcpStream,
        mut pdus: mpsc::Receiver<Vec<u8>>,
        patience: Duration,
    ) -> io::Result<()> {
        let mut buffer = [0; READ_SIZE];
        loop {
            tokio::select! {
                // Answers go out before more is read, which holds back a client that only writes.
                biased;
                pdu = pdus.recv() => match pdu {
                    Some(pdu) => timeout(patience, stream.write_all(&pdu)).await??,
                    None => return Ok(()),
                },
                length = stream.read(&mut buffer) => match length? {
                    0 => return Ok(()),
                    length => self.drive(|state, now| state.smsc.handle_bytes(id, &buffer[..length], now)),
                },
            }
        }
    }
}

impl State {
    fn dispatch(&mut self, now: u64) {
        while let Some(output) = self.smsc.poll_output() {
            match output {
                Output::Bytes(id, pdu) => {
                    let queued = self.clients.get(&id).map(|client| client.try_send(pdu));
                    if let Some(Err(_)) = queued {
                        self.drop_client(id, now);
                    }
                }
                Output::Close(id) => drop(self.clients.remove(&id)),
                // An outbind is left to the copy in the page: the bridge dials nothing at a client's request.
                _ => {}
            }
        }
    }

    fn drop_client(&mut self, id: ConnectionId, now: u64) {
        self.clients.remove(&id);
        self.smsc.close(id, now);
    }
}

fn now() -> u64 {
    let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    u64::try_from(since_epoch.as_millis()).unwrap_or(u64::MAX)
}
