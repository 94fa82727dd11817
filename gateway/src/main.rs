//! An SMPP server that holds the provider binds and gives each user an account of their own.
//!
//! Each connection is a task in `net`, which drives one of the codec's sessions. All of them talk to `hub`,
//! one thread that owns the database and lets nothing out before it is committed.

mod backup;
mod config;
mod hub;
mod net;
mod refusal_log;
mod report;
mod routing;
mod store;
#[cfg(test)]
mod tests;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{SystemTime, UNIX_EPOCH};

use clap::{Parser, Subcommand};

use crate::config::Config;

/// Why a command failed, as a sentence for the operator.
type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Lets a team share SMPP provider accounts. With no command, it runs the gateway.
#[derive(Parser)]
#[command(version)]
struct Options {
    /// The configuration
    #[arg(long, global = true, value_name = "FILE", default_value = "gateway.toml")]
    config: PathBuf,
    /// The least grave level to log: error, warn, info, or debug for a line per message
    #[arg(long, value_name = "LEVEL", default_value = "info", env = "SMPP_GATEWAY_LOG")]
    log: tracing::Level,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Validate the configuration, and name the line at fault
    Check {
        /// In place of --config
        file: Option<PathBuf>,
    },
    /// Show binds, queues and unmatched receipts
    Status {
        /// Print JSON, for scripts
        #[arg(long)]
        json: bool,
    },
    /// Tell one message's story
    Trace {
        /// The gateway's id for it, or a provider's
        id: String,
    },
    /// Copy the database, also while the gateway runs
    Backup {
        /// The copy, which must not exist yet
        file: PathBuf,
    },
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(output) => {
            // A reader such as `head` may have gone already.
            let _ = io::stdout().write_all(output.as_bytes());
            ExitCode::SUCCESS
        }
        Err(failure) => {
            let _ = writeln!(io::stderr(), "smpp-gateway: {failure}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: Options) -> Result<String, Failure> {
    match options.command {
        None => {
            let config = Config::load(&options.config, config::Secrets::Needed)?;
            let logs = tracing_subscriber::fmt().json().flatten_event(true).with_target(false);
            // A log on a full disk must not end the gateway.
            logs.with_max_level(options.log).with_writer(io::stderr).log_internal_errors(false).init();
            net::serve(config).map(|()| String::new())
        }
        Some(Command::Check { file }) => {
            let file = file.unwrap_or(options.config);
            let config = Config::load(&file, config::Secrets::Needed)?;
            let (clients, providers) = (config.clients.len(), config.providers.len());
            let warnings = report::warnings(&config, now());
            Ok(format!(
                "{} is valid. Clients: {clients}. Providers: {providers}.\n{warnings}",
                file.display()
            ))
        }
        Some(Command::Status { json }) => {
            report::status(&Config::load(&options.config, config::Secrets::Unused)?, json)
        }
        Some(Command::Trace { id }) => {
            report::trace(&Config::load(&options.config, config::Secrets::Unused)?, &id)
        }
        Some(Command::Backup { file }) => {
            backup::backup(&Config::load(&options.config, config::Secrets::Unused)?.database, &file)
        }
    }
}

/// Milliseconds since the Unix epoch.
fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as u64)
}
