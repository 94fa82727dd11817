//! Seeded runs of the hub. At the end of each, what the clients were told is compared with what the providers did.
//!
//! - `world`: three clients on one provider account. The provider reuses ids, restarts, and loses or delays
//!   responses, another system shares the account, and the gateway crashes.
//! - `fleet`: up to three providers, which run out of credit, throttle, fall silent, slow down or drop connections.
//!
//! `SIMULATION_RUNS` sets the number of runs, and `SIMULATION_SEED` repeats one and prints it.

mod fleet;
mod fleet_judge;
mod judge;
mod provider;
mod world;

use std::panic::catch_unwind;

use self::fleet::Fleet;
use self::judge::{Tally, judge};
use self::world::World;

#[test]
fn clients_get_their_own_receipts_and_no_others() {
    sweep(400, &judge::CASES, |seed, is_shown| {
        let mut world = World::new(seed);
        world.run();
        if is_shown {
            println!("{}", world.describe());
        }
        judge(&world)
    });
}

#[test]
fn bad_providers_cost_no_message_and_no_duplicate_beyond_the_bound() {
    sweep(200, &fleet_judge::CASES, |seed, is_shown| {
        let mut fleet = Fleet::new(seed);
        fleet.run();
        if is_shown {
            println!("{}", fleet.describe());
        }
        fleet_judge::judge(&fleet)
    });
}

#[test]
fn two_throttling_providers_do_not_pass_one_message_between_them_as_their_probe() {
    let mut fleet = Fleet::new(1341);
    let throttling = fleet.providers.iter().filter(|it| matches!(it.fault, fleet::Fault::Throttling(_)));
    assert_eq!(throttling.count(), 2, "this seed no longer draws the case");
    fleet.run();
    fleet_judge::judge(&fleet);
}

/// `cases` are what a sample of runs must reach to prove anything.
fn sweep(quick_runs: u64, cases: &[&str], run: fn(u64, bool) -> Tally) {
    let setting = |name| std::env::var(name).ok().map(|value| value.parse::<u64>().unwrap());
    let only_seed = setting("SIMULATION_SEED");
    let seeds = only_seed.map_or(0..setting("SIMULATION_RUNS").unwrap_or(quick_runs), |seed| seed..seed + 1);
    let is_broad = seeds.end - seeds.start >= quick_runs;
    let (mut tally, mut failed) = (Tally::new(), Vec::new());
    for seed in seeds {
        match catch_unwind(|| run(seed, only_seed.is_some())) {
            Ok(counts) => {
                counts.into_iter().for_each(|(name, count)| *tally.entry(name).or_default() += count)
            }
            Err(_) => {
                eprintln!("That was SIMULATION_SEED={seed}.");
                failed.push(seed);
            }
        }
    }
    println!("{tally:#?}");
    assert!(failed.is_empty(), "{} runs failed; repeat one with SIMULATION_SEED={}", failed.len(), failed[0]);
    for case in cases {
        assert!(!is_broad || tally.get(case) >= Some(&10), "too few runs reach \"{case}\"");
    }
}
