//! Finds who has completed a quest, holds their prize, and pays it if their work still stands.

use std::collections::BTreeSet;

use ludus_kernel::{Context, Record, Result};
use ludus_rules::Duration;
use ludus_rules::contests::{AwardStatus, Deed, Quest};
use ludus_rules::ids::QuestId;
use ludus_rules::people::Tier;
use ludus_rules::policy::Policy;
use ludus_rules::stellar::high_stakes_multiplier;
use ludus_store::jobs::JobKind;

use super::awards::Contest;
use super::deeds::{Window, deeds, deeds_of, is_contested, is_disqualified};

/// The work that counts toward a quest. A contribution that its setter had a hand in counts for nobody.
pub(super) fn counted_deeds(cx: &Context, quest: &Quest) -> Result<Vec<Deed>> {
    let grace = cx.policy_at(quest.policy_snapshot_id)?.policy.contests.import_grace;
    let window =
        Window { from: quest.set_ts, to: quest.deadline_ts, seen_by: quest.deadline_ts + grace };
    let mut deeds = deeds(cx, quest.community_id.as_slice(), window)?;
    let setters: BTreeSet<_> = deeds
        .iter()
        .filter(|deed| deed.user_id == quest.setter_id)
        .map(|deed| deed.contribution_id)
        .collect();
    deeds.retain(|deed| !setters.contains(&deed.contribution_id));
    Ok(deeds)
}

/// What is needed to decide who wins one quest.
struct Judging<'a> {
    cx: &'a Context<'a>,
    quest: &'a Quest,
    policy: &'a Policy,
    contest: Contest,
    deeds: Vec<Deed>,
}

/// Settles the prizes that are due and fills the free places. Then it schedules its next look, or ends the quest.
pub fn advance_quest(cx: &Context, id: QuestId) -> Result<()> {
    cx.tx.finish_job(JobKind::AdvanceQuest, id.0)?;
    let Some(quest) = cx.tx.quest(id)?.filter(|quest| quest.ended_ts.is_none()) else {
        return Ok(());
    };
    let file = cx.policy_at(quest.policy_snapshot_id)?;
    let contest = Contest {
        record: quest.record(),
        name: format!("quest {id}"),
        page: format!("/quests/{id}"),
    };
    let judging = Judging {
        cx,
        quest: &quest,
        policy: &file.policy,
        contest,
        deeds: counted_deeds(cx, &quest)?,
    };
    judging.settle_held()?;
    judging.fill_places()?;

    let awards = cx.tx.awards_in(&quest.record())?;
    let closes = quest.deadline_ts + file.policy.contests.import_grace;
    let mut next_looks = Vec::new();
    for award in awards.iter().filter(|award| award.status == AwardStatus::Held) {
        if cx.now < award.held_until_ts {
            next_looks.push(award.held_until_ts);
        } else {
            // It is contested, and nobody knows for how long.
            next_looks.push(cx.now + Duration::days(1));
        }
    }
    if cx.now < closes && awards.len() < quest.places as usize {
        next_looks.push(closes);
    }
    if let Some(next) = next_looks.into_iter().min() {
        return Ok(cx.tx.schedule(JobKind::AdvanceQuest, id.0, next)?);
    }
    let quest = Quest { ended_ts: Some(cx.now), ..quest };
    cx.tx.save_quest(&quest)?;
    cx.record(Record::new("quest_ended").stating(&quest).public().fact("winners", awards.len()))
}

impl Judging<'_> {
    /// The deed with which one person's work reached the goal, if it has.
    fn finishing_deed<'d>(&self, own: &'d [Deed]) -> Option<&'d Deed> {
        let (_, deed) = self.quest.progress(self.policy, own);
        deed
    }

    /// Pays or voids each held prize whose time for challenges is over, and which nothing contests.
    fn settle_held(&self) -> Result<()> {
        let cx = self.cx;
        for award in cx.tx.awards_in(&self.contest.record)? {
            let person = award.user_id;
            let own = deeds_of(&self.deeds, person);
            let is_due = award.status == AwardStatus::Held && cx.now >= award.held_until_ts;
            if !is_due || is_contested(cx, person, own, award.held_until_ts)? {
                continue;
            }
            if is_disqualified(cx, person, own)? {
                self.contest.void(cx, award, "A final guilty verdict disqualifies you.")?;
            } else if self.finishing_deed(own).is_none() {
                let why = "Some of the work was undone, disowned or is held, \
               and the rest does not reach the goal. That is no penalty.";
                self.contest.void(cx, award, why)?;
            } else {
                self.contest.pay(cx, award)?;
            }
        }
        Ok(())
    }

    /// Gives the free places to those who have reached the goal, in the order in which they reached it.
    fn fill_places(&self) -> Result<()> {
        let cx = self.cx;
        let mut winners: Vec<_> =
            cx.tx.awards_in(&self.contest.record)?.iter().map(|award| award.user_id).collect();
        let people = self.deeds.chunk_by(|a, b| a.user_id == b.user_id);
        let mut finishes: Vec<_> = people.filter_map(|own| self.finishing_deed(own)).collect();
        finishes.sort_by_key(|deed| (deed.seen_ts, deed.counted_ts, deed.contribution_id));
        for person in finishes.iter().map(|deed| deed.user_id) {
            if winners.len() >= self.quest.places as usize {
                break;
            }
            let profile = cx.tx.profile(person)?;
            let gifts = cx.tx.transfers_sent(person, self.quest.set_ts)?;
            let has_paid_setter =
                gifts.iter().any(|gift| gift.recipient_id == self.quest.setter_id);
            if winners.contains(&person)
                || has_paid_setter
                || profile.trust_tier < Tier::Linked
                || is_disqualified(cx, person, deeds_of(&self.deeds, person))?
            {
                continue;
            }
            let times = high_stakes_multiplier(self.policy, self.quest.lumens, profile.stellar);
            let until = cx.now + self.policy.contests.challenge_period;
            self.contest.hold(cx, person, self.quest.lumens, times, until)?;
            winners.push(person);
        }
        Ok(())
    }
}
