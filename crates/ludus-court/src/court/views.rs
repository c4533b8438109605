//! Disputes as people see them. It shows no ballot before the vote
//! closes, and never who sat.

use ludus_kernel::people::Person;
use ludus_kernel::{Actor, Audience, Context, Operation, Page, Paging, Resource, Result, Spec};
use ludus_rules::Time;
use ludus_rules::activity::Attribution;
use ludus_rules::court::{
    Charge, Dispute, Ending, Outcome, Panel, PanelKind, Penalty, SeatState, Stage, Status, Verdict,
};
use ludus_rules::ids::{DisputeId, PolicyVersion};
use ludus_store::court::Docket;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::evidence::{Evidence, VotingEvidence};
use super::jurors::OpenNames;
use super::panels;
use super::records::{load, resource};

/// List disputes, newest first
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListDisputes {
    /// Only those that are pending, under_review, guilty, innocent, appealed or dismissed
    #[arg(long)]
    pub status: Option<Status>,
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DisputeSummary {
    pub id: DisputeId,
    pub status: Status,
    pub charge: Charge,
    pub accused: Person,
    /// Null when it opened by itself, from a finding.
    pub accuser: Option<Person>,
    /// The contribution's title.
    pub title: String,
    pub filed_at: Time,
    /// Null while it is open.
    pub ending: Option<Ending>,
    /// Where it stands and what comes next, in plain words.
    pub next: String,
}

impl DisputeSummary {
    pub fn of(cx: &Context, dispute: &Dispute) -> Result<Self> {
        Ok(Self {
            id: dispute.id,
            status: dispute.status,
            charge: dispute.charge,
            accused: Person::load(cx, dispute.accused_id)?,
            accuser: dispute.accuser_id.map(|accuser| Person::load(cx, accuser)).transpose()?,
            title: match dispute.contribution_id {
                Some(id) => cx.audience(&[]).text(&cx.tx.contribution(id)?.title),
                None => "A juror's record".into(),
            },
            filed_at: dispute.filed_ts,
            ending: dispute.ending,
            next: what_comes_next(cx, dispute)?,
        })
    }
}

fn what_comes_next(cx: &Context, dispute: &Dispute) -> Result<String> {
    Ok(if let Some(ending) = dispute.ending {
        ending.in_words().into()
    } else if let Some(panel) = panels::sitting(cx, dispute.id)? {
        let who = if panel.kind == PanelKind::Jury { "A jury" } else { "The review group" };
        format!(
            "{who} is voting on the {}. Ballots are due by {}.",
            panel.stage,
            voting_ends(cx, &panel)?.minute()
        )
    } else if let Some(reason) = &dispute.waiting_reason {
        let until = dispute
            .waiting_ends(&cx.policy_at(dispute.policy_snapshot_id)?.policy.court)
            .unwrap_or(cx.now);
        format!("It waits for a panel, at most until {}. {reason}", until.minute())
    } else if let Some(deadline) = dispute.appeal_deadline_ts {
        let automatic = dispute.penalty_json.is_some_and(|penalty| penalty.automatic);
        let what = if automatic {
            "The penalty is automatic, and no person has judged it"
        } else {
            "The verdict is guilty"
        };
        format!("{what}. It can be appealed until {}.", deadline.minute())
    } else if let Some(deadline) = dispute.defence_deadline_ts {
        format!("The accused can answer until {}. Then a panel is drawn.", deadline.minute())
    } else {
        "The accused has not joined, so it is not public and no clock runs. They are being invited."
            .into()
    })
}

/// It does not change with who has voted, nor with a recusal before the first deadline has passed.
fn voting_ends(cx: &Context, panel: &Panel) -> Result<Time> {
    let deadlines: Vec<_> = panels::seats(cx, panel)?.iter().map(|seat| seat.deadline_ts).collect();
    let first = deadlines.iter().min().filter(|first| cx.now < **first);
    Ok(first.or(deadlines.iter().max()).copied().unwrap_or(panel.opened_ts))
}

impl Operation for ListDisputes {
    type Output = Page<DisputeSummary>;
    const SPEC: Spec = Spec::query("list_disputes", "/disputes");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let [before] = self.paging.position([i64::MAX])?;
        let docket = Docket {
            status: self.status,
            everything: cx.actor == Actor::Operator,
            viewer: cx.actor.member(),
        };
        let disputes = cx.tx.docket(&docket, before, self.paging.rows_to_fetch())?;
        self.paging.page(
            disputes,
            |dispute| [dispute.id.0],
            |dispute| DisputeSummary::of(cx, &dispute),
        )
    }
}

