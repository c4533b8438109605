//! A reward's snapshot in plain words.

use super::{Hold, Snapshot};

impl Snapshot {
    /// One sentence for each factor, in the order they apply.
    pub fn in_words(&self) -> Vec<String> {
        let Self { factors, price, .. } = self;
        if self.hold == Some(Hold::Bot) {
            return vec!["This account is a bot, and bots earn nothing.".into()];
        }
        if self.hold == Some(Hold::Superseded) {
            return vec!["It came in a pull request, which pays for it.".into()];
        }
        let work = factors.paid_work();
        let kind = factors.kind.as_str().replace('_', " ");
        let base =
            crate::Amount::floor(f64::from(price.base_xp) * work.value() / price.standard_work);
        let article = if kind.starts_with('i') { "An" } else { "A" };
        let mut steps = vec![format!(
            "{article} {kind} pays {} XP for every {} of work, so {work} of work pays {base} XP.",
            price.base_xp, price.standard_work,
        )];
        if !factors.bulk_work.is_zero() {
            let bulk = format!(
                "One day pays for only so much besides new code, so {} of its work is not paid.",
                factors.bulk_work
            );
            steps.insert(0, bulk);
        }
        if let Some(share) = factors.share {
            steps.push(format!(
                "{} people are named on it. They share a large commit equally only up to a limit, \
                 and the rest is its author's, so this person's part is {:.2}%.",
                factors.sharers,
                100.0 * share
            ));
        } else if factors.sharers > 1 {
            steps.push(format!("{} authors share it equally.", factors.sharers));
        }
        if factors.low_quality {
            steps.push(format!(
                "It lacks something that this project's code usually has, which \
                multiplies by {}. That is no offence.",
                price.quality_multiplier
            ));
        }
        let tier = factors.tier.name();
        let multiplier = price.trust_tier_multiplier;
        if price.awaits_build {
            steps.push("The policy pays XP only once a build is verified, and none is yet.".into());
        } else if let Some((rank, ceiling)) = factors.dev_rank.zip(price.dev_rank_multiplier) {
            let why = if rank == crate::people::DevRank::NewAccount {
                "was new"
            } else {
                "has no followers or stars"
            };
            steps.push(format!(
                "The account {why}, which multiplies by {ceiling} in place of \
                {tier}'s {multiplier}: {} XP. That is no suspicion, and a vouch lifts it.",
                price.xp
            ));
        } else {
            steps.push(format!(
                "The tier at the time was {tier}, which multiplies by {multiplier}: {} XP.",
                price.xp
            ));
        }
        if self.worth.xp < price.xp {
            let cap = self.daily_cap;
            let day = self.cap_day.date();
            steps.push(format!(
                "The daily cap of {cap} XP for {day} left room for {} XP.",
                self.worth.xp
            ));
        }
        let crystals = self.worth.xp.times(price.crystals_per_xp);
        steps.push(format!("Each XP brings {} crystals: {crystals}.", price.crystals_per_xp));
        steps.push(match (factors.verified_build, self.build_held_by) {
            (true, _) if self.worth.lumens < price.lumens => {
                format!(
                    "Its build is verified, which pays {} lumens; the daily cap left room for {}.",
                    price.lumens, self.worth.lumens
                )
            }
            (true, _) => format!(
                "Its build is verified, which pays {} lumens for this much work.",
                price.lumens
            ),
            (_, Some(id)) => format!(
                "Its build came while dispute {id} suppressed rewards, so it does not count."
            ),
            _ => "It has no verified build, so it pays no lumens.".into(),
        });
        steps.extend(price.stellar_multiplier.zip(factors.stellar).map(|(multiplier, score)| {
            format!(
                "That is a high-stakes reward, so it includes a multiplier of {multiplier} \
                 for a Stellar score of {score}."
            )
        }));
        let dispute = self.held_by.map(|id| format!(" in dispute {id}")).unwrap_or_default();
        steps.extend(self.hold.map(|hold| {
            match hold {
                Hold::Forfeited => {
                    format!("The reward was taken back by the guilty verdict{dispute}.")
                }
                Hold::Suppressed => {
                    format!(
                        "The reward is withheld: rewards were suppressed by the verdict{dispute}."
                    )
                }
                Hold::Flagged => {
                    "The reward is held until a person has reviewed it. Nothing has been decided."
                        .into()
                }
                Hold::Disowned | Hold::Bot | Hold::Superseded => {
                    "The person disowned this work, so its reward was reversed.".into()
                }
            }
        }));
        steps
    }
}
