//! Serves the SMPP Workbench page, and relays its WebSocket to an SMSC's TCP port.

mod http;
mod listen;
mod log;
mod options;
mod relay;
mod reserve;
mod server;
mod smsc;
mod stop;
mod terminal;
mod tls;

use std::process::ExitCode;

use clap::Parser;

/// A reason not to start, as a sentence for the operator.
type StartError = Box<dyn std::error::Error + Send + Sync>;

fn main() -> ExitCode {
    let options = options::Options::parse();
    let log = log::start(options.log);
    let outcome = run(options);
    log.flush();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: options::Options) -> Result<(), StartError> {
    // Copying bytes is light work, and one thread never waits for another to wake.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let outcome = runtime.block_on(server::run(options));
    // A name look-up cannot be cancelled, and must not hold up the exit.
    runtime.shutdown_background();
    outcome
}
