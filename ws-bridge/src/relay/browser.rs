//! The two halves of a WebSocket, as a source and a sink of raw bytes.

use std::time::Duration;

use futures_util::stream::{SplitSink, SplitStream};
use futures_util::{SinkExt, StreamExt};
use hyper::body::Bytes;
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio::time::{Instant, Interval, MissedTickBehavior, interval_at, timeout};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::error::ProtocolError;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};
use tokio_tungstenite::tungstenite::{Error, Message};

use super::{BUFFER_SIZE, Cause, Ending};
use crate::listen::close_gently;
use crate::options::Limits;

/// Several times the largest PDU, whose message_payload holds 64 KiB.
const MAX_FRAME_SIZE: usize = 256 * 1024;
const BRIEF_WAIT: Duration = Duration::from_millis(500);

type Socket = WebSocketStream<TokioIo<Upgraded>>;

pub struct Browser {
    pub input: Input,
    pub output: Output,
}

impl Browser {
    pub async fn new(upgraded: Upgraded, limits: &Limits) -> Self {
        let config = WebSocketConfig::default()
            .read_buffer_size(BUFFER_SIZE)
            .write_buffer_size(0)
            // Data is flushed frame by frame, so this bounds only the pongs for a client that pings and never reads.
            .max_write_buffer_size(16 * BUFFER_SIZE)
            .max_frame_size(Some(MAX_FRAME_SIZE))
            .max_message_size(Some(MAX_FRAME_SIZE));
        let (sink, stream) =
            Socket::from_raw_socket(TokioIo::new(upgraded), Role::Server, Some(config)).await.split();
        let mut pings = interval_at(Instant::now() + limits.ping_interval, limits.ping_interval);
        pings.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Self { input: Input { stream, patience: limits.patience() }, output: Output { sink, pings } }
    }

    /// Sends the close frame behind any data still queued, and waits for the browser to take it.
    pub async fn close(self, ending: &Ending) {
        let Self { input: Input { stream, patience }, output: Output { mut sink, .. } } = self;
        // A dead browser will not answer, and one that found the bridge full counts against no limit.
        let patience =
            if matches!(ending.cause, Cause::NoPong | Cause::Full) { BRIEF_WAIT } else { patience };
        let farewell = async {
            match ending.cause {
                // The answer to the browser's own close frame is already queued.
                Cause::ClosedByBrowser => sink.flush().await,
                _ => sink.send(Message::Close(Some(ending.close_frame()))).await,
            }
        };
        if timeout(patience, farewell).await.is_ok()
            && let Ok(mut socket) = stream.reunite(sink)
        {
            close_gently(socket.get_mut(), patience).await;
        }
    }
}

pub struct Input {
    stream: SplitStream<Socket>,
    patience: Duration,
}

impl Input {
    /// The next data. Any frame is a sign of life, and only time spent in here counts as silence.
    pub async fn receive(&mut self) -> Result<Bytes, Ending> {
        loop {
            let ending = match timeout(self.patience, self.stream.next()).await.map_err(|_| Cause::NoPong)? {
                Some(Ok(Message::Binary(bytes))) => return Ok(bytes),
                Some(Ok(Message::Ping(_) | Message::Pong(_) | Message::Frame(_))) => continue,
                Some(Ok(Message::Text(_)) | Err(Error::Utf8(_))) => {
                    Cause::TextFrame.with("send binary frames")
                }
                Some(Err(Error::Capacity(_))) => {
                    Cause::FrameTooLarge.with(format!("the limit is {} KiB", MAX_FRAME_SIZE / 1024))
                }
                Some(Err(Error::Protocol(fault))) if fault != ProtocolError::ResetWithoutClosingHandshake => {
                    Cause::BadFrame.with(fault)
                }
                Some(Ok(Message::Close(_)) | Err(_)) | None => Cause::ClosedByBrowser.into(),
            };
            return Err(ending);
        }
    }
}

pub struct Output {
    sink: SplitSink<Socket, Message>,
    pings: Interval,
}

impl Output {
    /// Returns once the system has taken the bytes. A lost browser is for [`Input`] to report,
    /// after it has passed on what that browser sent last.
    pub async fn send(&mut self, bytes: &[u8]) -> Result<(), Ending> {
        match self.sink.send(Message::Binary(Bytes::copy_from_slice(bytes))).await {
            Err(Error::WriteBufferFull(_)) => Err(Cause::Stalled.with("the browser has stopped reading")),
            _ => Ok(()),
        }
    }

    /// Pings the browser on time for as long as `work` takes.
    pub async fn pinging<T>(&mut self, work: impl Future<Output = T>) -> T {
        let mut work = std::pin::pin!(work);
        loop {
            tokio::select! {
                biased;
                _ = self.pings.tick() => self.sink.send(Message::Ping(Bytes::new())).await.ok(),
                done = &mut work => return done,
            };
        }
    }
}
