//! Runs the shared table of exchanges through the hub. The clients take turns to send, and a message's end is what
//! its own client was told.

#[path = "../../../tests/exchanges/table.rs"]
mod table;

use smpp_workbench::pdu::{command, key, status};
use smpp_workbench::session::Outcome;

use self::table::{Consumer, End, Exchange, Step};
use super::rig::{self, CLIENTS, Rig};

/// Longer than any gap between two polls.
const POLL_WAIT_MS: u64 = 11 * 60_000;

#[test]
fn the_gateway_ends_each_exchange_as_the_table_says() {
    let exchanges = table::exchanges(Consumer::Gateway);
    assert!(!exchanges.is_empty());
    for exchange in exchanges {
        let wanted = (exchange.ends.clone(), exchange.unplaced, exchange.contradictions);
        assert_eq!(run(&exchange), wanted, "{}", exchange.name);
    }
}

/// Gives the messages' ends, and how many receipts are unplaced and contradicting.
fn run(exchange: &Exchange) -> (Vec<End>, usize, usize) {
    let profile = if exchange.profile.is_empty() { "generic" } else { exchange.profile };
    let mut rig = Rig::new(rig::config(&format!("profile = '{profile}'")));
    let mut sent: Vec<(usize, Vec<i64>)> = Vec::new();
    for step in &exchange.steps {
        // What the gateway sends again after a lost response stays unanswered.
        rig.requests.retain(|request| request.pdu.as_pdu().command_id() == command::QUERY_SM);
        match step {
            Step::Send(parts) => {
                let (client, mut ids) = (sent.len() % CLIENTS.len(), Vec::new());
                for (submit, provider_id) in parts {
                    ids.push(rig.send(client, submit.clone()));
                    let request = rig.take_request();
                    provider_id.inspect(|id| rig.accept(&request, id));
                }
                sent.push((client, ids));
            }
            Step::Receipt(pdu) => rig.deliver(pdu.clone()),
            Step::PollAnswer(state, error_code) => answer_poll(&mut rig, *state, *error_code),
            Step::Restart | Step::Reload => {
                if matches!(step, Step::Reload) {
                    rig.restart()
                } else {
                    rig.drop_provider()
                }
                rig.bind_provider();
                // What is sent again has the line to itself for a second.
                (0..2).for_each(|_| rig.advance(1000));
            }
            Step::Wait(seconds) => rig.advance(seconds * 1000),
            _ => panic!("{}: the gateway cannot take one of its steps", exchange.name),
        }
    }
    // This releases the receipts that wait for a response.
    rig.drop_provider();
    rig.run();

    let ends = sent.iter().map(|(client, ids)| end_of(&rig, *client, ids)).collect();
    let sql = "SELECT count(*) FROM strays WHERE kind IN ('unmatched', 'ambiguous')";
    let is_contradicted = |id: &i64| rig.trace(*id).contains("The provider later reports");
    let contradictions = sent.iter().filter(|(_, ids)| ids.iter().any(is_contradicted)).count();
    (ends, rig.store().count(sql, []).unwrap() as usize, contradictions)
}

fn answer_poll(rig: &mut Rig, state: u8, error_code: u8) {
    rig.advance(POLL_WAIT_MS);
    let query = rig.take_request();
    let response = query.response(status::ESME_ROK).with_field(key::MESSAGE_STATE, state).unwrap();
    rig.finish(query.token, Outcome::Answered(response.with_field(key::ERROR_CODE, error_code).unwrap()));
    rig.run();
}

fn end_of(rig: &Rig, client: usize, parts: &[i64]) -> End {
    let receipts = rig.receipts(client);
    let end_of_part = |&part: &i64| {
        let told = receipts.iter().rfind(|(id, state)| *id == part && state.is_final()).map(|it| it.1);
        assert_eq!(told, rig.message(part).outcome.filter(|state| state.is_final()));
        told.map_or(End::Open, End::Final)
    };
    let ends: Vec<End> = parts.iter().map(end_of_part).collect();
    if ends.iter().all(|end| *end == ends[0]) { ends[0] } else { End::PartlyFailed }
}
