//! Trades, bounties, prizes and reversals from several processes at once never make or lose money.

use std::cell::RefCell;
use std::collections::BTreeSet;

use ludus_engine::companions::{BuyCosmetic, NameCompanion};
use ludus_engine::court::{AppealDispute, CastVote, Defend, FileDispute};
use ludus_engine::people::Office;
use ludus_engine::trade::ShowSupply;
use ludus_engine::{Credential, Engine, Error, Operation};
use ludus_rules::companion::Cosmetic;
use ludus_rules::court::Verdict;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::arenas::sprint;
use crate::trade::gift;
use crate::world::World;

const TRADERS: [&str; 4] = ["ada", "bob", "cy", "dee"];
const NODES: usize = 3;
/// Few enough that a jury can be seated, and then the reviewer hears every appeal.
const JUDGES: [&str; 6] = ["master1", "master2", "master3", "master4", "master5", "reviewer1"];

#[derive(Debug, Clone)]
enum Act {
    Send {
        from: usize,
        to: usize,
        hundredths: u32,
    },
    /// A whole case, as far as the other nodes let it go.
    Try {
        accused: usize,
        work: usize,
        guilty: bool,
        on_appeal: Option<bool>,
    },
    Buy(usize),
    Wait(i64),
}

fn act() -> impl Strategy<Value = Act> {
    let trader = || 0..TRADERS.len();
    prop_oneof![
        8 => (trader(), trader(), 1..1500_u32).prop_map(|(from, to, hundredths)| Act::Send { from, to, hundredths }),
        2 => (trader(), 0..3_usize, prop::bool::weighted(0.8), any::<Option<bool>>())
            .prop_map(|(accused, work, guilty, on_appeal)| Act::Try { accused, work, guilty, on_appeal }),
        1 => trader().prop_map(Act::Buy),
        1 => (1..5_i64).prop_map(Act::Wait),
    ]
}

struct Node<'a> {
    engine: Engine,
    world: &'a World,
    commits: &'a [Vec<String>],
}

impl Node<'_> {
    /// A refusal is a fair answer to a race. Any other error is not.
    fn by<O: Operation>(&self, member: &str, operation: &O) -> Option<O::Output> {
        match self.engine.run(&self.world.tokens[member], operation) {
            Err(Error::Refused(_)) => None,
            outcome => Some(outcome.unwrap()),
        }
    }

    fn apply(&self, act: &Act) -> Option<()> {
        match *act {
            Act::Send { from, to, hundredths } => {
                self.by(TRADERS[from], &gift(TRADERS[to], f64::from(hundredths) / 100.0)).map(drop)
            }
            Act::Buy(owner) => {
                self.by(TRADERS[owner], &BuyCosmetic { item: Cosmetic::Spectacles }).map(drop)
            }
            Act::Wait(days) => {
                self.world.pass_days(days);
                Some(())
            }
            Act::Try { accused, work, guilty, on_appeal } => {
                let filing = FileDispute {
                    contribution: self.commits[accused][work].clone(),
                    charge: "spam".into(),
                    statement: "Filler.".into(),
                };
                let id = self.by("accuser", &filing)?.summary.id;
                let vote = |guilty| {
                    let verdict = if guilty { Verdict::Guilty } else { Verdict::Innocent };
                    JUDGES.iter().for_each(|judge| {
                        drop(self.by(judge, &CastVote { id, verdict, rationale: "Read.".into() }))
                    });
                };
                self.by(TRADERS[accused], &Defend { id, statement: None, rest: true });
                vote(guilty);
                let upheld = on_appeal?;
                self.by(
                    TRADERS[accused],
                    &AppealDispute { id, statement: "No.".into(), nonce: None },
                )
                .map(|_| vote(upheld))
            }
        }
    }

    fn assert_zero_sum(&self) {
        let supply = self.engine.run(&Credential::Operator, &ShowSupply {}).unwrap();
        assert!((supply.people + supply.escrow + supply.treasury).is_zero(), "{supply:?}");
    }
}

/// Proven traders, each with three built commits in an arena. Returns those too.
fn market(seed: u64) -> (World, Vec<Vec<String>>) {
    let mut world = World::seeded(seed);
    world.policy("tiers:\n  proven:\n    verified_builds: 1\njurors:\n  batch_cases: 1");
    world.linked("accuser");
    JUDGES.iter().for_each(|name| {
        world.appointed(
            name,
            if name.starts_with("master") { Office::Master } else { Office::Reviewer },
        )
    });
    world
        .operator(&ludus_engine::contests::CreateArena { ends: "13d".into(), ..sprint() })
        .unwrap();
    let commits = TRADERS.map(|name| {
        world.linked(name);
        world.enter(name).unwrap();
        world.by(name, &NameCompanion { name: "Pip".into() }).unwrap();
        world.earn(name, 15)
    });
    (world, commits.into())
}

#[test]
fn every_currency_sums_to_zero_whatever_several_nodes_do_at_once() {
    let number = |name, default| std::env::var(name).map_or(default, |text| text.parse().unwrap());
    let config = Config {
        cases: number("PROPTEST_CASES", 8),
        rng_seed: RngSeed::Fixed(number("LUDUS_TEST_SEED", 7).into()),
        max_shrink_iters: 10,
        ..Config::default()
    };
    let causes =
        ["transfer", "bounty", "slash", "reversal", "recall", "prize", "purchase", "jury_duty"];
    let seen = RefCell::new(BTreeSet::new());
    let scripts = (any::<u64>(), prop::collection::vec(prop::collection::vec(act(), 20), NODES));
    let outcome = TestRunner::new(config).run(&scripts, |(seed, scripts)| {
        let (world, commits) = market(seed);
        let node = || Node { engine: world.rival(), world: &world, commits: &commits };
        std::thread::scope(|scope| {
            for script in &scripts {
                scope.spawn(|| {
                    let node = node();
                    for act in script.iter() {
                        node.apply(act);
                        node.assert_zero_sum();
                    }
                });
            }
        });
        for _ in 0..4 {
            world.pass_days(15);
            node().assert_zero_sum();
        }
        let unmatched = "(SELECT SUM(amount) FROM entries WHERE cause IN ('transfer', 'recall') \
            HAVING SUM(amount) <> 0) AS unmatched";
        assert_eq!(world.count(unmatched), 0);
        seen.borrow_mut().extend(
            causes
                .into_iter()
                .filter(|cause| world.count(&format!("entries WHERE cause = '{cause}'")) > 0),
        );
        Ok(())
    });
    outcome.unwrap();
    // Or the scripts never got far enough to test anything.
    assert_eq!(seen.into_inner(), causes.into());
}

#[test]
fn a_payment_on_one_side_only_shows_in_the_sum() {
    let (world, _) = market(1);
    world.tamper("UPDATE profiles SET lumens = lumens + 1 WHERE lumens > 0");
    let supply = world.operator(&ShowSupply {}).unwrap();
    assert_eq!((supply.people + supply.escrow + supply.treasury).lumens.0, 4);
}
