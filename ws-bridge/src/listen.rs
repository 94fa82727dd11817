//! Listening sockets, and the settings of every TCP connection.

use std::io::{self, ErrorKind};
use std::net::SocketAddr;
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use smpp_workbench_net::descriptors::Shortage;
use socket2::{SockRef, TcpKeepalive};
use tokio::io::{AsyncRead, AsyncWrite, AsyncWriteExt};
use tokio::net::{TcpListener, TcpSocket, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::{StartError, reserve};

const BACKLOG: u32 = 1024;
const ACCEPT_RETRY: Duration = Duration::from_millis(200);
const WARNING_INTERVAL: Duration = Duration::from_secs(10);
const KEEPALIVE_AFTER: Duration = Duration::from_secs(60);

/// Accepts a bounded number of connections; further ones wait in the system's backlog.
pub struct Listener {
    socket: TcpListener,
    places: Arc<Semaphore>,
    last_warning: Option<Instant>,
    pub address: SocketAddr,
}

pub struct Accepted {
    pub stream: TcpStream,
    pub peer: SocketAddr,
    /// Dropping it makes room for another connection.
    pub place: OwnedSemaphorePermit,
}

impl Listener {
    /// `option` is the one that chooses this address, for the error message.
    pub fn bind(address: SocketAddr, places: usize, option: &str) -> Result<Self, StartError> {
        let socket = listen(address).map_err(|error| {
            let cause = match error.kind() {
                ErrorKind::AddrInUse => {
                    format!("port {} is already in use, perhaps by another ws-bridge", address.port())
                }
                ErrorKind::AddrNotAvailable => "that is not an address of this machine".to_owned(),
                ErrorKind::PermissionDenied => "this user may not open that port".to_owned(),
                _ => error.to_string(),
            };
            format!(
                "cannot listen on {address}: {cause}. Choose another with {option}; port 0 takes a free one."
            )
        })?;
        Ok(Self {
            address: socket.local_addr()?,
            socket,
            places: Arc::new(Semaphore::new(places)),

            last_warning: None,
        })
    }

    pub async fn accept(&mut self) -> Accepted {
        loop {
            match self.try_accept().await {
                Ok(accepted) => return accepted,
                Err(error) => self.warn(&error),
            }
            tokio::time::sleep(ACCEPT_RETRY).await;
        }
    }

    async fn try_accept(&mut self) -> io::Result<Accepted> {
        let place = self.places.clone().acquire_owned().await.map_err(io::Error::other)?;
        let (stream, peer) = loop {
            reserve::refill();
            match self.socket.accept().await {
                Err(error) if Shortage::behind(&error).is_some() && reserve::release_one() => {
                    // Linux fails so even if nobody is calling. A wait would leave the descriptor for others.
                    if let Some(accepted) = self.socket.accept().now_or_never() {
                        self.warn(&error);
                        break accepted?;
                    }
                }
                accepted => break accepted?,
            }
        };
        tune(&stream);
        Ok(Accepted { stream, peer, place })
    }

    fn warn(&mut self, error: &io::Error) {
        if self.last_warning.is_some_and(|last| last.elapsed() < WARNING_INTERVAL) {
            return;
        }
        self.last_warning = Some(Instant::now());
        match Shortage::behind(error) {
            Some(shortage) => {
                tracing::warn!("the bridge cannot serve all callers on {}: {shortage}", self.address)
            }
            None => tracing::warn!("cannot accept a connection on {}: {error}", self.address),
        }
    }
}

fn listen(address: SocketAddr) -> io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4()? } else { TcpSocket::new_v6()? };
    // On Windows the same option would let another program take over the port.
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    socket.listen(BACKLOG)
}

/// Sends small PDUs at once, and notices a peer that has vanished.
pub fn tune(stream: &TcpStream) {
    // These fail only on a connection that is already lost, which its first read will show.
    stream.set_nodelay(true).ok();
    SockRef::from(stream).set_tcp_keepalive(&TcpKeepalive::new().with_time(KEEPALIVE_AFTER)).ok();
}

/// Ends our half, then reads until the peer ends its own. Closing with unread input would reset
/// the connection, and a reset discards what we have written but not yet delivered.
pub async fn close_gently(mut stream: impl AsyncRead + AsyncWrite + Unpin, patience: Duration) {
    let close = async {
        stream.shutdown().await?;
        tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
    };
    tokio::time::timeout(patience, close).await.ok();
}
