//! File descriptors that are kept back, so that a caller can still be accepted and told when the rest have run out.
//! The limit is the process's, so the reserve is too.

use std::sync::{Mutex, MutexGuard, PoisonError};

use tokio::net::TcpSocket;

const SIZE: usize = 8;

static RESERVE: Mutex<Vec<TcpSocket>> = Mutex::new(Vec::new());

fn reserve() -> MutexGuard<'static, Vec<TcpSocket>> {
    RESERVE.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes back what has become free. Call it before opening a socket, or relays would use up the reserve.
pub fn refill() {
    let mut reserve = reserve();
    let missing = SIZE - reserve.len();
    reserve.extend((0..missing).map_while(|_| TcpSocket::new_v4().ok()));
}

/// Frees one descriptor, if any is left.
pub fn release_one() -> bool {
    reserve().pop().is_some()
}
