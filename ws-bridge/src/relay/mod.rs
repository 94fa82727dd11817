//! The pipe between one WebSocket and one SMSC. It never looks at the bytes.
//!
//! Each direction writes what it has read before it reads again. So a side that stalls holds up
//! the other through TCP, and nothing piles up here.

mod browser;
mod ending;

use std::time::Duration;

use hyper::upgrade::Upgraded;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::time::timeout;

use self::browser::{Browser, Input, Output};
pub use self::ending::{Cause, Ending};
use crate::listen::close_gently;
use crate::options::Limits;
use crate::smsc::{Claim, Link, Stream};
use crate::stop::Stop;

/// For each direction of each connection; most PDUs are far smaller.
const BUFFER_SIZE: usize = 4096;
/// How long an SMSC gets to close its half once we have closed ours.
const SMSC_LINGER: Duration = Duration::from_secs(5);

/// Runs a WebSocket to its end. If there is no link, that is only to tell the browser why.
pub async fn run(upgraded: Upgraded, link: Result<Link, Ending>, limits: Limits, mut stop: Stop) {
    let mut browser = Browser::new(upgraded, &limits).await;
    let mut smsc = None;
    let ending = tokio::select! {
        biased;
        ending = relay(&mut browser, link, &mut smsc, limits.patience()) => ending,
        () = stop.requested() => Cause::Stopping.into(),
    };
    tracing::info!("{}", ending.reason);

    let close_smsc = async {
        if let Some(smsc) = smsc {
            close_gently(smsc, SMSC_LINGER).await;
        }
    };
    tokio::join!(close_smsc, browser.close(&ending));
}

/// Leaves the SMSC's stream in `smsc`, so that it is closed gently however this ends.
async fn relay(
    browser: &mut Browser,
    link: Result<Link, Ending>,
    smsc: &mut Option<Box<dyn Stream>>,
    patience: Duration,
) -> Ending {
    let (stream, _claim) = match link {
        Ok(Link::Connected(stream)) => (stream, None),
        Ok(Link::Awaited(mut claim)) => match await_caller(browser, &mut claim).await {
            Ok(stream) => (stream, Some(claim)),
            Err(ending) => return ending,
        },
        Err(ending) => return ending,
    };
    tracing::info!("connected");
    let (reader, writer) = tokio::io::split(smsc.insert(stream));
    tokio::select! {
        ending = to_smsc(&mut browser.input, writer, patience) => ending,
        ending = to_browser(reader, &mut browser.output) => ending,
    }
}

async fn await_caller(browser: &mut Browser, claim: &mut Claim) -> Result<Box<dyn Stream>, Ending> {
    tokio::select! {
        caller = browser.output.pinging(claim.caller()) => Ok(Box::new(caller?)),
        early = browser.input.receive() => {
            early?;
            Err(Cause::NotAllowed.with("no SMSC has connected yet, so there is nobody to send to"))
        }
    }
}

async fn to_smsc(browser: &mut Input, mut smsc: impl AsyncWrite + Unpin, patience: Duration) -> Ending {
    loop {
        let bytes = match browser.receive().await {
            Ok(bytes) => bytes,
            Err(ending) => return ending,
        };
        let write = async {
            smsc.write_all(&bytes).await?;
            smsc.flush().await
        };
        // A lost SMSC is for `to_browser` to report, after it has passed on what that SMSC sent last.
        if timeout(patience, write).await.is_err() {
            return Cause::Stalled.with("the SMSC has stopped reading");
        }
    }
}

async fn to_browser(mut smsc: impl AsyncRead + Unpin, browser: &mut Output) -> Ending {
    let mut buffer = Vec::with_capacity(BUFFER_SIZE);
    loop {
        buffer.clear();
        let passed_on = match browser.pinging(smsc.read_buf(&mut buffer)).await {
            Ok(0) => Err(Cause::ClosedBySmsc.into()),
            Ok(_) => browser.send(&buffer).await,
            Err(error) => Err(Ending::from_read(&error)),
        };
        if let Err(ending) = passed_on {
            return ending;
        }
    }
}
