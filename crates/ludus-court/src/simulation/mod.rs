//! Tries a policy on made-up populations. The people are synthetic, and the rules are the real ones.

mod bench;
mod charts;
mod courts;
mod farmers;
mod referrals;
mod sybils;

pub use charts::{Bar, Chart};
pub use courts::{Detection, Period};
pub use farmers::Strategy;
pub use referrals::Referrals;
pub use sybils::{Ring, Sybils};

use ludus_kernel::{Context, Operation, Result, Spec, policy};
use ludus_rules::Refusal;
use ludus_rules::court::{PanelRules, Stage};
use ludus_rules::policy::Policy;
use rand::SeedableRng;
use rand::rngs::StdRng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

const MOST_CASES: u32 = 10_000_000;
/// A server takes fewer cases, since it has other things to do meanwhile.
const MOST_CASES_ON_A_SERVER: u32 = 50_000;
const LARGEST_POOL: u32 = 1000;

/// The made-up population, and how long it is run.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
#[serde(default)]
pub struct Scenario {
    /// The share of jurors who collude, and always vote for the wrong verdict
    #[arg(long, value_name = "SHARE", default_value_t = Scenario::default().colluders)]
    pub colluders: f64,
    /// The share who toss a coin
    #[arg(long, value_name = "SHARE", default_value_t = Scenario::default().random)]
    pub random: f64,
    /// How often an honest juror is right
    #[arg(long, value_name = "P", default_value_t = Scenario::default().accuracy)]
    pub accuracy: f64,
    /// How many disputes are tried; half of the accused are innocent
    #[arg(long, value_name = "N", default_value_t = Scenario::default().cases)]
    pub cases: u32,
    /// How many Masters the juries are drawn from
    #[arg(long, value_name = "N", default_value_t = Scenario::default().pool)]
    pub pool: u32,
    /// The chance that a farmer's padded change is challenged
    #[arg(long, value_name = "P", default_value_t = Scenario::default().vigilance)]
    pub vigilance: f64,
    /// The same seed gives the same report
    #[arg(long, value_name = "N", default_value_t = Scenario::default().seed)]
    pub seed: u64,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            colluders: 0.2,
            random: 0.0,
            accuracy: 0.9,
            cases: 20_000,
            pool: 100,
            vigilance: 0.25,
            seed: 1,
        }
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Simulation {
    /// The share of the innocent who are finally convicted, while the colluders stay unseen.
    pub wrongful_final_rate: f64,
    /// The share of the guilty who go free, likewise.
    pub missed_guilty_rate: f64,
    /// The share of the innocent whom the first jury convicts, likewise.
    pub wrongful_trial_rate: f64,
    pub detection: Detection,
    pub referrals: Referrals,
    pub sybils: Sybils,
    pub farming: Vec<Strategy>,
    pub scenario: Scenario,
}

impl Scenario {
    pub fn run(&self, policy: &Policy) -> Result<Simulation> {
        self.check(policy)?;
        let (unseen, detection) = courts::run(policy, self);
        Ok(Simulation {
            wrongful_final_rate: unseen.wrongful_final_rate,
            missed_guilty_rate: unseen.missed_guilty_rate,
            wrongful_trial_rate: unseen.wrongful_trial_rate,
            detection,
            referrals: referrals::run(policy, self),
            sybils: sybils::run(policy, self),
            farming: farmers::run(policy, self),
            scenario: self.clone(),
        })
    }

    fn check(&self, policy: &Policy) -> Result<()> {
        let rules = PanelRules::of(&policy.court);
        let trial = rules.jury_size(Stage::Trial, None);
        let least_pool = 1 + trial + rules.jury_size(Stage::Appeal, Some(trial));
        let ranges = [
            ("colluders", self.colluders, 0.0, 1.0),
            ("random", self.random, 0.0, 1.0 - self.colluders + 1e-9),
            ("accuracy", self.accuracy, 0.0, 1.0),
            ("vigilance", self.vigilance, 0.0, 1.0),
            ("cases", self.cases.into(), 2.0, MOST_CASES.into()),
            ("pool", self.pool.into(), least_pool.into(), LARGEST_POOL.into()),
        ];
        for (name, value, least, most) in ranges {
            if !(least..=most).contains(&value) {
                let most = (most * 1e6_f64).round() / 1e6;
                let message = format!("`{name}` must be from {least} to {most}, and is {value}");
                return Err(Refusal::invalid("bad_scenario", message).into());
            }
        }
        Ok(())
    }

    /// The random numbers for one round of one part. Each has its own, so that the order of threads cannot change the result.
    fn dice(&self, part: &str, round: u32) -> StdRng {
        let seed = Sha256::digest(format!("{} {part} {round}", self.seed));
        StdRng::from_seed(seed.into())
    }
}

/// The share that `part` is of `whole`, or 0 if the whole is empty.
fn share(part: usize, whole: usize) -> f64 {
    part as f64 / whole.max(1) as f64
}

/// Run a policy's real rules on made-up jurors, farmers and sybil rings
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Simulate {
    #[serde(flatten)]
    pub scenario: Scenario,
    /// A policy to try, in place of the one in force. Keys that it leaves out take their defaults
    pub yaml: Option<String>,
}

impl Operation for Simulate {
    type Output = Simulation;
    const SPEC: Spec = Spec::query("simulate", "/simulation").for_operator();

    fn run(&self, cx: &Context) -> Result<Simulation> {
        if self.scenario.cases > MOST_CASES_ON_A_SERVER {
            return Err(Refusal::invalid(
                "bad_scenario",
                format!("a server simulates at most {MOST_CASES_ON_A_SERVER} cases"),
            )
            .hint("Run `ludus simulate` on your own machine.")
            .into());
        }
        let draft = self.yaml.as_deref().map(policy::check).transpose()?;
        self.scenario.run(draft.as_ref().map_or(cx.policy(), |draft| &draft.policy))
    }
}
