//! The writing half of a connection, for use in `select!`.

use std::io;

use tokio::io::{AsyncWrite, AsyncWriteExt};

/// Holds bytes until the socket has taken them.
#[derive(Debug)]
pub struct Writer<W> {
    socket: W,
    unwritten: Vec<u8>,
    /// TLS keeps bytes back until it is flushed.
    is_flushed: bool,
}

impl<W: AsyncWrite + Unpin> Writer<W> {
    /// With nothing to write yet.
    pub fn new(socket: W) -> Self {
        Self { socket, unwritten: Vec::new(), is_flushed: true }
    }

    /// Adds bytes for the next [`flush`](Self::flush).
    pub fn push(&mut self, bytes: &[u8]) {
        self.unwritten.extend_from_slice(bytes);
        self.is_flushed = false;
    }

    /// How many bytes the socket has yet to take.
    pub fn unwritten(&self) -> usize {
        self.unwritten.len()
    }

    /// Whether all that was pushed has gone out.
    pub fn is_flushed(&self) -> bool {
        self.is_flushed
    }

    /// Unlike `write_all`, it can be dropped at any point and called again.
    pub async fn flush(&mut self) -> io::Result<()> {
        while !self.unwritten.is_empty() {
            match self.socket.write(&self.unwritten).await? {
                0 => return Err(io::ErrorKind::WriteZero.into()),
                count => drop(self.unwritten.drain(..count)),
            }
        }
        self.socket.flush().await?;
        self.is_flushed = true;
        Ok(())
    }

    /// Writes what is left, and ends the stream.
    pub async fn close(mut self) -> io::Result<()> {
        self.flush().await?;
        self.socket.shutdown().await
    }
}
