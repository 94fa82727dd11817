//! Troubles with the connection and the session, in the words of runtimes and SMPP libraries.

use smpp_workbench::pdu::command;

use super::kind::{Kind, Stage, say};
use super::number::Number;
use super::phrase::{self, has};
use super::place::{ANY_BIND, Place};
use super::{rules, status};
use crate::diagnosis::{Cause, Certainty, Party};

const CAPTURE: &str = "A packet capture on the sender's machine would settle it.";
const PROVIDERS_LOG: &str = "The PDU log up to that moment, or the provider's log, would settle it.";

pub(super) static KINDS: &[Kind] = &[
    Kind {
        rule: rules::UNREACHABLE,
        stage: Stage::Connecting,
        wordings: "unknown host|unresolved address|name or service not known|nodename nor servname|enotfound|\
            eai again|gaierror|getaddrinfo failed|no such host|failure in name resolution|dns lookup failed|\
            dns lookup error|nxdomain|gethostbyname failed|could not resolve|unable to resolve|cannot resolve|\
            no address associated|bad hostname|host not found|no valid hosts|host lookup failed",
        cause: "The SMSC's host name could not be resolved in DNS, so no connection was tried.",
        remedy: "Check the name's spelling, and give it without smpp:// or a port. Then look it up from the same \
            machine \
            or container.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREACHABLE,
        stage: Stage::Connecting,
        party: Party::Either,
        wordings: "connection refused|connection was refused|econnrefused|actively refused",
        cause: "The TCP connection was refused: nothing listens at that host and port, or a firewall rejects it.",
        remedy: "Check the host and the port, that the SMSC is running, and that the provider allows this IP address. \
            The password plays no part yet.",
        detail: refused,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREACHABLE,
        stage: Stage::Connecting,
        party: Party::Network,
        wordings: "connect timed out|connect timeout|connection timed out|connection timeout|operation timed out|\
            etimedout|etimeout|i o timeout+dial|did not properly respond|tcp timed out|user timeout caused connection|\
            timeout while connecting|timed out+socket connect/create connection",
        cause: "The connection attempt timed out: a firewall drops it, or the host or port is wrong.",
        remedy: "Ask the provider to allow this machine's public IP address, and check the host, the port, any VPN and \
            the outgoing firewall.",
        settle: "Trying the port from the same machine, with nc or telnet, would settle it.",
        detail: timed_out_connection,
    },
    Kind {
        rule: rules::UNREACHABLE,
        stage: Stage::Connecting,
        party: Party::Network,
        wordings: "no route to host|network is unreachable|network unreachable|host unreachable|host is unreachable|\
            unreachable network|unreachable host|ehostunreach|enetunreach|host is down",
        cause: "The network has no route to the SMSC, so the connection never reached it.",
        remedy: "Check the address, that the VPN is up if the provider needs one, and the firewall.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREACHABLE,
        wordings: "address already in use|eaddrinuse|only one usage of each socket|cannot assign requested address|\
            eaddrnotavail",
        cause: "The local address or port cannot be used: another program holds it, or this machine lacks that \
            address.",
        remedy: "Stop the other program or choose another port. A client needs no local address: it connects to the \
            SMSC's.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREACHABLE,
        wordings: "address family not supported|eafnosupport|protocol family unavailable",
        cause: "The library tried IPv6, which this machine lacks.",
        remedy: "Make it use IPv4. In php-smpp, set SocketTransport::$forceIpv4 to true.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREACHABLE,
        stage: Stage::Connecting,
        wordings: "permission denied+socket connect/connect to/connect failed/unable to connect|\
            forbidden by its access permissions|connect eacces",
        cause: "The sender's own machine forbids the connection: SELinux, a local firewall or the hosting plan.",
        remedy: "Allow the program to open outgoing connections to the SMSC's port.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::UNREACHABLE,
        stage: Stage::Closing,
        party: Party::Either,
        wordings: "could not connect|couldn t connect|unable to connect|failed to connect|cannot connect|can t connect|\
            error connecting to|connection failed|failed to reconnect|!tcp ip connection exception",
        cause: "No connection to the SMSC could be opened, so the bind was never sent.",
        remedy: "Check the host and the port, that the provider allows this IP address, and the outgoing firewall.",
        settle: "Trying the port from the same machine, with nc or telnet, would tell which.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLS,
        wordings: "wrong version number|unrecognized ssl message|unsupported or unrecognized ssl|not an ssl tls record|\
            not ssl record|does not look like a tls handshake|packet length too long|unknown protocol+ssl|\
            unexpected packet format|record layer failure|corrupted frame was received|plaintext connection",
        cause: "The client speaks TLS, and that port answers without it.",
        remedy: "Turn TLS off, or use the provider's TLS port.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLS,
        wordings: "check hostname requires server hostname",
        cause: "The TLS context checks the SMSC's name, and the library does not tell it which name to expect.",
        remedy: "Wrap the socket with server_hostname set, or let a TLS tunnel such as stunnel connect and verify.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLS,
        party: Party::Provider,
        wordings: "certificate has expired|cert has expired|certificate expired|validity check failed|not time valid",
        cause: "A TLS certificate has expired, or this machine's clock is wrong.",
        remedy: "Check the clock, then have the certificate renewed.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLS,
        wordings: "altname invalid|certificate s altnames|hostname mismatch|ip address mismatch|no subject alternative|\
            no name matching|certificate is valid for|certificate name mismatch|contain any ip sans|\
            hostname check failed",
        cause: "The SMSC's TLS certificate is for another name than the one that was dialled.",
        remedy: "Connect by the host name that the provider gives, not by its IP address.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLS,
        stage: Stage::Bind,
        wordings: "pkix path building failed|unable to find valid certification|certificate verify failed|\
            self signed cert-|unable to verify the first cert-|unable to verify leaf|unable to get local issuer|\
            signed by unknown authority|unknown ca|remote certificate is invalid|untrusted root|unknown issuer",
        cause: "The client does not trust the SMSC's TLS certificate.",
        remedy: "Get the provider's CA certificate and add it to the client's trust store. Leave verification on.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::TLS,
        stage: Stage::Connecting,
        party: Party::Either,
        wordings: "handshake failure|handshake failed|ssl handshake exception|terminated the handshake|\
            during handshake|no appropriate protocol|alert protocol version|unsupported protocol|no shared cipher|\
            no cipher suites in common|bad certificate|certificate required|before secure tls connection|\
            eof occurred in violation|handshake operation timed out|handshake timed out|call to sspi failed|\
            ssl read failed|ssl write failed|unexpected eof while reading|dh key too small",
        cause: "The TLS handshake failed: the port has no TLS, the two ends share no version or cipher, or a client \
            certificate is demanded.",
        remedy: "Ask the provider for its TLS port and version, and whether it wants a client certificate.",
        settle: "The output of openssl s_client -connect HOST:PORT would settle it.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::NO_RESPONSE,
        stage: Stage::Waiting,
        party: Party::Either,
        wordings: "!no response after waiting|no response after|!response timeout exception|\
            !smpp timeout exception~offer|\
            !unable to get response within|response timeout|response timed out|request timed out|!request timout|\
            !session init timout|!session init timer+timers|timeout waiting for-|timed out waiting for-|\
            !smppclient rcvtimeout|\
            !failed to read reply to command|!not acked message found|!got no responses within|!expired request pdu|\
            pdu request expired|!pdu request timeout|\
            resp timeout|!stopped by timers~inactivity|bind timeout|bind timed out|\
            !waiting bind response|!waiting for bind response|!wait for bind response|read timed out|i o timeout~dial|\
            receive timeout|!bind request failed response was null|no response from|no response to|\
            resource temporarily unavailable+could not read|timeout error timed out|socket timeout timed out|\
            failed to bind+timeout/timed out|bind failed+timeout/timed out|\
            ?timed out~listening|?timeout error|?timeout exception",
        cause: "The SMSC did not answer in time.",
        remedy: "Allow 30 seconds or more for a response, and keep reading the connection while waiting. If it lasts, \
            give the provider the time of the request.",
        settle: "A packet capture would show whether the response came late or never.",
        detail: unanswered,
    },
    Kind {
        rule: rules::NO_RESPONSE,
        stage: Stage::Waiting,
        wordings: "!no bind request after|!channel not bound within|!connection attempt failed without binding|\
            !only bind or enquire link requests",
        cause: "A client connected to this server and sent no bind: it is a port check, or it speaks TLS or another \
            protocol.",
        remedy: "Find the client by its address. A load balancer's health check is harmless.",
        settle: CAPTURE,
        // Jasmin says the same after a bind that it refused.
        detail: |place, _| {
            (!has(place.above(8), "bind request failed|transceiver resp|transmitter resp|receiver resp"))
                .then_some(())
        },
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::CLOSED,
        stage: Stage::Waiting,
        wordings: "inactivity timer expired|!inactivity timer+timers|inactivity timeout",
        cause: "The session was closed by an inactivity timer, because nothing arrived for too long.",
        remedy: "Send enquire_link about every 30 seconds, and keep the inactivity timer well above that.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::OVERLOAD,
        stage: Stage::Refusal,
        wordings: "window full|window is full|windows full|!max window size+reached|!unable to accept offer within|\
            offer timeout exception|window size exceeded",
        cause: "The window is full: requests are sent faster than the SMSC answers them.",
        remedy: "Send more slowly, or raise the window to what the provider allows. Let unanswered requests expire, \
            and \
            never send from the thread that reads responses.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::OVERLOAD,
        stage: Stage::Refusal,
        wordings: "!queue max exception|!receiving queue capacity|queue capacity+exceeded|!offer to queue failed|\
            !offer to receive queue failed",
        cause: "PDUs arrive faster than the application handles them, so its own queue is full.",
        remedy: "Return from the listener at once and do the work elsewhere, or raise the queue's capacity and the \
            number of threads.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::CLOSED,
        stage: Stage::Waiting,
        party: Party::Provider,
        wordings: "!unbind received|was unbound+reconnect|got unbind~resp|unbound by",
        cause: "The other end ended the session with an unbind.",
        remedy: "Bind again after a pause. If it keeps happening, ask the provider why: maintenance, no \
            enquire_link, or \
            too many binds.",
        settle: PROVIDERS_LOG,
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::CLOSED,
        stage: Stage::Closing,
        party: Party::Either,
        wordings: "connection reset|econnreset|broken pipe|epipe|forcibly closed|connection abort-|econnaborted|\
            connection was aborted|eof exception|eof error|unexpected eof|end of stream|closed channel exception|\
            channel was closed|channel is closed|channel unexpectedly closed|unexpectedly closed|closed unexpected-|\
            connection closed|connection is closed|connection was closed|closed by peer|closed by remote|\
            closed the connection|socket closed|socket is closed|socket hang up|write after end|\
            ended by the other party|\
            connection lost|lost connection|connection was lost|closed network connection|tcp closed|\
            !i o error or other error|!smpplib exceptions connection error~refused|!tcp ip session closed|\
            premature eof|!reading pdu session+null|\
            exception while reading null|closed socket|error eof|err eof|read eof|returns eof|got eof|\
            like eof|eof while|eof after|\
            ?disconnected from server|?server disconnected|?disconnected by|?connection drop-|?closed by server|\
            ?bytes from socket|?bytes to socket",
        cause: "The connection was closed by the other end, or by a firewall on the way.",
        remedy: "Send enquire_link about every 30 seconds, answer the SMSC's own requests, and bind again when the \
            connection drops. If it drops right at the bind, ask whether this IP address is allowed and the port \
            needs TLS.",
        settle: PROVIDERS_LOG,
        detail: closed,
    },
    Kind {
        rule: rules::NOT_BOUND,
        stage: Stage::Refusal,
        wordings: "!in state bound rx+cannot|!in state bound tx+cannot|!invalid bound state|\
            !connection not set to receive|!failed incorrect bind status+pdu error~resp/unbind",
        cause: "The session is not bound in a way that allows this: a receiver cannot send, and a transmitter cannot \
            receive.",
        remedy: "Wait for the bind to succeed. Bind as a transceiver, or send on a transmitter's session and \
            receive on a \
            receiver's.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::NOT_BOUND,
        stage: Stage::Refusal,
        wordings: "!session state is not closed|!bind called with illegal session state~unbind|\
            !while the instance is already connected|!receiver already bound|!transmitter already bound",
        cause: "The application binds again on a session that is still open or bound.",
        remedy: "Bind once and keep the session for all messages. To reconnect, make a new session.",
        ..Kind::PLAIN
    },
    Kind {
        rule: rules::NOT_BOUND,
        stage: Stage::Down,
        wordings: "not bound~within/system id not bound|not connected~interceptor/amqp/rc is|in state closed+cannot|\
            in state open+cannot|\
            in state unbound+cannot|\
            session is closed|is closed+session|is unbound|!smppclient noconn|!smppclient unbound|\
            !wrong session state exception|!not possible in the current session state|!can not send pdu to smsc|\
            !no bound connector-|!and yet not reconnected|cannot fetch connection|no active session-|\
            no active connection-|no session available|no available session-|no bound session-",
        cause: "The application tried to send while its session was not bound: the bind had not succeeded yet, or the \
            connection had dropped.",
        remedy: "Wait for a successful bind before sending, keep the session alive with enquire_link, and bind again \
            when it closes. The log before this line tells why it was down.",
        ..Kind::PLAIN
    },
];

