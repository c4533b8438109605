//! The state that both the ledger and the tables can be reduced to, so that they can be compared.

use std::collections::BTreeMap;
use std::fmt::Display;

use ludus_rules::Time;
use ludus_rules::court::{Charge, Ending, Outcome, PanelRules, Penalty, Stage, Status, Ticket};
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::{DisputeId, GrantId, PanelId, UserId};
use ludus_rules::people::Tier;
use ludus_rules::rewards::Balance;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{DrawRecord, PanelRecord, sha256};

/// What the tables hold.
#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Books {
    pub balances: Vec<Holding>,
    pub records: Records,
    /// The draws of panels other than juries. They are apart because an older verifier rejects any record that it does not know.
    #[serde(default)]
    pub draws: Records,
    /// It was read from the database itself, and so holds what is private too.
    #[serde(skip)]
    pub complete: bool,
    #[serde(skip)]
    pub open_cases: Vec<OpenCase>,
    /// Where the tables contradict one another.
    #[serde(skip)]
    pub faults: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Holding {
    pub person: UserId,
    pub handle: String,
    pub balance: Balance,
}

/// The secrets of a dispute that has not ended.
#[derive(Debug)]
pub struct OpenCase {
    pub dispute: DisputeId,
    pub draw_secret: String,
    pub sitting: Option<PanelRecord>,
}

/// A change in one person's balance.
#[derive(Serialize, Deserialize)]
pub struct Movement {
    pub person: UserId,
    pub change: Balance,
}

/// A grant as it stands, without its free text.
#[derive(Serialize, Deserialize)]
pub struct Terms {
    id: GrantId,
    person: UserId,
    kind: GrantKind,
    scope: String,
    by: Option<UserId>,
    dispute: Option<DisputeId>,
    from: Time,
    until: Option<Time>,
    ended: Option<Time>,
    annulled: bool,
}

impl Terms {
    pub fn of(grant: &Grant) -> Self {
        Self {
            id: grant.id,
            person: grant.user_id,
            kind: grant.kind,
            scope: grant.scope.clone(),
            by: grant.granted_by,
            dispute: grant.dispute_id,
            from: grant.from_ts,
            until: grant.until_ts,
            ended: grant.ended_ts,
            annulled: grant.annulled,
        }
    }

    pub fn is_public(&self) -> bool {
        self.kind != GrantKind::Collegium
    }
}

/// Values by name, such as `dispute:3/status`. A verifier of another version compares these, so
/// their spelling is part of the API.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Records(pub(super) BTreeMap<String, String>);

fn part(label: &str, value: Option<impl Display>) -> String {
    value.map(|value| format!(" {label} {value}")).unwrap_or_default()
}

impl Records {
    pub fn set(&mut self, name: impl Display, value: impl Display) {
        self.0.insert(name.to_string(), value.to_string());
    }

    pub fn grant(&mut self, terms: &Terms) {
        let details = [
            part("in", Some(&terms.scope).filter(|scope| !scope.is_empty())),
            part("by person", terms.by),
            part("of dispute", terms.dispute),
            part("from", Some(terms.from)),
            part("until", terms.until),
            part(if terms.annulled { "annulled" } else { "ended" }, terms.ended),
            part("and", (terms.annulled && terms.ended.is_none()).then_some("annulled")),
        ];
        self.set(
            format_args!("grant:{}", terms.id),
            format_args!("{} for person {}{}", terms.kind, terms.person, details.concat()),
        );
    }

    pub fn policy(&mut self, version: impl Display, sha256: &str) {
        self.set(format_args!("policy:{version}"), sha256);
    }

    /// Private.
    pub fn tier(&mut self, person: UserId, tier: Tier) {
        let name = format!("person:{person}/tier");
        match tier {
            Tier::Novice => drop(self.0.remove(&name)),
            _ => self.set(name, tier.name()),
        }
    }

    /// Private.
    pub fn accused(&mut self, dispute: DisputeId, person: UserId) {
        self.set(format_args!("dispute:{dispute}/accused"), format_args!("person {person}"));
    }

    pub fn member(&mut self, person: UserId, handle: &str) {
        self.set(format_args!("person:{person}/handle"), handle);
    }

    pub fn filing(&mut self, dispute: DisputeId, charge: Charge, rules: PanelRules) {
        let trial = rules.jury_size(Stage::Trial, None);
        let appeal = rules.jury_size(Stage::Appeal, None);
        self.set(format_args!("dispute:{dispute}/charge"), charge);
        self.set(
            format_args!("dispute:{dispute}/rules"),
            format_args!(
                "juries of {trial} and {appeal} with {} seats of 100 for a group, or {} reviewers",
                rules.group_seats(100),
                rules.review_agreement
            ),
        );
    }

    /// The digests of its draw secret and its name key.
    pub fn secrets(&mut self, dispute: DisputeId, draw: &str, names: &str) {
        self.set(format_args!("dispute:{dispute}/draw_secret"), draw);
        self.set(format_args!("dispute:{dispute}/name_key"), names);
    }

