//! The browser's side: accepts HTTP connections and hands their requests to the routes.

mod guard;
mod reply;
mod routes;
mod site;
mod upgrade;
mod url;

use std::convert::Infallible;
use std::net::SocketAddr;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::sync::Semaphore;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;

pub use self::guard::Guard;
pub use self::site::Site;
pub use self::url::WebUrl;
use crate::listen::{Accepted, Listener};
use crate::options::Limits;
use crate::smsc::{Smscs, Stream};
use crate::stop::Stopper;

/// Room for the cookies of other sites on the same host.
const MAX_REQUEST_SIZE: usize = 32 * 1024;
/// A connection takes requests for this long, and has as long again to finish the last one.
const HTTP_LIFETIME: Duration = Duration::from_secs(60);

type Request = hyper::Request<hyper::body::Incoming>;

/// What all connections share.
pub struct Bridge {
    pub guard: Guard,
    pub site: Site,
    pub https: Option<TlsAcceptor>,
    pub smscs: Smscs,
    pub websockets: Arc<Semaphore>,
    pub limits: Limits,
    pub stopper: Stopper,
}

pub async fn serve(mut listener: Listener, bridge: Arc<Bridge>) {
    loop {
        tokio::spawn(connection(listener.accept().await, bridge.clone()));
    }
}

async fn connection(Accepted { stream, peer, place: _place }: Accepted, bridge: Arc<Bridge>) {
    let stream: Box<dyn Stream> = match &bridge.https {
        None => Box::new(stream),
        Some(https) => match timeout(bridge.limits.handshake_timeout, Box::pin(https.accept(stream))).await {
            Ok(Ok(secured)) => Box::new(secured),
            Ok(Err(error)) => return tracing::debug!(%peer, "TLS handshake failed: {error}"),
            Err(_) => return tracing::debug!(%peer, "TLS handshake timed out"),
        },
    };
    answer_requests(stream, peer, &bridge).await;
}

async fn answer_requests(stream: Box<dyn Stream>, peer: SocketAddr, bridge: &Bridge) {
    let mut stop = bridge.stopper.subscribe();
    let service =
        service_fn(|request| async move { Ok::<_, Infallible>(routes::answer(request, peer, bridge).await) });
    let mut connection = pin!(
        http1::Builder::new()
            .timer(TokioTimer::new())
            .header_read_timeout(bridge.limits.handshake_timeout)
            .max_buf_size(MAX_REQUEST_SIZE)
            .serve_connection(TokioIo::new(stream), service)
            .with_upgrades()
    );
    tokio::select! {
        _ = &mut connection => return,
        () = stop.requested() => {}
        () = sleep(HTTP_LIFETIME) => {}
    }
    connection.as_mut().graceful_shutdown();
    timeout(HTTP_LIFETIME + bridge.limits.connect_timeout, connection).await.ok();
}
