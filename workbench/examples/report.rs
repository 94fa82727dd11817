//! Prints the Decode tab's report on a log or a capture: `cargo run --example report -- FILE [FILTER]`.

use smpp_workbench::check::Options;
use smpp_workbench::import;
use workbench::conversation::{Conversation, Masking};
use workbench::diagnosis::Ticket;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let path = arguments.next().ok_or("usage: report FILE [FILTER]")?;
    let input = std::fs::read(path)?;
    let import = import::read(&input);
    let ticket = Ticket::read(&input, &import);
    let options = Options::for_version(import.version().unwrap_or_default());
    let conversation = Conversation::new(import, options).with_ticket(ticket);
    let chosen = conversation.filter(&arguments.next().unwrap_or_default());
    print!("{}", conversation.report(&chosen, Masking::default()));
    Ok(())
}
