//! The policy: every threshold and duration. `default.yaml` holds the defaults and explains each key.

mod constants;
mod document;
mod formats;
pub mod integrity;
mod load;
pub mod promotion;
mod ranges;

pub use document::Problem;
pub use formats::Change;
pub use load::PolicyFile;

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::Duration;
pub use crate::theme::Theme;

/// Nonces are remembered for this long, whatever the policy allows at the time.
pub const LONGEST_SIGNATURE_AGE: Duration = Duration::hours(1);

crate::named_enum! {
    pub enum Preset { Code = "code", Forum = "forum", }
}

impl Preset {
    /// Where it differs from the default.
    pub fn yaml(self) -> &'static str {
        match self {
            Self::Code => "tiers: {proven: {claims: false}}",
            Self::Forum => {
                "tiers: {proven: {claims: true}}\nclaims: {lumens: {upheld: 5, edit: 2}}"
            }
        }
    }
}

/// Declares a struct for each section of the policy. `default.yaml` explains every key.
macro_rules! sections {
    ($($name:ident { $($key:ident: $kind:ty,)+ })+) => {$(
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct $name { $(pub $key: $kind,)+ }
    )+};
}

sections! {
    Policy {
        theme: Theme,
        work: Weights,
        rewards: Rewards,
        quality: Quality,
        malice: Malice,
        queue: Queue,
        tiers: Tiers,
        vouches: Vouches,
        stellar: Stellar,
        court: Court,
        penalty: Penalties,
        challenges: Challenges,
        jurors: Jurors,
        collegia: Collegia,
        contests: Contests,
        quests: Quests,
        cosmetics: Cosmetics,
        forum: Forum,
        reputation: Reputation,
        labels: Labels,
        governance: Governance,
        reach: Reach,
        claims: Claims,
        limits: Limits,
    }
    Weights {
        tokens_per_line: f64,
        logic: f64,
        tests: f64,
        documentation: f64,
        comments: f64,
        configuration: f64,
        data: f64,
        text: f64,
        string_word: f64,
        removal: f64,
    }
    Rewards {
        base_xp: BaseXp,
        standard_work: f64,
        crystals_per_xp: f64,
        daily_cap: u32,
        daily_prose: f64,
        daily_bulk: f64,
        shared_work: f64,
        level_step: u32,
        undo_window: Duration,
        xp_needs_build: bool,
        full_words: f64,
        unseen_line: f64,
        unrequired_checks: bool,
        lumens: Lumens,
    }
    BaseXp {
        merged_pull_request: u32,
        review: u32,
        commit: u32,
        issue: u32,
    }
    Lumens {
        per_build: f64,
        per_review: f64,
        full_work: f64,
        daily_cap: f64,
        high_stakes: f64,
    }
    Quality {
        multiplier: f64,
        substantial_logic: f64,
        test_habit: f64,
        documentation_habit: f64,
        poor_patterns: u32,
        grace: Duration,
    }
    Malice {
        flag_score: f64,
        dispute_score: f64,
        automatic_slash: f64,
        copied_lines: f64,
        unmerged_window: Duration,
        bursts: Bursts,
    }
    Queue {
        duplicate_score: f64,
        doubted_from: f64,
        record_window: Duration,
        unanswered_for: Duration,
        quiet_after: Duration,
        reviewers_active: Duration,
    }
    Bursts {
        commits: u32,
        gap: Duration,
        work_per_excuse: f64,
        most_excused: u32,
    }
    Tiers {
        trust_tier_multiplier: Multipliers,
        linked: Linked,
        proven: Proven,
        master: Master,
        appointment_term: Duration,
        dev_rank: DevRankPolicy,
    }
    DevRankPolicy {
        new_account_age: Duration,
        new_account: f64,
    }
    Multipliers {
        novice: f64,
        linked: f64,
        proven: f64,
        master: f64,
    }
    Linked {
        account_age: Duration,
    }
    Proven {
        verified_builds: u32,
        build_work: f64,
        claims: bool,
    }
    Master {
        earned_lumens: u32,
    }
    Vouches {
        open_per_master: u32,
        term: Duration,
    }
    Court {
        open_per_accuser: u32,
        defence_period: Duration,
        jury_size: u32,
        voting_period: Duration,
        review_agreement: u32,
        waiting_limit: Duration,
        appeal_period: Duration,
        appeal_jury_size: u32,
        appeal_quorum: u32,
        group_share: f64,
        collaboration: Collaboration,
    }
    Collaboration {
        contributions: u32,
        window: Duration,
    }
    Penalties {
        slash: f64,
        suppression: Duration,
        repeat_suppression: Duration,
        low_stakes: LowStakes,
    }
    LowStakes {
        share: f64,
        window: Duration,
    }
    Stellar {
        established: f64,
        review: f64,
        merge: f64,
        builder: f64,
        vouch: f64,
        most_per_source: f64,
        passed_on: f64,
        memory: Duration,
        multiplier: StellarMultiplier,
        loss: StellarLoss,
    }
    StellarMultiplier {
        least: f64,
        most: f64,
        midpoint: f64,
    }
    StellarLoss {
        convicted: f64,
        voucher: f64,
        vouchers_voucher: f64,
        term: Duration,
    }
    Challenges {
        bounty: f64,
        acquittals: u32,
        window: Duration,
        strike_term: Duration,
    }
    Jurors {
        lumens: f64,
        period: Duration,
        batch_cases: u32,
        reminder: Duration,
        memory: Duration,
        least_ballots: u32,
        random_odds: f64,
        collusion_odds: f64,
        removal: Duration,
    }
    Collegia {
        most_members: u32,
        invitation: Duration,
    }
    Contests {
        import_grace: Duration,
        challenge_period: Duration,
        largest_prize: f64,
    }
    Quests {
        largest_reward: f64,
        budget: f64,
        budget_window: Duration,
        longest: Duration,
        gift_ban: Duration,
    }
    Cosmetics {
        scarf: f64,
        bow_tie: f64,
        spectacles: f64,
        laurel: f64,
        wizard_hat: f64,
        crown: f64,
    }
    Forum {
        hostile: f64,
        false_alarms: f64,
        copied_words: u32,
        crowd: u32,
    }
    Reputation {
        half_life: Duration,
        harm: f64,
        prior: f64,
        unreviewed: f64,
        correction: Correction,
    }
    Correction {
        kept: f64,
        half_life: Duration,
    }
    Labels {
        least_evidence: u32,
        least_probability: f64,
        half_life: Duration,
        respite: Duration,
        contest_period: Duration,
        endorsement: f64,
    }
    Governance {
        signing_period: Duration,
        renewal: Duration,
        renomination: Duration,
        cycle: Duration,
        seed_term: Duration,
        most_seeds: u32,
        most_admins: u32,
        most_domains: u32,
        acts_per_day: u32,
        moderators: Moderators,
        endorsers: Endorsers,
        unlock: Unlock,
        review: Review,
        longest: Longest,
        strike_term: StrikeTerms,
        freeze_pause: Duration,
        sigil_half_life: Duration,
        small_group: u32,
    }
    Moderators {
        term: Duration,
        alone: Duration,
        alone_again_after: Duration,
        answer_period: Duration,
        long_standing: Duration,
        report_period: Duration,
        urgent_report_period: Duration,
        reports_per_day: u32,
    }
    Endorsers {
        active_for: Duration,
        term: Duration,
        most_open: u32,
    }
    Unlock {
        seeded_for: Duration,
        people: u32,
    }
    Review {
        seats: u32,
        quorum: u32,
        appeal_period: Duration,
        period: Duration,
        sample: f64,
        scrutiny: f64,
        postmortem: Duration,
    }
    Longest {
        quarantine: Duration,
        silence: Duration,
        censure: Duration,
        suspension: Duration,
        investigation: Duration,
        deep_review: Duration,
        freeze: Duration,
        tuning: Duration,
        advisory: Duration,
    }
    StrikeTerms {
        minor: Duration,
        major: Duration,
    }
    Reach {
        untrusted: f64,
        verified: f64,
        quarantine: f64,
        sources_due: f64,
        initiate_for: Duration,
        veteran_after: Duration,
        per_hour: PerHour,
        cross_cluster: f64,
    }
    Claims {
        half_life: Duration,
        reach: ClaimReach,
        pile_on: PileOn,
        flag_weight: f64,
        stands_after: Duration,
        notice: Duration,
        step: Duration,
        open_trials: u32,
        lumens: ClaimLumens,
    }
    ClaimReach {
        no_evidence: f64,
        uncertified: f64,
        refuted: f64,
        demoted: f64,
    }
    PileOn {
        people: u32,
        window: Duration,
    }
    ClaimLumens {
        upheld: f64,
        edit: f64,
    }
    PerHour {
        initiate: u32,
        untrusted: u32,
        verified: u32,
        slowed: u32,
    }
    Limits {
        commands_per_minute: u32,
        failed_sign_ins_per_minute: u32,
        statement_length: u32,
        invitation: Duration,
        session: Duration,
        signature_age: Duration,
        waiting_per_day: u32,
    }
}

impl Default for Policy {
    fn default() -> Self {
        static DEFAULT: LazyLock<Policy> = LazyLock::new(|| PolicyFile::default().policy);
        DEFAULT.clone()
    }
}
