//! From the file as written to a [`Config`], or to the first fault.

use std::collections::HashSet;
use std::fmt::Display;
use std::num::NonZeroU16;
use std::path::Path;

use smpp_workbench::pdu::command;
use smpp_workbench::profile::Profile;
use smpp_workbench::receipt::IdRule;
use smpp_workbench::session::{BindKind, Credentials};
use smpp_workbench_net::tls::{Chain, Trust, server_name};
use toml::Spanned;
use workbench::relay::bare_number;

use super::file::{self, Bind, Millis, Password};
use super::{Client, Config, Limits, Provider, Route, Secrets};

const FORMAT: u32 = 1;
const SECOND: u64 = 1000;
const MINUTE: u64 = 60 * SECOND;
const DAY: u64 = 24 * 60 * MINUTE;

pub struct Fault {
    pub offset: usize,
    pub message: String,
}

impl From<toml::de::Error> for Fault {
    fn from(error: toml::de::Error) -> Self {
        Self { offset: error.span().map_or(0, |span| span.start), message: error.message().to_owned() }
    }
}

fn fault<T>(at: &Spanned<T>, message: impl Display) -> Fault {
    Fault { offset: at.span().start, message: message.to_string() }
}

fn require<T>(holds: bool, at: &Spanned<T>, message: impl Display) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(fault(at, message)) }
}

fn time(written: Option<Millis>, default: u64) -> u64 {
    written.map_or(default, |time| time.0)
}

fn count(written: Option<NonZeroU16>, default: usize) -> usize {
    written.map_or(default, |count| count.get().into())
}

/// Word processors and web pages put in characters that look right, which the parser's own words do not name.
fn syntax_fault(text: &str, error: toml::de::Error) -> Fault {
    let fault = Fault::from(error);
    let line_start = text.get(..fault.offset).and_then(|before| before.rfind('\n')).map_or(0, |at| at + 1);
    let line = text.get(line_start..).and_then(|rest| rest.lines().next()).unwrap_or_default();
    let message = if line.contains(['“', '”', '‘', '’']) {
        "it has a curly quotation mark; type a straight one (\") in its place"
    } else if line.contains(|c: char| c.is_whitespace() && !c.is_ascii()) {
        "it has a no-break space or another special one; type a plain space in its place"
    } else {
        return fault;
    };
    Fault { message: message.to_owned(), ..fault }
}

/// Paths in the file count from `folder`, which is the file's own.
pub fn config(bytes: &[u8], folder: &Path, secrets: Secrets) -> Result<Config, Fault> {
    let text = str::from_utf8(bytes).map_err(|error| Fault {
        offset: error.valid_up_to(),
        message: "save the file as UTF-8".to_owned(),
    })?;
    let versioned: file::Versioned = toml::from_str(text).map_err(|error| syntax_fault(text, error))?;
    if let Some(format) = versioned.format {
        let message =
            format!("this version reads format {FORMAT}, and the file has format {}", format.get_ref());
        require(*format.get_ref() == FORMAT, &format, message)?;
    }
    let file: file::File = toml::from_str(text)?;
    let mut reader = Reader { folder, secrets, seen: HashSet::new() };

    let database = folder.join(file.database.get_ref());
    let has_folder = database.parent().is_some_and(|parent| parent.as_os_str().is_empty() || parent.is_dir());
    require(has_folder && !database.is_dir(), &file.database, "expected a file in a folder that exists")?;
    let config = Config {
        listen: file.listen.as_ref().map(|listen| reader.listen(listen)).transpose()?,
        tls: match &file.tls {
            Some(written) if secrets == Secrets::Needed => Some(reader.tls(written)?),
            _ => None,
        },
        database,
        default_validity: time(file.default_validity, 2 * DAY),
        parts_wait: time(file.parts_wait, 5 * MINUTE),
        keep: time(file.keep, 7 * DAY),
        keep_undelivered: time(file.keep_undelivered, 30 * DAY),
        limits: Limits {
            connections: count(file.limits.connections, 500),
            unbound_time: time(file.limits.unbound_time, 10 * SECOND),
            failed_binds: file.limits.failed_binds.map_or(5, u32::from),
            lockout: time(file.limits.lockout, MINUTE),
        },
        clients: file.client.iter().map(|client| reader.client(client)).collect::<Result<_, _>>()?,
        providers: file
            .provider
            .iter()
            .map(|provider| reader.provider(provider))
            .collect::<Result<_, _>>()?,
    };
    let missing = [
        (file.listen.is_none() && file.tls.is_none(), "listen = \"HOST:PORT\""),
        (file.client.is_empty(), "a [[client]]"),
        (file.provider.is_empty(), "a [[provider]]"),
    ];
    match missing.into_iter().find(|&(is_missing, _)| is_missing) {
        Some((_, what)) => Err(Fault { offset: 0, message: format!("the file needs {what}") }),
        None => Ok(config),
    }
}

