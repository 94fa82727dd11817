//! Binds, sends one message and waits for its receipt:
//!
//! ```sh
//! SMPP_PASSWORD=demo cargo run -p smpp-workbench-net --example send -- 127.0.0.1:2775 demo Shop +447700900123 Hello
//! ```
//!
//! The address may start with `tls://`. `SMPP_CA_FILE` names a PEM file to trust in place of the system's roots,
//! and `SMPP_SERVER_NAME` the name that the certificate must have, if that is not the address's host.

use std::env;
use std::error::Error;
use std::process::ExitCode;
use std::time::Duration;

use smpp_workbench_net::{Client, Credentials};

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    match run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

async fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let ([address, system_id, from, to, text], Ok(password)) = (&arguments[..], env::var("SMPP_PASSWORD"))
    else {
        return Err("usage: SMPP_PASSWORD=... send [tls://]HOST:PORT SYSTEM_ID FROM TO TEXT".into());
    };
    let mut builder = Client::builder(address, Credentials::new(system_id, password));
    if let Some(file) = env::var_os("SMPP_CA_FILE") {
        builder = builder.ca_file(file);
    }
    if let Ok(name) = env::var("SMPP_SERVER_NAME") {
        builder = builder.server_name(name);
    }

    let client = builder.bind().await?;
    let result = send(&client, from, to, text).await;
    client.unbind().await;
    result
}

async fn send(client: &Client, from: &str, to: &str, text: &str) -> Result<(), Box<dyn Error>> {
    let sent = client.send(from, to, text).await?;
    let ids: Vec<_> = sent.message().parts.into_iter().filter_map(|part| part.message_id).collect();
    println!("Accepted as {}", ids.join(", "));

    let message = sent.delivered(Duration::from_secs(60)).await?;
    println!("{}", message.status().label());
    Ok(())
}