fn refused(place: &Place, cause: &mut Cause) -> Option<()> {
    if phrase::has_exactly(place.line(), "127.0.0.1|localhost|::1") {
        cause.party = Party::Sender;
        cause.remedy =
            "The address is this machine's own. Start the SMSC or simulator there, or give the provider's \
            host. Inside a container, localhost is the container."
                .to_owned();
    }
    // smpplib says "Connection refused" for every failure to connect.
    if has(place.line(), "smpplib") {
        cause.finding.message =
            "No TCP connection could be opened: smpplib calls any such failure refused, a timeout \
            or an unknown host too."
                .to_owned();
        cause.certainty =
            Certainty::Likely("The traceback above this line has the system's own error.".to_owned());
    }
    Some(())
}

/// The system uses the same words when an open connection falls silent.
fn timed_out_connection(place: &Place, cause: &mut Cause) -> Option<()> {
    if has(place.line(), "read|write|recv") || has(place.below(2), "read|write") {
        let message = "The open connection fell silent and timed out: a firewall or the network dropped it.";
        say(
            cause,
            message,
            "Send enquire_link about every 30 seconds, and bind again when it gets no answer.",
        );
        cause.certainty = Certainty::Likely(CAPTURE.to_owned());
    }
    Some(())
}

/// `1.5 seconds`, from a number with its unit.
fn timer(line: &[u8]) -> Option<(u32, String)> {
    Number::all(line).iter().find_map(|number| {
        let unit = |names| phrase::next(line, number.range.end, names).is_some();
        let scale = if unit("ms|millis-") { 1 } else { unit("sec|secs|second-").then_some(1000)? };
        let ms = number.decimal?.checked_mul(scale)?;
        let words = match (ms % 1000, ms / 1000) {
            (0, seconds @ 2..) => format!("{seconds} seconds"),
            _ => format!("{ms} ms"),
        };
        Some((ms, words))
    })
}

