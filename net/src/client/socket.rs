//! One connection: opening it, and moving its bytes.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use smpp_workbench::client::Link;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite};
use tokio::net::TcpStream;
use tokio::sync::mpsc::UnboundedReceiver;
use tokio_rustls::TlsConnector;
use tokio_rustls::rustls::pki_types::ServerName;

use super::driver::Driver;
use crate::address::Address;
use crate::descriptors::Shortage;
use crate::tls::{self, Problem, SettingNames};
use crate::writer::Writer;

const READ_SIZE: usize = 16 * 1024;
/// With this much unwritten, reading stops. An SMSC that asks and never reads then cannot fill the memory.
const MAX_UNWRITTEN: usize = 256 * 1024;
/// How long the last bytes may take once the session has ended.
const CLOSE_TIME: Duration = Duration::from_secs(2);
const SETTING_NAMES: SettingNames =
    SettingNames { ca_file: "ca_file", server_name: "server_name", client_cert: Some("client_certificate") };

/// How far the latest connection got, which tells apart the reasons for a failed bind.
#[derive(Clone, Copy)]
pub(super) enum Progress {
    NotConnected,
    TlsFailed,
    Connected,
}

trait Stream: AsyncRead + AsyncWrite + Send + Unpin {}
impl<T: AsyncRead + AsyncWrite + Send + Unpin> Stream for T {}

pub(super) struct Target {
    address: Address,
    tls: Option<(TlsConnector, ServerName<'static>)>,
}

impl Target {
    pub(super) fn new(address: Address, tls: Option<(TlsConnector, ServerName<'static>)>) -> Self {
        Self { address, tls }
    }

    async fn connect(&self) -> Result<Box<dyn Stream>, Failure> {
        let Address { host, port, .. } = &self.address;
        let unreachable = |error: io::Error| Failure {
            progress: Progress::NotConnected,
            cause: match Shortage::behind(&error) {
                Some(shortage) => format!("This program cannot open a connection: {shortage}."),
                None => {
                    format!("Cannot connect to {}: {error}. Check the address and the port.", self.address)
                }
            },
        };
        let socket = TcpStream::connect(format!("{host}:{port}")).await.map_err(unreachable)?;
        socket.set_nodelay(true).map_err(unreachable)?;
        let Some((connector, name)) = &self.tls else { return Ok(Box::new(socket)) };
        match tls::connect(connector, name.clone(), socket, SETTING_NAMES).await {
            Ok(stream) => Ok(Box::new(stream)),
            Err(problem) => Err(self.tls_failure(&problem)),
        }
    }

    fn tls_failure(&self, problem: &Problem) -> Failure {
        Failure {
            progress: Progress::TlsFailed,
            cause: format!("Cannot connect to {}: {problem}.", self.address),
        }
    }

    fn failure(&self, error: &io::Error) -> Failure {
        use io::ErrorKind::{BrokenPipe, ConnectionReset, UnexpectedEof};
        let cause = match (Problem::from_read(error, SETTING_NAMES), error.kind()) {
            (Some(problem), _) => return self.tls_failure(&problem),
            // The SMSC hung up. The session has the better advice, as it knows whether it was bound.
            (None, BrokenPipe | ConnectionReset | UnexpectedEof) => String::new(),
            (None, _) => format!("The connection broke: {error}."),
        };
        Failure { progress: Progress::Connected, cause }
    }
}

struct Failure {
    progress: Progress,
    /// A sentence for the user, or empty.
    cause: String,
}

/// Opens the connection, and serves it until it fails or `outbox` closes.
pub(super) async fn serve(
    driver: Driver,
    target: Arc<Target>,
    link: Link,
    mut outbox: UnboundedReceiver<Vec<u8>>,
) {
    let connected = tokio::select! {
        biased;
        // No bytes come before the connection is open, so this is a timeout or an unbind.
        _ = outbox.recv() => return,
        connected = target.connect() => connected,
    };
    let ending = match connected {
        Ok(stream) => {
            exchange(&driver, link, stream, &mut outbox).await.map_err(|error| target.failure(&error))
        }
        Err(failure) => Err(failure),
    };
    if let Err(Failure { progress, cause }) = ending {
        driver.update(|state, now| {
            state.progress = progress;
            state.client.handle_closed(link, &cause, now);
        });
    }
}

async fn exchange(
    driver: &Driver,
    link: Link,
    stream: Box<dyn Stream>,
    outbox: &mut UnboundedReceiver<Vec<u8>>,
) -> io::Result<()> {
    driver.update(|state, now| {
        state.progress = Progress::Connected;
        state.client.handle_connected(link, now);
    });
    let (mut reader, half) = tokio::io::split(stream);
    let mut writer = Writer::new(half);
    let mut buffer = vec![0; READ_SIZE];
    loop {
        let may_read = writer.unwritten() < MAX_UNWRITTEN;
        tokio::select! {
            biased;
            bytes = outbox.recv() => match bytes {
                Some(bytes) => writer.push(&bytes),
                None => break,
            },
            written = writer.flush(), if !writer.is_flushed() => {
                written?;
                driver.update(|state, now| state.client.handle_written(link, now));
            }
            count = reader.read(&mut buffer), if may_read => match count? {
                0 => return Err(io::ErrorKind::UnexpectedEof.into()),
                count => driver.update(|state, now| state.client.handle_bytes(link, &buffer[..count], now)),
            },
        }
    }
    // The session has ended, so a failure here concerns nobody.
    let _ = tokio::time::timeout(CLOSE_TIME, writer.close()).await;
    Ok(())
}