    pub fn status(&mut self, dispute: DisputeId, status: Status, ending: Option<Ending>) {
        self.set(
            format_args!("dispute:{dispute}/status"),
            format_args!("{status}{}", part("and", ending)),
        );
    }

    pub fn penalty(&mut self, dispute: DisputeId, penalty: &Penalty, applied: bool) {
        let Penalty { forfeited, slashed, suppressed_until, removed_until, .. } = penalty;
        let amounts = |balance: &Balance| {
            format!(
                "{}/{}/{}",
                balance.xp.value(),
                balance.crystals.value(),
                balance.lumens.value()
            )
        };
        let state = if applied { "applied" } else { "lifted" };
        let value = format!(
            "{state}: forfeit {} slash {}{}{}",
            amounts(forfeited),
            amounts(slashed),
            part("suppressed until", *suppressed_until),
            part("removed until", *removed_until)
        );
        self.set(format_args!("dispute:{dispute}/penalty"), value);
    }

    pub fn nonces(&mut self, dispute: DisputeId, nonces: &[String]) {
        if !nonces.is_empty() {
            self.set(format_args!("dispute:{dispute}/nonces"), nonces.join(" "));
        }
    }

    pub fn pool(&mut self, dispute: DisputeId, stage: Stage, tickets: &[Ticket]) {
        let mut sorted: Vec<_> = tickets.iter().map(Ticket::to_string).collect();
        sorted.sort();
        if !sorted.is_empty() {
            self.set(
                format_args!("dispute:{dispute}/{stage}_pool"),
                format_args!("{} tickets, {}", sorted.len(), sha256(sorted.concat())),
            );
        }
    }

    pub fn groups(&mut self, dispute: DisputeId, stage: Stage, groups: &[Vec<Ticket>]) {
        let name = format!("dispute:{dispute}/{stage}_groups");
        match groups {
            [] => drop(self.0.remove(&name)),
            _ => self.set(
                name,
                format_args!(
                    "{} groups, {}",
                    groups.len(),
                    sha256(serde_json::json!(groups).to_string())
                ),
            ),
        }
    }

    /// With no `closed`, it still sits.
    pub fn panel(
        &mut self,
        dispute: DisputeId,
        panel: PanelId,
        seats: u32,
        closed: Option<(Outcome, &PanelRecord)>,
    ) {
        let name = format!("dispute:{dispute}/panel:{panel}");
        let outcome = closed.map_or("sitting", |(outcome, _)| outcome.as_str());
        self.set(format_args!("{name}/outcome"), format_args!("{outcome}, of {seats} seats"));
        for holder in closed.iter().flat_map(|(_, record)| &record.holders) {
            let role = if holder.replacement { "replacement" } else { "juror" };
            self.set(
                format_args!("{name}/seat:{}/{role}", holder.seat),
                format_args!("{}, {}", holder.ticket, holder.state),
            );
            if let Some(verdict) = &holder.verdict {
                self.set(format_args!("{name}/seat:{}/ballot", holder.seat), verdict);
            }
        }
    }

    /// `seated` are the tickets of those who sit by this draw, in the order in which they were seated.
    pub fn draw(&mut self, number: i64, record: &DrawRecord, seated: &[Ticket]) {
        let name = format!("draw:{number}");
        let digest = |value: serde_json::Value| sha256(value.to_string());
        let terms = record.terms;
        self.set(
            format_args!("{name}/terms"),
            format_args!(
                "{} seats for {} after {}, a quorum of {}, refilled {}",
                terms.seats, record.matter, record.seated_before, terms.quorum, terms.refills
            ),
        );
        self.set(format_args!("{name}/seed"), &record.seed);
        self.set(format_args!("{name}/name_key"), &record.name_key_sha256);
        self.set(format_args!("{name}/pool"), digest(serde_json::json!(record.ranks)));
        self.set(format_args!("{name}/picks"), digest(serde_json::json!(record.picks)));
        for (turn, ticket) in (1..).zip(seated) {
            self.set(format_args!("{name}/holder:{turn}"), ticket);
        }
    }

    /// Each record in which `tables` differs from these, which are the ledger's.
    pub(super) fn differences(&self, tables: &Self) -> Vec<String> {
        let mut names: Vec<_> =
            self.0.keys().filter(|name| self.0.get(*name) != tables.0.get(*name)).collect();
        names.extend(tables.0.keys().filter(|name| !self.0.contains_key(*name)));
        let shown = |value: Option<&String>| {
            let brief = |word: &str| {
                if word.len() >= 64 {
                    word.chars().take(12).chain(['…']).collect()
                } else {
                    word.to_owned()
                }
            };
            value.map_or("nothing".into(), |value| {
                format!("`{}`", value.split(' ').map(brief).collect::<Vec<_>>().join(" "))
            })
        };
        let difference = |name: &String| {
            let place = name.replace([':', '_'], " ").replace('/', ", ");
            format!(
                "{place}: the tables have {}, and the ledger has {}",
                shown(tables.0.get(name)),
                shown(self.0.get(name))
            )
        };
        names.into_iter().map(difference).collect()
    }
}
