//! What a profile shows of governance: positions, restrictions and sigils. And what each title means.

use std::collections::BTreeSet;

use ludus_kernel::powers::standing;
use ludus_kernel::{Actor, Context, Operation, Resource, Result, Spec, people};
use ludus_rules::Time;
use ludus_rules::forum::{Cause, Dimension, Label, decay};
use ludus_rules::ids::{ActId, DomainId, UserId};
use ludus_rules::offices::{
    Class, Held, Position, Restriction, Sigil, Standing, Term, Theme, Titled,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{can, eligibility};

/// The low end of the calibration interval at which that sigil begins. It is full at 1.
const RARE_CALIBRATION: f64 = 0.8;
/// So many fresh deeds make a full sigil.
const FULL: f64 = 3.0;
const FAINTEST: f64 = 0.2;

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Tenure {
    pub what: Term,
    pub until: Option<Time>,
    pub act: ActId,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SigilView {
    pub sigil: Term,
    /// From 0 to 1. It fades unless it is kept up.
    pub strength: f64,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DomainHonours {
    pub domain: String,
    pub rank: u8,
    pub class: Term,
    pub positions: Vec<Tenure>,
    pub restrictions: Vec<Tenure>,
    pub sigils: Vec<SigilView>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Honours {
    pub handle: String,
    pub domains: Vec<DomainHonours>,
}

/// Show someone's rank, offices, sanctions and sigils in each domain
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowHonours {
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
}

fn tenures<T: Titled + PartialEq>(cx: &Context, held: &[Held<T>]) -> Result<Vec<Tenure>> {
    let latest = held
        .iter()
        .filter(|one| !held.iter().any(|other| other.what == one.what && other.grant > one.grant));
    latest
        .map(|one| {
            Ok(Tenure {
                what: cx.policy().theme.term(one.what),
                until: one.until,
                act: cx.tx.act_behind(one.grant)?.id,
            })
        })
        .collect()
}

fn sigils(
    cx: &Context,
    user: UserId,
    domain: DomainId,
    standing: &Standing,
) -> Result<Vec<SigilView>> {
    let record = eligibility::record(cx, user, domain)?;
    let policy = cx.policy();
    let kept_up = |deeds: Vec<Time>| {
        deeds
            .iter()
            .map(|at| decay(cx.now.0 - at.0, policy.governance.sigil_half_life))
            .sum::<f64>()
            / FULL
    };
    let calibration = record
        .estimate(&policy.reputation, Dimension::Calibration, cx.tx.domain(domain)?.as_of(cx.now))
        .map_or(0.0, |estimate| estimate.low);
    let rulings = if standing.positions.iter().any(|held| held.what.audits()) {
        cx.tx.review_seats_of(Some(user))?
    } else {
        Vec::new()
    };
    let postmortems = record
        .signals
        .iter()
        .filter(|signal| signal.1 == Cause::Postmortem && standing.holds(Position::HereticHunter));
    let strengths = [
        (Sigil::Calibration, (calibration - RARE_CALIBRATION) / (1.0 - RARE_CALIBRATION)),
        (Sigil::WatchfulEye, kept_up(rulings.iter().filter_map(|seat| seat.voted_ts).collect())),
        (Sigil::InquisitorialSeal, kept_up(postmortems.map(|signal| signal.at()).collect())),
    ];
    Ok(strengths
        .into_iter()
        .filter(|(_, strength)| *strength >= FAINTEST)
        .map(|(sigil, strength)| SigilView {
            sigil: policy.theme.term(sigil),
            strength: (100.0 * strength.min(1.0)).round() / 100.0,
        })
        .collect())
}

impl Operation for ShowHonours {
    type Output = Honours;
    const SPEC: Spec = Spec::query("show_honours", "/people/{handle}/offices");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        Ok(people::resource(&people::find(cx, &self.handle)?, &self.handle))
    }

    fn run(&self, cx: &Context) -> Result<Honours> {
        let user = people::find(cx, &self.handle)?;
        let mut domains = Vec::new();
        let granted: Vec<_> = cx
            .tx
            .grants_of(user.id)?
            .iter()
            .filter(|grant| grant.holds_at(cx.now))
            .filter_map(|grant| Some(grant.scoped::<String>()?.1))
            .collect();
        for domain in cx
            .tx
            .presences_of(user.id)?
            .into_iter()
            .map(|(domain, ..)| domain)
            .chain(granted)
            .collect::<BTreeSet<_>>()
        {
            let standing = standing(cx, user.id, domain)?;
            let positions = tenures(cx, &standing.positions)?;
            let restrictions = tenures(cx, &standing.restrictions)?;
            let sigils = sigils(cx, user.id, domain, &standing)?;
            // Where someone merely takes part could tell a visitor which outside account is theirs.
            if cx.actor != Actor::Visitor || positions.len() + restrictions.len() + sigils.len() > 0
            {
                let class = cx.policy().theme.term(can::class(cx, user.id, domain)?);
                domains.push(DomainHonours {
                    domain: cx.tx.domain(domain)?.name,
                    rank: standing.rank(),
                    class,
                    positions,
                    restrictions,
                    sigils,
                });
            }
        }
        Ok(Honours { handle: user.handle, domains })
    }
}

/// Say how this community is run, and what each title means
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowGlossary {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Glossary {
    pub heading: String,
    pub welcome: Vec<String>,
    pub sections: Vec<(String, Vec<Term>)>,
}

impl Operation for ShowGlossary {
    type Output = Glossary;
    const SPEC: Spec = Spec::query("show_glossary", "/welcome");

    fn run(&self, cx: &Context) -> Result<Glossary> {
        fn section<T: Titled>(theme: Theme, names: [&str; 2], things: &[T]) -> (String, Vec<Term>) {
            (names[theme as usize].into(), things.iter().map(|thing| theme.term(*thing)).collect())
        }
        let theme = cx.policy().theme;
        let all = Position::ALL;
        let sections = vec![
            section(theme, ["The populace", "Everyone"], Class::ALL),
            section(theme, ["The Watch", "Moderation"], &[Position::Moderator]),
            section(theme, ["Ranks", "Ranks"], &all[..5]),
            section(theme, ["The Order of the Ledger", "Audit"], &all[5..7]),
            section(theme, ["The Inquisition", "Investigation"], &all[7..9]),
            section(theme, ["The Scribes", "Editing"], &all[9..11]),
            section(theme, ["The Strategium", "Analysis"], &all[11..13]),
            section(theme, ["Misfortunes", "Restrictions"], Restriction::ALL),
            section(theme, ["Sigils", "Badges"], Sigil::ALL),
            section(theme, ["Memetic labels", "Labels"], Label::ALL),
        ];
        let (heading, welcome) = theme.welcome();
        Ok(Glossary {
            heading: heading.into(),
            welcome: welcome.map(str::to_owned).into(),
            sections,
        })
    }
}
