//! Why a WebSocket failed, as a sentence with what to try. The close codes are the bridge's.

use crate::connection::target::Bridge;

pub const TEXT_FRAME: &str =
    "The relay sent text instead of binary frames. Check that the URL is a ws-bridge target or websockify.";
pub const FROZEN: &str = "The browser closed the connection when it froze this tab. To prevent that, exempt this site \
    from the browser's energy and memory saving.";
pub const URL_REFUSED: &str = "The browser refused this URL. A page on https:// can use only wss:// relays.";

/// For a socket that opened and then closed. If the SMSC `has_answered` since Bind, its port and TLS are right.
pub fn closed(code: u16, reason: &str, has_answered: bool) -> String {
    let advice = match code {
        4000 => {
            "The SMSC's host name was not found. Check its spelling, and the DNS of the bridge's machine."
        }
        4001 => {
            "The SMSC's port refused the connection. Check the host and port, and that the SMSC is running."
        }
        4002 => {
            "The connection to the SMSC timed out. A firewall may be dropping it: \
             ask the provider to allow the bridge's IP address."
        }
        // The bridge's reason has the cause and its advice.
        4003 => "There is a certificate problem between the bridge and the SMSC.",
        4004 | 1000 if has_answered => {
            return "The SMSC closed the connection without an unbind. If it keeps doing so, ask the provider why, \
                    and whether the account is bound elsewhere."
                .to_owned();
        }
        4004 | 1000 => {
            return "The SMSC closed the connection. If it keeps doing so, check whether the port needs TLS, \
                    and ask the provider whether this IP address and one more bind are allowed."
                .to_owned();
        }
        4005 => {
            "This address is not allowed by the bridge. Its operator can add it with --target or --allow."
        }
        4006 => "The bridge cannot reach the SMSC. Check the network and the VPN of the bridge's machine.",
        4007 if reason.contains("plain SMPP") => {
            "The TLS handshake failed. If this port speaks plain SMPP, leave out tls://."
        }
        4007 => "The TLS handshake failed.",
        4008 => "Another tab is listening for this outbind. Unbind there first.",
        4009 => {
            "The bridge closed the connection because this browser stopped answering. Check your network."
        }
        4010 => "The bridge closed the connection because one end stopped reading. Check both networks.",
        1001 => "The bridge was stopped. Start it again.",
        1011 => "The relay could not reach the SMSC. Check the host and port that it was started with.",
        1013 => "The bridge has all the connections it allows. Try again later, or close another tab.",
        1005 | 1006 => {
            "The connection to the bridge was lost. Check that it is still running, and your network."
        }
        _ => {
            return format!(
                "The relay closed the connection with code {code}. Its log may say why. {reason}"
            );
        }
    };
    if reason.is_empty() { advice.to_owned() } else { format!("{advice} ({reason})") }
}

/// For a socket to this page's own bridge that never opened, given what the bridge answers now.
pub fn bridge_unreachable(bridge: &Bridge, is_listed: bool, origin: &str) -> String {
    match bridge {
        Bridge::Silent | Bridge::Absent => {
            "The bridge is not running, or cannot be reached. Start ws-bridge, then try again.".to_owned()
        }
        Bridge::WantsToken => {
            "The bridge refused the token. Enter the one that its operator gave you.".to_owned()
        }
        Bridge::Newer => "The bridge is newer than this page. Reload the page.".to_owned(),
        Bridge::Present(_) if !is_listed => {
            "The bridge no longer offers this SMSC. Choose another, or start the bridge with its --target."
                .to_owned()
        }
        Bridge::Present(_) => format!(
            "The bridge is running but refused this page's WebSocket. Start it with --allow-origin {origin}, \
             and check that any proxy before it passes WebSockets on."
        ),
    }
}

/// For a socket to a relay of the user's choice that never opened.
pub fn relay_unreachable(url: &str, origin: &str, served_by_bridge: bool) -> String {
    let policy = if served_by_bridge { " A page that a bridge serves may use only that bridge." } else { "" };
    format!(
        "The relay at {url} is not running, or refused this page. Check the URL, which for a bridge ends in \
         /ws/NAME, and start the bridge with --allow-origin {origin}.{policy}"
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_an_smsc_that_never_answered_may_need_tls() {
        assert!(super::closed(4004, "", false).contains("TLS"));
        assert!(!super::closed(4004, "", true).contains("TLS"));
    }
}
