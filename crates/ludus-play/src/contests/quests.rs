//! Setting quests, and showing how far they have come.

use ludus_kernel::people::Person;
use ludus_kernel::{Context, Operation, Page, Paging, Record, Result, Spec, grants};
use ludus_rules::contests::{AwardStatus, Goal, Quest, may_set, require_unsuppressed};
use ludus_rules::ids::{QuestId, UserId};
use ludus_rules::people::line;
use ludus_rules::policy::Policy;
use ludus_rules::rewards::typed_lumens;
use ludus_rules::wording::count;
use ludus_rules::{Amount, Refusal, Time, Work};
use ludus_store::jobs::JobKind;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::deeds::deeds_of;
use super::find_repository;
use super::quest_results::counted_deeds;

/// As a Master, offer lumens to the first who reach a goal. You cannot win it yourself
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SetQuest {
    /// One line; it is public
    pub title: String,
    /// What is counted: `work`, verified `builds`, `reviews` of pull requests, or `days` with a change
    #[arg(long)]
    pub goal: Goal,
    /// How much of it, from now on
    #[arg(long, value_name = "N")]
    pub target: u32,
    /// Count only this imported repository
    #[arg(long = "repo", value_name = "NAME")]
    pub repository: Option<String>,
    /// Its last day, a time in UTC, or how long it lasts, such as 14d
    #[arg(long, value_name = "WHEN")]
    pub deadline: String,
    /// For each winner
    #[arg(long)]
    pub lumens: f64,
    /// How many can win [default: 1]
    #[arg(long, value_name = "N")]
    pub places: Option<u32>,
}

impl Operation for SetQuest {
    type Output = QuestView;
    const SPEC: Spec =
        Spec::command("set_quest", "/quests").denial("only a Master can set a quest");

    fn run(&self, cx: &Context) -> Result<QuestView> {
        let setter = cx.member()?;
        require_unsuppressed(&grants::track_record(cx, setter)?, cx.now)?;
        let title = line(&self.title, "title")?;
        let repository = match &self.repository {
            Some(name) => Some(find_repository(cx, name)?),
            None => None,
        };
        let mut quest = Quest {
            id: QuestId(0),
            setter_id: setter,
            title,
            goal: self.goal,
            target: self.target,
            community_id: repository,
            lumens: typed_lumens(self.lumens)?,
            places: self.places.unwrap_or(1),
            policy_snapshot_id: cx.policy_version,
            set_ts: cx.now,
            deadline_ts: Time::deadline(&self.deadline, cx.now)?,
            ended_ts: None,
        };
        may_set(&cx.policy().quests, &quest, &cx.tx.quests_set_by(setter)?)?;
        quest.id = cx.tx.create_quest(&quest)?;
        let record = Record::new("quest_set")
            .stating(&quest)
            .public()
            .hide("title", &quest.title)
            .fact("lumens", quest.lumens)
            .fact("places", quest.places)
            .fact("until", quest.deadline_ts);
        cx.record(record)?;
        cx.tx.schedule(JobKind::AdvanceQuest, quest.id.0, quest.deadline_ts)?;
        QuestView::of(cx, quest)
    }
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct QuestView {
    pub id: QuestId,
    pub title: String,
    pub setter: Person,
    pub goal: Goal,
    pub target: u32,
    /// Null for all of them.
    pub repository: Option<String>,
    pub lumens: Amount,
    pub places: u32,
    pub deadline: Time,
    /// It has a free place, and its deadline has not passed.
    pub open: bool,
    /// Its goal, deadline and reward, in plain words.
    pub terms: String,
    pub winners: Vec<Winner>,
    /// Toward the target. Null unless it is open and you could win it.
    pub your_progress: Option<Work>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Winner {
    pub person: Person,
    pub lumens: Amount,
    pub status: AwardStatus,
    pub held_until: Time,
}

impl QuestView {
    fn of(cx: &Context, quest: Quest) -> Result<Self> {
        let awards = cx.tx.awards_in(&quest.record())?;
        let file = cx.policy_at(quest.policy_snapshot_id)?;
        let open = cx.now < quest.deadline_ts && awards.len() < quest.places as usize;
        let could_win = |you: UserId| {
            open && you != quest.setter_id && awards.iter().all(|award| award.user_id != you)
        };
        let mut your_progress = None;
        if let Some(you) = cx.actor.member()
            && could_win(you)
        {
            let deeds = counted_deeds(cx, &quest)?;
            let (progress, _) = quest.progress(&file.policy, deeds_of(&deeds, you));
            your_progress = Some(progress);
        }
        let repository = match quest.community_id {
            Some(id) => Some(cx.tx.community(id)?.name),
            None => None,
        };
        let terms = terms(&quest, repository.as_deref(), &file.policy);
        let mut winners = Vec::new();
        for award in &awards {
            winners.push(Winner {
                person: Person::load(cx, award.user_id)?,
                lumens: award.lumens,
                status: award.status,
                held_until: award.held_until_ts,
            });
        }
        Ok(Self {
            id: quest.id,
            title: cx.audience(&[]).text(&quest.title),
            setter: Person::load(cx, quest.setter_id)?,
            goal: quest.goal,
            target: quest.target,
            repository,
            lumens: quest.lumens,
            places: quest.places,
            deadline: quest.deadline_ts,
            open,
            terms,
            winners,
            your_progress,
        })
    }
}

/// Says in two sentences what a quest asks for and what it pays.
fn terms(quest: &Quest, repository: Option<&str>, policy: &Policy) -> String {
    let goal = quest.goal_in_words();
    let place = repository.map(|name| format!(" in {name}")).unwrap_or_default();
    let deadline = quest.deadline_ts.minute();
    let lumens = quest.lumens;
    let is_high_stakes = lumens >= Amount::floor(policy.rewards.lumens.high_stakes);
    let multiplied = if is_high_stakes { ", times their Stellar multiplier," } else { "" };
    let winners = if quest.places == 1 {
        "member who is".into()
    } else {
        count(quest.places, "member") + " who are"
    };
    format!(
        "{goal}{place} by {deadline}. \
         It pays {lumens} lumens{multiplied} to the first {winners} Linked or above."
    )
}

/// List quests, newest first. Nobody signs up: work completes them by itself
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ListQuests {
    #[serde(flatten)]
    #[command(flatten)]
    pub paging: Paging,
}

impl Operation for ListQuests {
    type Output = Page<QuestView>;
    const SPEC: Spec = Spec::query("list_quests", "/quests");

    fn run(&self, cx: &Context) -> Result<Self::Output> {
        let [before] = self.paging.position([i64::MAX])?;
        let quests = cx.tx.quests(before, self.paging.rows_to_fetch())?;
        self.paging.page(quests, |quest| [quest.id.0], |quest| QuestView::of(cx, quest))
    }
}

/// Show a quest, its winners and your progress
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ShowQuest {
    /// The quest's number
    pub id: QuestId,
}

impl Operation for ShowQuest {
    type Output = QuestView;
    const SPEC: Spec = Spec::query("show_quest", "/quests/{id}");

    fn run(&self, cx: &Context) -> Result<QuestView> {
        let missing = || Refusal::not_found(format!("quest {}", self.id));
        let quest = cx.tx.quest(self.id)?.ok_or_else(missing)?;
        QuestView::of(cx, quest)
    }
}