struct Reader<'a> {
    folder: &'a Path,
    secrets: Secrets,
    /// Values that may stand only once, each with what it is.
    seen: HashSet<String>,
}

impl Reader<'_> {
    fn once<T>(&mut self, what: String, at: &Spanned<T>) -> Result<(), Fault> {
        let message = format!("{what} stands twice");
        require(self.seen.insert(what), at, message)
    }

    fn listen(&mut self, written: &Spanned<String>) -> Result<String, Fault> {
        let address = written.get_ref();
        if host_and_port(address, written)?.1 != 0 {
            self.once(format!("the listening address {address}"), written)?;
        }
        Ok(address.clone())
    }

    fn tls(&mut self, written: &file::Tls) -> Result<(String, tokio_rustls::TlsAcceptor), Fault> {
        let file::Tls { listen, certificate, key } = written;
        let chain =
            Chain::read(&self.folder.join(certificate.get_ref())).map_err(|e| fault(certificate, e))?;
        let acceptor = chain
            .with_key(&self.folder.join(key.get_ref()))
            .and_then(smpp_workbench_net::tls::acceptor)
            .map_err(|e| fault(key, e))?;
        Ok((self.listen(listen)?, acceptor))
    }

    fn account(
        &self,
        system_id: &Spanned<String>,
        password: Option<&Spanned<Password>>,
        variable: Option<&Spanned<String>>,
    ) -> Result<Credentials, Fault> {
        let is_readable = !system_id.get_ref().is_empty() && !system_id.get_ref().contains(char::is_control);
        require(is_readable, system_id, "system_id must not be empty or hold control characters")?;
        let password = match (password, variable) {
            (Some(_), Some(variable)) => {
                return Err(fault(variable, "give password or password_env, not both"));
            }
            (None, None) => return Err(fault(system_id, "this account needs password or password_env")),
            (Some(password), None) => {
                require(!password.get_ref().0.contains('\0'), password, "a password cannot hold a NUL")?;
                password.get_ref().0.clone()
            }
            (None, Some(_)) if self.secrets == Secrets::Unused => String::new(),
            (None, Some(name)) => {
                std::env::var(name.get_ref()).ok().filter(|password| !password.is_empty()).ok_or_else(
                    || fault(name, format!("the environment variable {} is not set", name.get_ref())),
                )?
            }
        };
        Ok(Credentials::new(system_id.get_ref(), password))
    }

    fn client(&mut self, written: &file::Client) -> Result<Client, Fault> {
        self.once(format!("the client \"{}\"", written.system_id.get_ref()), &written.system_id)?;
        let mut incoming = Vec::new();
        for prefix in &written.incoming {
            let bare = bare_number(prefix.get_ref());
            // It may be a name, but a number written in groups would never match.
            let is_grouped = bare.starts_with(|c: char| c.is_ascii_digit() || c == '(')
                && !bare.contains(char::is_alphabetic)
                && !bare.bytes().all(|byte| byte.is_ascii_digit());
            require(!is_grouped, prefix, "write this number as digits alone, without spaces or punctuation")?;
            self.once(format!("the incoming prefix \"{bare}\""), prefix)?;
            incoming.push(bare.to_owned());
        }
        Ok(Client {
            account: self.account(
                &written.system_id,
                written.password.as_ref(),
                written.password_env.as_ref(),
            )?,
            incoming,
            max_binds: count(written.max_binds, 100),
            max_queued: written.max_queued.map_or(2_000_000, |most| most.get().into()),
            window: count(written.window, 100),
        })
    }

    fn provider(&mut self, written: &file::Provider) -> Result<Provider, Fault> {
        let name = written.name.get_ref();
        let is_plain = !name.is_empty() && !name.contains(|c: char| c == ',' || c.is_control());
        require(
            is_plain,
            &written.name,
            "a provider's name must not be empty, or hold a comma or a control character",
        )?;
        self.once(format!("the provider \"{name}\""), &written.name)?;

        if let Some(old_name) = &written.renamed_from {
            let message =
                "renamed_from is this provider's own name; give its earlier name, or remove the key";
            require(old_name.get_ref() != name, old_name, message)?;
            self.once(format!("the provider \"{}\"", old_name.get_ref()), old_name)?;
        }
        for code in written.failover_statuses.iter().flatten() {
            require(code.get_ref().0 != 0, code, "0 is ESME_ROK, which refuses nothing")?;
        }

        let profile =
            written.profile.as_ref().map_or_else(|| Ok(Profile::generic().clone()), |it| self.profile(it))?;
        let mut account =
            self.account(&written.system_id, written.password.as_ref(), written.password_env.as_ref())?;
        if let Some(system_type) = written.system_type.as_ref().filter(|it| !it.get_ref().is_empty()) {
            let is_taken = !profile.requires_empty(profile.preferred_bind(), "system_type");
            require(is_taken, system_type, format!("{} takes no system_type", profile.title))?;
            require(!system_type.get_ref().contains('\0'), system_type, "system_type cannot hold a NUL")?;
            account.system_type.clone_from(system_type.get_ref());
        }
        let id_rule = match &written.receipt_ids {
            None => profile.id_rule.unwrap_or_default(),
            Some(rule) => IdRule::from_name(rule.get_ref())
                .ok_or_else(|| fault(rule, "expected \"exact\", \"hex to decimal\" or \"decimal to hex\""))?,
        };
        if let (Some(window), Some(most)) = (&written.window, profile.window) {
            let message = format!("{} allows a window of {most} at most", profile.title);
            require(u32::from(window.get_ref().get()) <= most, window, message)?;
        }
        if let Some(spacing) = &written.spacing_ms {
            let message = format!("{} needs at least {} ms between PDUs", profile.title, profile.spacing_ms);
            require(*spacing.get_ref() >= profile.spacing_ms, spacing, message)?;
        }

        let over_tls = written.address.get_ref().strip_prefix("tls://");
        let address = over_tls.unwrap_or(written.address.get_ref());
        let (host, port) = host_and_port(address, &written.address)?;
        require(port != 0, &written.address, "a provider's port cannot be 0")?;
        if let Some(ca_file) = &written.ca_file {
            require(over_tls.is_some(), ca_file, "ca_file needs an address that begins with tls://")?;
        }
        let named = written.server_name.as_ref().map(|name| {
            require(over_tls.is_some(), name, "server_name needs an address that begins with tls://")?;
            server_name(name.get_ref()).map_err(|error| fault(name, error))
        });
        let named = named.transpose()?;
        let tls = if over_tls.is_some() && self.secrets == Secrets::Needed {
            let trust = match &written.ca_file {
                Some(file) => {
                    Trust::files(&[self.folder.join(file.get_ref())]).map_err(|e| fault(file, e))?
                }
                None => Trust::system().ok_or_else(|| {
                    fault(
                        &written.address,
                        "this system has no root certificates; name a PEM file as ca_file",
                    )
                })?,
            };
            let connector =
                smpp_workbench_net::tls::connector(trust, None).map_err(|e| fault(&written.address, e))?;
            let name = named.map_or_else(|| server_name(host), Ok);
            Some((connector, name.map_err(|error| fault(&written.address, error))?))
        } else {
            None
        };

        let window = written.window.as_ref().map(|window| window.get_ref().get().into()).or(profile.window);
        Ok(Provider {
            name: name.clone(),
            address: address.to_owned(),
            tls,
            account,
            id_rule,
            binds: binds(written.bind.as_ref(), &profile)?,
            window: window.map(|window| window as usize),
            spacing: written.spacing_ms.as_ref().map_or(profile.spacing_ms, |it| *it.get_ref()).into(),
            response_time: time(written.response_time, 30 * SECOND),
            poll_every: time(written.poll_every, 2 * SECOND),
            failover: written.failover.unwrap_or(true),
            failover_statuses: (written.failover_statuses.as_ref())
                .map(|codes| codes.iter().map(|code| code.get_ref().0).collect()),
            renamed_from: written.renamed_from.as_ref().map(|name| name.get_ref().clone()),
            routes: written.routes.iter().map(|route| self.route(name, route)).collect::<Result<_, _>>()?,
            profile,
        })
    }

    fn profile(&self, written: &Spanned<String>) -> Result<Profile, Fault> {
        let name = written.get_ref();
        if name.ends_with(".json") {
            let text = std::fs::read_to_string(self.folder.join(name))
                .map_err(|error| fault(written, format!("cannot read {name}: {error}")))?;
            return Profile::from_json(&text)
                .map_err(|error| fault(written, format!("{name} is at fault. {error}")));
        }
        Profile::builtin(name).cloned().ok_or_else(|| {
            let known: Vec<&str> = Profile::builtins().iter().map(|profile| profile.name.as_str()).collect();
            fault(
                written,
                format!("there is no profile \"{name}\"; use {}, or a .json file", known.join(", ")),
            )
        })
    }

    fn route(&mut self, provider: &str, written: &file::Route) -> Result<Route, Fault> {
        let (prefix, cost) = (bare_number(written.prefix.get_ref()), *written.cost.get_ref());
        let is_number = prefix.bytes().all(|byte| byte.is_ascii_digit());
        require(is_number, &written.prefix, "a prefix holds only digits; \"\" matches every destination")?;
        require(cost.is_finite() && cost >= 0.0, &written.cost, "a cost is a number from 0")?;
        let with_ton = written.ton.map(|ton| format!(" with ton {ton}")).unwrap_or_default();
        self.once(format!("the prefix \"{prefix}\"{with_ton} of \"{provider}\""), &written.prefix)?;
        Ok(Route { prefix: prefix.to_owned(), cost, ton: written.ton })
    }
}

