//! Which providers may take a message, and which client an incoming one belongs to.

use smpp_workbench::pdu::key::{self, Key, Text};
use smpp_workbench::pdu::{Pdu, status};
use workbench::relay::{self, Address, Refusal, bare_number};

use crate::config::{Client, Config, Provider, Route};

/// The providers that can take this message, cheapest first, with commas between. Messages with the same
/// lane queue together, so the next one for a provider is found without a search.
pub fn lane(config: &Config, submit: Pdu, now: u64) -> Result<String, Refusal> {
    let destination = Address::destination(submit);
    if bare_number(&destination.written).is_empty() {
        return Err(Refusal::new(status::ESME_RINVDSTADR, "The destination is empty."));
    }
    let mut offers: Vec<(f64, &Provider)> = config
        .providers
        .iter()
        .filter_map(|provider| Some((cost(provider, &destination)?, provider)))
        .collect();
    offers.sort_by(|a, b| a.0.total_cmp(&b.0));

    let (mut names, mut first_refusal) = (Vec::new(), None);
    for (_, provider) in offers {
        match relay::adapt(&provider.profile, &[submit], now) {
            Ok(_) => names.push(provider.name.as_str()),
            Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
        }
    }
    if names.is_empty() {
        return Err(first_refusal.unwrap_or_else(|| no_route(&destination)));
    }
    Ok(names.join(","))
}

pub fn providers_of(lane: &str) -> impl Iterator<Item = &str> {
    lane.split(',')
}

fn cost(provider: &Provider, destination: &Address) -> Option<f64> {
    let transmits = provider.binds.iter().any(|kind| kind.transmits());
    let matching = provider.routes.iter().filter(|route| transmits && covers(route, destination));
    matching.max_by_key(|route| (route.prefix.len(), route.ton.is_some())).map(|route| route.cost)
}

/// A prefix stands for a country, so the national 4155550123 is not on the route to Switzerland, 41.
fn covers(route: &Route, destination: &Address) -> bool {
    let (prefix, number) = (route.prefix.as_str(), bare_number(&destination.written));
    let is_no_country_code = prefix.is_empty() || prefix.starts_with('0') || prefix == number;
    number.starts_with(prefix)
        && match route.ton {
            Some(ton) => destination.ton == u32::from(ton),
            None => is_no_country_code || destination.seems_international(),
        }
}

fn no_route(destination: &Address) -> Refusal {
    let mut reason = "The gateway has no route to this destination.".to_owned();
    if destination.international().is_none() {
        reason += &format!(" It is {}. Give its country code, with + or TON 1.", destination.local_kind());
    }
    Refusal::new(status::ESME_RINVDSTADR, reason)
}

/// Everything that [`lane`] depends on. When it changes, the queue is routed anew.
pub fn fingerprint(config: &Config) -> String {
    let describe = |provider: &Provider| {
        let describe = |route: &Route| match route.ton {
            Some(ton) => serde_json::json!([route.prefix, route.cost, ton]),
            None => serde_json::json!([route.prefix, route.cost]),
        };
        let routes: Vec<_> = provider.routes.iter().map(describe).collect();
        let binds: Vec<_> = provider.binds.iter().map(|kind| kind.name()).collect();
        serde_json::json!([provider.name, routes, binds, provider.profile])
    };
    config.providers.iter().map(describe).collect::<serde_json::Value>().to_string()
}

/// The client with the longest matching `incoming` prefix.
pub fn recipient<'a>(config: &'a Config, deliver: Pdu) -> Option<&'a Client> {
    let destination = destination(deliver);
    let prefixes =
        config.clients.iter().flat_map(|client| client.incoming.iter().map(move |it| (it, client)));
    let matching = prefixes.filter(|(prefix, _)| destination.starts_with(*prefix));
    matching.max_by_key(|(prefix, _)| prefix.len()).map(|(_, client)| client)
}

pub fn source(pdu: Pdu) -> String {
    number(pdu, key::SOURCE_ADDR)
}

pub fn destination(pdu: Pdu) -> String {
    number(pdu, key::DESTINATION_ADDR)
}

fn number(pdu: Pdu, field: Key<Text>) -> String {
    bare_number(&pdu.get(field).unwrap_or_default()).to_owned()
}
