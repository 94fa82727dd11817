//! A user's program: `send PORT PASSWORD TEXT` binds on loopback, sends, and prints each part's receipt.

use std::error::Error;
use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::{Duration, SystemTime};

use smpp_workbench::check::Options;
use smpp_workbench::compose::{Draft, compose};
use smpp_workbench::pdu::{Version, status};
use smpp_workbench::receipt::Receipt;
use smpp_workbench::session::{BindKind, Config, Credentials, Event, Session};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, port, password, text] = &arguments[..] else {
        return Err("usage: send PORT PASSWORD TEXT".into());
    };
    let mut socket = TcpStream::connect(format!("127.0.0.1:{port}"))?;
    socket.set_read_timeout(Some(Duration::from_secs(60)))?;

    let account = Credentials::new("shop", password);
    let mut session = Session::bind(Config::default(), BindKind::Transceiver, &account, now())?;
    let mut draft = Draft::new("Parcels", "+44 7700 900123", text);
    draft.receipt = true;
    let parts = compose(&draft, 42, &Options::default()).parts;
    let mut awaited = parts.len();
    for (token, part) in (0..).zip(parts) {
        session.request(token, part.pdu, now());
    }

    let mut buffer = [0; 4096];
    while awaited > 0 {
        socket.write_all(&session.poll_transmit().unwrap_or_default())?;
        match socket.read(&mut buffer)? {
            0 => return Err("the SMSC closed the connection".into()),
            length => session.handle_bytes(&buffer[..length], now()),
        }
        while let Some(event) = session.poll_event() {
            if let Event::Request { ticket, pdu } = event {
                let receipt = Receipt::read(pdu.as_pdu(), Version::V34).ok_or("expected a receipt")?;
                println!("{} {}", receipt.id.ok_or("no id")?, receipt.state.ok_or("no state")?.name());
                session.acknowledge(ticket, status::ESME_ROK, now());
                awaited -= 1;
            }
        }
    }
    session.unbind_now(now());
    Ok(socket.write_all(&session.poll_transmit().unwrap_or_default())?)
}

fn now() -> u64 {
    SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as u64
}