fn unanswered(place: &Place, cause: &mut Cause) -> Option<()> {
    if has(place.line(), "waiting for data on socket") && !has(place.record(), "send command") {
        let message = "Nothing more arrived within the read timeout: the SMSC had nothing to send, or less came than \
            the PDU's length promised.";
        say(cause, message, "For a receiver that is normal: read again. Otherwise allow 30 seconds or more.");
        return Some(());
    }
    // php-smpp gives the command as a number.
    let numbered =
        has(place.words(), "to command").then(|| Number::given(place.text, place.range.end)).flatten();
    let request = numbered.map(|number| number.value()).filter(|&id| command::by_id(id).is_some());
    let request = request
        .or_else(|| has(place.line(), "session init").then_some(ANY_BIND))
        .or_else(|| has(place.words(), "not acked").then_some(command::SUBMIT_SM))
        .or_else(|| has(place.words(), "got no responses").then_some(command::ENQUIRE_LINK))
        .or_else(|| place.request())
        .or_else(|| place.follows_bind().then_some(ANY_BIND));
    let timer = timer(&place.text[place.range.start..place.line_range.end]);
    let within = timer.as_ref().map_or("in time".to_owned(), |(_, words)| format!("within {words}"));
    let (so, remedy) = match request {
        Some(id) if status::is_bind(id) => (
            ", though the connection opened",
            "Check that this is the SMPP port, whether it needs TLS, and that the provider allows this IP address. \
             Allow the bind 30 seconds or more.",
        ),
        Some(command::ENQUIRE_LINK) => (
            ": the connection is dead, or the client's reading thread is blocked",
            "Close the session and bind again. Keep slow work out of the handlers of incoming PDUs, and look for a \
             firewall that drops idle connections.",
        ),
        Some(command::SUBMIT_SM | command::SUBMIT_MULTI | command::DATA_SM) => (
            "; the message may still have been accepted",
            "Allow 30 seconds or more for a response, and keep slow work out of the handlers of incoming PDUs. \
             Sending it again may deliver it twice.",
        ),
        Some(command::UNBIND) => (
            ", which harms no message that it had accepted",
            "Close the connection anyway: some SMSCs close it in place of an unbind_resp.",
        ),
        Some(command::DELIVER_SM) => (
            ", so it will be sent again",
            "Answer every deliver_sm with a deliver_sm_resp at once, and do the work afterwards.",
        ),
        _ => ("", ""),
    };
    let peer = status::answerer(request);
    cause.finding.message = format!("{peer} did not answer {} {within}{so}.", status::request_name(request));
    if !remedy.is_empty() {
        remedy.clone_into(&mut cause.remedy);
    }
    if request.is_some_and(status::is_bind) && phrase::has_exactly(place.above(8), ":1401|=1401| 1401)") {
        cause.party = Party::Sender;
        cause.remedy.insert_str(0, "Port 1401 is Jasmin's HTTP API; its SMPP port is 2775. ");
    }
    if timer.is_some_and(|(ms, _)| ms <= 2000) && request != Some(command::UNBIND) {
        cause.party = Party::Sender;
        cause.remedy.insert_str(0, "That is too short a wait under load. ");
    }
    Some(())
}

fn closed(place: &Place, cause: &mut Cause) -> Option<()> {
    // After an unbind, closing is the right thing to do.
    if has(place.above(8), "unbind|unbinding|unbound") && !has(place.above(8), "failed")
        || has(place.line(), "unbind")
    {
        return None;
    }
    // smpplib raises the same error when a read times out.
    if has(place.words(), "smpplib") && has(place.above(40), "timed out") {
        return None;
    }
    let is_at_bind = place.request().map_or_else(|| place.follows_bind(), status::is_bind);
    if is_at_bind || has(place.line(), "in state open") {
        let message = "The SMSC closed the connection without answering the bind: it does not allow this IP address, \
            or the port needs TLS or is not SMPP.";
        let remedy = "Ask the provider whether this machine's public IP address is allowed and the port uses TLS. \
            Check \
            the credentials and interface_version too: some SMSCs refuse by closing.";
        say(cause, message, remedy);
    }
    Some(())
}
