//! A port on which an SMSC connects to us. One tab at a time claims it, and gets the next caller.

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpStream;
use tokio::sync::{Mutex, OwnedSemaphorePermit, Semaphore, oneshot};
use tokio::time::timeout;

use crate::StartError;
use crate::listen::{Accepted, Listener};
use crate::relay::{Cause, Ending};

/// Callers that have connected but not yet spoken.
const SILENT_CALLERS: usize = 32;

type Waiting = Arc<Mutex<Option<oneshot::Sender<TcpStream>>>>;

pub struct Outbind {
    pub address: SocketAddr,
    owner: Arc<Semaphore>,
    waiting: Waiting,
}

/// The listener is this tab's for as long as the claim lives.
pub struct Claim {
    caller: oneshot::Receiver<TcpStream>,
    _ownership: OwnedSemaphorePermit,
}

impl Outbind {
    pub fn listen(address: SocketAddr, patience: Duration) -> Result<Self, StartError> {
        let mut listener = Listener::bind(address, SILENT_CALLERS, "--outbind NAME=HOST:PORT")?;
        let outbind =
            Self { address: listener.address, owner: Arc::new(Semaphore::new(1)), waiting: Arc::default() };
        let waiting = outbind.waiting.clone();
        tokio::spawn(async move {
            loop {
                tokio::spawn(hand_over(listener.accept().await, waiting.clone(), patience));
            }
        });
        Ok(outbind)
    }

    pub async fn claim(&self) -> Result<Claim, Ending> {
        let taken = |_| Cause::ListenerTaken.with(format!("another tab is listening on {}", self.address));
        let ownership = self.owner.clone().try_acquire_owned().map_err(taken)?;
        let (sender, caller) = oneshot::channel();
        *self.waiting.lock().await = Some(sender);
        Ok(Claim { caller, _ownership: ownership })
    }
}

impl Claim {
    pub async fn caller(&mut self) -> Result<TcpStream, Ending> {
        (&mut self.caller).await.map_err(|_| Cause::Stopping.into())
    }
}

async fn hand_over(Accepted { stream, peer, place: _place }: Accepted, waiting: Waiting, patience: Duration) {
    // The page cannot see a caller that says nothing, such as a port monitor, so it must not use up the claim.
    if !matches!(timeout(patience, stream.peek(&mut [0])).await, Ok(Ok(1))) {
        return;
    }
    match waiting.lock().await.take().map(|tab| tab.send(stream)) {
        Some(Ok(())) => tracing::info!(%peer, "outbind caller passed to a tab"),
        _ => tracing::warn!(%peer, "outbind caller turned away: no tab is waiting for one"),
    }
}
