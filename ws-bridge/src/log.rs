//! Logging to standard error, from a thread of its own: a reader that stalls costs lines, not connections.

use std::io::{self, Write};
use std::sync::mpsc::{self, SyncSender};
use std::time::Duration;

use tracing::level_filters::LevelFilter;

const QUEUED_LINES: usize = 4096;
const FLUSH_TIME: Duration = Duration::from_millis(500);

enum Entry {
    Line(Vec<u8>),
    Flush(mpsc::Sender<()>),
}

#[derive(Clone)]
pub struct Log(SyncSender<Entry>);

pub fn start(level: LevelFilter) -> Log {
    let (sender, entries) = mpsc::sync_channel(QUEUED_LINES);
    std::thread::spawn(move || {
        for entry in entries {
            match entry {
                Entry::Line(line) => io::stderr().write_all(&line).ok(),
                Entry::Flush(done) => done.send(()).ok(),
            };
        }
    });
    let log = Log(sender);
    let writer = log.clone();
    // tungstenite traces whole frames through the `log` crate. That must never be forwarded here,
    // and `init()` would forward it as soon as any crate of the workspace enables the feature.
    let subscriber = tracing_subscriber::fmt().with_max_level(level).with_target(false);
    tracing::subscriber::set_global_default(subscriber.with_writer(move || writer.clone()).finish()).ok();
    log
}

impl Log {
    pub fn flush(self) {
        let (done, written) = mpsc::channel();
        if self.0.try_send(Entry::Flush(done)).is_ok() {
            written.recv_timeout(FLUSH_TIME).ok();
        }
    }
}

impl Write for Log {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        self.0.try_send(Entry::Line(line.to_vec())).ok();
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
