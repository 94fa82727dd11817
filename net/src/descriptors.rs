//! Running out of file descriptors, which must not be taken for a fault of the SMSC.

use std::{fmt, io};

use tokio::net::TcpSocket;

/// EMFILE has this number on Linux, macOS and the BSDs; WSAEMFILE is Windows's.
const PROCESS_LIMIT_REACHED: i32 = if cfg!(windows) { 10024 } else { 24 };
/// ENFILE
const SYSTEM_LIMIT_REACHED: i32 = 23;

/// Whose limit on open files was reached. `Display` gives the cause and what to try.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortage {
    /// This process's.
    Process,
    /// The whole machine's.
    System,
}

impl Shortage {
    /// The shortage that caused `error`, if one did.
    pub fn behind(error: &io::Error) -> Option<Self> {
        // A name look-up that cannot open its files may say only that the name is unknown.
        let code = error.raw_os_error().or_else(|| TcpSocket::new_v4().err()?.raw_os_error())?;
        match code {
            PROCESS_LIMIT_REACHED => Some(Self::Process),
            SYSTEM_LIMIT_REACHED if cfg!(unix) => Some(Self::System),
            _ => None,
        }
    }
}

impl fmt::Display for Shortage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Process => {
                "it is out of file descriptors; raise its limit (ulimit -n, or systemd's LimitNOFILE)"
            }
            Self::System => "its machine is out of file descriptors; end programs that hold many",
        })
    }
}
