//! Connects to an SMSC: look up, dial, TLS.

use std::net::SocketAddr;
use std::time::Duration;

use futures_util::future::select_ok;
use smpp_workbench_net::address::{Address, Host};
use smpp_workbench_net::descriptors::Shortage;
use tokio::net::{TcpStream, lookup_host};
use tokio::time::{Instant, sleep, timeout_at};
use tokio_rustls::TlsConnector;

use super::Stream;
use crate::options::Options;
use crate::relay::{Cause, Ending};
use crate::tls::{self, SETTING_NAMES, ServerNames};
use crate::{StartError, listen, reserve};

/// The head start of each of a name's addresses over the next, so that a dead one costs little.
const STAGGER: Duration = Duration::from_millis(250);
pub const MAX_ADDRESSES: u32 = 8;

pub struct Dialer {
    tls: TlsConnector,
    server_names: ServerNames,
    timeout: Duration,
}

impl Dialer {
    pub fn new(options: &Options) -> Result<Self, StartError> {
        Ok(Self {
            tls: tls::connector(options)?,
            server_names: ServerNames::new(options)?,
            timeout: options.limits.connect_timeout,
        })
    }

    /// Starts the time for one connection.
    pub fn attempt(&self) -> Attempt<'_> {
        Attempt { dialer: self, deadline: Instant::now() + self.timeout }
    }
}

/// The look-up, TCP and TLS of one connection, which share a deadline.
pub struct Attempt<'a> {
    dialer: &'a Dialer,
    deadline: Instant,
}

impl Attempt<'_> {
    fn late(&self, what: &str) -> Ending {
        Cause::TimedOut.with(format!("{what} within {} s", self.dialer.timeout.as_secs_f32()))
    }

    /// Never returns an empty list.
    pub async fn resolve(&self, address: &Address) -> Result<Vec<SocketAddr>, Ending> {
        timeout_at(self.deadline, resolve(address))
            .await
            .map_err(|_| self.late("no answer to the name look-up"))?
    }

    /// Dials `resolved` and nothing else, so a second answer from a name server cannot change the destination.
    pub async fn dial(
        &self,
        address: &Address,
        resolved: Vec<SocketAddr>,
    ) -> Result<Box<dyn Stream>, Ending> {
        let (deadline, late) = (self.deadline, |what| self.late(what));
        let stream =
            timeout_at(deadline, connect(resolved)).await.map_err(|_| late("no TCP connection"))??;
        if !address.tls {
            return Ok(Box::new(stream));
        }
        let name = self.dialer.server_names.of(address).map_err(|fault| Cause::Certificate.with(fault))?;
        // Boxed, so that plain connections do not carry its size.
        let handshake =
            Box::pin(smpp_workbench_net::tls::connect(&self.dialer.tls, name, stream, SETTING_NAMES));
        let secured =
            timeout_at(deadline, handshake).await.map_err(|_| late("connected, but no TLS answer"))?;
        Ok(Box::new(secured?))
    }
}

async fn resolve(address: &Address) -> Result<Vec<SocketAddr>, Ending> {
    let resolved: Vec<_> = match &address.host {
        Host::Ip(ip) => vec![SocketAddr::new(*ip, address.port)],
        Host::Name(name) => match lookup_host((name.as_str(), address.port)).await {
            Ok(found) => found.collect(),
            Err(error) => Shortage::behind(&error).map_or(Ok(Vec::new()), Err)?,
        },
    };
    if resolved.is_empty() { Err(Cause::NameNotFound.with(&address.host)) } else { Ok(resolved) }
}

async fn connect(addresses: Vec<SocketAddr>) -> Result<TcpStream, Ending> {
    let attempts = addresses.into_iter().zip(0..MAX_ADDRESSES).map(|(address, turn)| {
        Box::pin(async move {
            if turn > 0 {
                sleep(STAGGER * turn).await;
            }
            reserve::refill();
            TcpStream::connect(address).await.map_err(|error| Ending::from_connect(&error, address))
        })
    });
    let (stream, _slower) = select_ok(attempts).await?;
    listen::tune(&stream);
    Ok(stream)
}