/// Show a dispute with its evidence and timeline
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowDispute {
    /// The dispute's number
    pub id: DisputeId,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DisputeView {
    #[serde(flatten)]
    pub summary: DisputeSummary,
    pub policy_version: PolicyVersion,
    pub statement: Statement,
    pub defence: Option<Statement>,
    pub defence_deadline: Option<Time>,
    pub waiting_reason: Option<String>,
    pub draw: DrawView,
    pub panels: Vec<PanelView>,
    pub penalty: Option<Penalty>,
    /// False again once a penalty is lifted.
    pub penalty_applied: bool,
    pub appeal_deadline: Option<Time>,
    pub appeal: Option<Statement>,
    pub timeline: Vec<TimelineEvent>,
    /// Null when it is about how a juror has voted.
    pub evidence: Option<Evidence>,
    /// Null when it is about a contribution.
    pub voting_evidence: Option<VotingEvidence>,
    pub you: Abilities,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Statement {
    pub at: Time,
    pub text: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct TimelineEvent {
    pub at: Time,
    pub text: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PanelView {
    pub stage: Stage,
    pub kind: PanelKind,
    pub seats: u32,
    /// The review group's past collaboration with the parties.
    pub disclosure: Option<String>,
    pub opened_at: Time,
    pub closed_at: Option<Time>,
    pub outcome: Option<Outcome>,
    /// Null until the vote closes.
    pub ballots: Option<Vec<BallotView>>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct BallotView {
    pub seat: u32,
    /// Null for a seat that cast none.
    pub verdict: Option<Verdict>,
    pub rationale: Option<String>,
    /// The seat's first holder recused or stayed silent.
    pub replaced: bool,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct DrawView {
    /// Committed to at filing.
    pub secret_sha256: String,
    /// Null until the dispute ends.
    pub secret: Option<String>,
    /// The SHA-256 of each text that a party added.
    pub nonces: Vec<String>,
    /// How many Masters the trial's pool holds.
    pub pool: usize,
}

/// What the person asking can do now.
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct Abilities {
    pub can_defend: bool,
    pub can_disown: bool,
    pub can_appeal: bool,
    pub can_withdraw: bool,
    pub can_add_nonce: bool,
    pub can_open_names: bool,
    /// Set while your ballot is awaited.
    pub vote_by: Option<Time>,
    pub has_voted: bool,
}

impl Operation for ShowDispute {
    type Output = DisputeView;
    const SPEC: Spec = Spec::query("show_dispute", "/disputes/{id}");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, self.id)
    }

    fn run(&self, cx: &Context) -> Result<DisputeView> {
        DisputeView::load(cx, self.id)
    }
}

/// Whether the actor, if they are a party, may still add their nonce.
pub(super) fn may_add_nonce(cx: &Context, dispute: &Dispute) -> Result<()> {
    let nonces = cx.tx.nonces(dispute.id)?;
    let has_added = nonces.iter().any(|(party, _)| cx.actor.member() == Some(*party));
    Ok(dispute.may_add_nonce(cx.tx.panels(dispute.id)?.len(), has_added)?)
}

impl DisputeView {
    pub fn load(cx: &Context, id: DisputeId) -> Result<Self> {
        let dispute = load(cx, id)?;
        let seats = cx.tx.seats(id)?;
        let panels = cx.tx.panels(id)?;
        let insiders: Vec<_> = seats
            .iter()
            .map(|seat| seat.user_id)
            .chain(dispute.notice_ts.map_or(vec![], |_| dispute.parties()))
            .collect();
        let audience = cx.audience(&insiders);
        let statement = |at, text: &str| Statement { at, text: audience.text(text) };
        let evidence =
            dispute.contribution_id.map(|_| cx.tx.evidence::<Evidence>(id)).transpose()?;
        let evidence = evidence.map(|evidence| evidence.shown_to(audience));

        let is = |user| cx.actor == Actor::Member(user);
        let own_seat = |state| seats.iter().find(|seat| is(seat.user_id) && seat.state == state);
        let reward = evidence.as_ref().map(|evidence| cx.tx.reward(evidence.reward)).transpose()?;
        let claimed =
            reward.flatten().is_some_and(|reward| reward.attribution == Attribution::Claimed);
        let you = Abilities {
            can_defend: is(dispute.accused_id) && dispute.may_defend(cx.now).is_ok(),
            can_disown: is(dispute.accused_id) && dispute.is_open() && claimed,
            can_appeal: is(dispute.accused_id) && dispute.may_appeal(cx.now).is_ok(),
            can_withdraw: dispute.accuser_id.is_some_and(is)
                && dispute.may_withdraw(panels.len()).is_ok(),
            can_add_nonce: dispute.parties().into_iter().any(is)
                && may_add_nonce(cx, &dispute).is_ok(),
            can_open_names: !dispute.is_open()
                && cx.may(OpenNames::SPEC.action, &resource(cx, id)?)?,
            vote_by: own_seat(SeatState::Seated).map(|seat| seat.deadline_ts),
            has_voted: own_seat(SeatState::Voted).is_some(),
        };
        Ok(Self {
            summary: DisputeSummary::of(cx, &dispute)?,
            policy_version: dispute.policy_snapshot_id,
            statement: statement(dispute.filed_ts, &dispute.statement),
            defence: dispute
                .defence_ts
                .zip(dispute.defence.as_deref())
                .map(|(at, text)| statement(at, text)),
            defence_deadline: dispute.defence_deadline_ts,
            draw: DrawView {
                secret_sha256: ludus_ledger::sha256(&dispute.draw_secret),
                secret: dispute.ending.map(|_| dispute.draw_secret),
                nonces: super::records::nonces(cx, id)?,
                pool: cx.tx.pool(id, Stage::Trial)?.len(),
            },
            waiting_reason: dispute.waiting_reason,
            panels: panels
                .iter()
                .map(|panel| PanelView::of(cx, panel, audience))
                .collect::<Result<_>>()?,
            penalty: dispute.penalty_json,
            penalty_applied: dispute.penalty_applied,
            appeal_deadline: dispute.appeal_deadline_ts,
            appeal: cx.tx.appeal(id)?.map(|appeal| statement(appeal.filed_ts, &appeal.statement)),
            timeline: cx
                .tx
                .timeline(id)?
                .into_iter()
                .map(|(at, text)| TimelineEvent { at, text })
                .collect(),
            voting_evidence: evidence.is_none().then(|| cx.tx.evidence(id)).transpose()?,
            evidence,
            you,
        })
    }
}

impl PanelView {
    fn of(cx: &Context, panel: &Panel, audience: Audience) -> Result<Self> {
        let by_seat = || -> Result<Vec<BallotView>> {
            let seats = panels::seats(cx, panel)?;
            let ballots = cx.tx.ballots(panel.id)?;
            let view = |number| {
                let ballot = ballots.iter().find(|ballot| ballot.seat == number);
                BallotView {
                    seat: number,
                    verdict: ballot.map(|ballot| ballot.verdict),
                    rationale: ballot.map(|ballot| audience.text(&ballot.rationale)),
                    replaced: seats.iter().any(|seat| seat.seat == number && seat.replacement),
                }
            };
            Ok((1..=panel.seats).map(view).collect())
        };
        let disclosure = format!(
            "Of the {} asked from the review group, {} recently shared work with a party. That does not disqualify them.",
            panel.seats, panel.collaborators,
        );
        Ok(Self {
            stage: panel.stage,
            kind: panel.kind,
            seats: panel.seats,
            disclosure: (panel.collaborators > 0).then_some(disclosure),
            opened_at: panel.opened_ts,
            closed_at: panel.closed_ts,
            outcome: panel.outcome,
            ballots: panel.closed_ts.map(|_| by_seat()).transpose()?,
        })
    }
}
