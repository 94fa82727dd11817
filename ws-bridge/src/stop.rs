//! Stopping cleanly on SIGTERM or Ctrl-C.

use std::io;
use std::time::Duration;

use tokio::sync::watch;

/// How long connections get to close.
const GRACE: Duration = Duration::from_secs(3);

#[derive(Default)]
pub struct Stopper(watch::Sender<bool>);

impl Stopper {
    pub fn subscribe(&self) -> Stop {
        Stop(self.0.subscribe())
    }

    /// Asks every holder of a [`Stop`] to finish, and waits for them.
    pub async fn stop(&self) {
        self.0.send_replace(true);
        tokio::time::timeout(GRACE, self.0.closed()).await.ok();
    }
}

/// Held by each task that has something to finish before the process ends.
pub struct Stop(watch::Receiver<bool>);

impl Stop {
    pub async fn requested(&mut self) {
        self.0.wait_for(|stopping| *stopping).await.ok();
    }
}

/// Installs the handlers now, and returns what waits for them.
#[cfg(unix)]
pub fn signal() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

#[cfg(windows)]
pub fn signal() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