fn binds(written: Option<&Spanned<Bind>>, profile: &Profile) -> Result<Vec<BindKind>, Fault> {
    let pair = vec![BindKind::Transmitter, BindKind::Receiver];
    let is_allowed = |kinds: &[BindKind]| {
        kinds.iter().all(|kind| profile.allows(kind.command_id()))
            && profile.max_connections.is_none_or(|most| kinds.len() <= most as usize)
    };
    let Some(written) = written else {
        let needs_pair = !profile.allows(command::BIND_TRANSCEIVER) && is_allowed(&pair);
        return Ok(if needs_pair {
            pair
        } else {
            BindKind::from_command_id(profile.preferred_bind()).into_iter().collect()
        });
    };
    let kinds = match written.get_ref() {
        Bind::Transceiver => vec![BindKind::Transceiver],
        Bind::Transmitter => vec![BindKind::Transmitter],
        Bind::Receiver => vec![BindKind::Receiver],
        Bind::Pair => pair,
    };
    require(is_allowed(&kinds), written, format!("{} does not allow this bind", profile.title))?;
    Ok(kinds)
}

fn host_and_port<'a>(address: &'a str, at: &Spanned<String>) -> Result<(&'a str, u16), Fault> {
    let parts = address.rsplit_once(':').and_then(|(host, port)| {
        let bracketed = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
        let host = bracketed.or(Some(host).filter(|host| !host.contains(':')))?;
        server_name(host).ok().and(Some((host, port.parse().ok()?)))
    });
    parts.ok_or_else(|| fault(at, "expected HOST:PORT, such as \"127.0.0.1:2775\""))
}
