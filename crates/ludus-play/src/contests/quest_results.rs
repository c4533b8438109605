//! Finds who has completed a quest, holds their prize, and pays it if their work still stands.

use std::collections::BTreeSet;

use ludus_kernel::{Context, Record, Result};
use ludus_rules::Duration;
use ludus_rules::contests::{AwardStatus, Deed, Quest};
use ludus_rules::ids::{QuestId, UserId};
use ludus_rules::people::Tier;
use ludus_rules::policy::Policy;
use ludus_rules::stellar::high_stakes_multiplier;
use ludus_store::jobs::JobKind;

use super::awards::Contest;
use super::{deeds, is_contested, is_disqualified};

/// Nothing that its setter had a hand in counts, for anybody.
pub(super) fn counted_deeds(cx: &Context, quest: &Quest) -> Result<Vec<Deed>> {
    let grace = cx.policy_at(quest.policy_snapshot_id)?.policy.contests.import_grace;
    let mut deeds = deeds(
        cx,
        quest.community_id.as_slice(),
        [quest.set_ts, quest.deadline_ts, quest.deadline_ts + grace],
    )?;
    let setters: BTreeSet<_> = deeds
        .iter()
        .filter(|deed| deed.user_id == quest.setter_id)
        .map(|deed| deed.contribution_id)
        .collect();
    deeds.retain(|deed| !setters.contains(&deed.contribution_id));
    Ok(deeds)
}

struct Judging<'a> {
    cx: &'a Context<'a>,
    quest: &'a Quest,
    policy: &'a Policy,
    contest: Contest,
    deeds: Vec<Deed>,
}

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
    let held = awards.iter().filter(|award| award.status == AwardStatus::Held);
    let releases = held.map(|award| {
        if cx.now < award.held_until_ts { award.held_until_ts } else { cx.now + Duration::days(1) }
    });
    let has_room = cx.now < closes && awards.len() < quest.places as usize;
    if let Some(next) = releases.chain(has_room.then_some(closes)).min() {
        return Ok(cx.tx.schedule(JobKind::AdvanceQuest, id.0, next)?);
    }
    let quest = Quest { ended_ts: Some(cx.now), ..quest };
    cx.tx.save_quest(&quest)?;
    cx.record(Record::new("quest_ended").stating(&quest).public().fact("winners", awards.len()))
}

impl Judging<'_> {
    fn own(&self, person: UserId) -> &[Deed] {
        let [first, end] = [person, UserId(person.0 + 1)]
            .map(|bound| self.deeds.partition_point(|deed| deed.user_id < bound));
        &self.deeds[first..end]
    }

    fn settle_held(&self) -> Result<()> {
        let cx = self.cx;
        for award in cx.tx.awards_in(&self.contest.record)? {
            let person = award.user_id;
            let own = self.own(award.user_id);
            let deeds = Vec::from_iter(own);
            if award.status != AwardStatus::Held
                || cx.now < award.held_until_ts
                || is_contested(cx, person, &deeds, award.held_until_ts)?
            {
                continue;
            }
            if is_disqualified(cx, person, &deeds)? {
                self.contest.void(cx, award, "A final guilty verdict disqualifies you.")?;
            } else if self.quest.progress(self.policy, own).1.is_none() {
                self.contest.void(cx, award, "Some of the work was undone, disowned or is held, and the rest does not reach the goal. That is no penalty.")?;
            } else {
                self.contest.pay(cx, award)?;
            }
        }
        Ok(())
    }

    /// In the order in which they reached the goal.
    fn fill_places(&self) -> Result<()> {
        let cx = self.cx;
        let mut winners: Vec<_> =
            cx.tx.awards_in(&self.contest.record)?.iter().map(|award| award.user_id).collect();
        let people = self.deeds.chunk_by(|a, b| a.user_id == b.user_id);
        let mut finishes: Vec<_> =
            people.filter_map(|own| self.quest.progress(self.policy, own).1).collect();
        finishes.sort_by_key(|deed| (deed.seen_ts, deed.counted_ts, deed.contribution_id));
        for person in finishes.iter().map(|deed| deed.user_id) {
            if winners.len() >= self.quest.places as usize {
                break;
            }
            let profile = cx.tx.profile(person)?;
            let has_paid_setter = cx
                .tx
                .transfers_sent(person, self.quest.set_ts)?
                .iter()
                .any(|gift| gift.recipient_id == self.quest.setter_id);
            if winners.contains(&person)
                || has_paid_setter
                || profile.trust_tier < Tier::Linked
                || is_disqualified(cx, person, &Vec::from_iter(self.own(person)))?
            {
                continue;
            }
            let times = high_stakes_multiplier(self.policy, self.quest.lumens, profile.stellar);
            self.contest.hold(
                cx,
                person,
                (self.quest.lumens, times),
                cx.now + self.policy.contests.challenge_period,
            )?;
            winners.push(person);
        }
        Ok(())
    }
}
