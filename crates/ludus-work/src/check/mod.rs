//! Judges one change by the same rules as an import, with or without a community.

mod copies;
mod gate;
mod markdown;
mod notes;
mod subject;
mod vouch;

pub use gate::Gate;
pub use markdown::{escaped, figures, headline, markdown, title};
pub use notes::{limits, sections};
pub use subject::Change;
pub use vouch::Vouch;

use ludus_kernel::{Actor, Context, Kernel, Result};
use ludus_rules::malice::{find_bursts, spam_score};
use ludus_rules::named_enum;
use ludus_rules::policy::Policy;
use ludus_rules::quality::{Habits, assess};
use ludus_rules::queue::Risk;
use ludus_rules::wording::list;
use ludus_rules::work::Weight;
use ludus_signals::review::Survey;
use ludus_signals::work::weigh;
use serde::Serialize;

use crate::malice::{CopiedCode, Reference};
use crate::queue::Neighbourhood;
use subject::Subject;

named_enum! {
    pub enum Judgement {
        Ok = "ok",
        LowQuality = "low_quality",
        Suspect = "suspect",
    }
}

pub struct CheckRequest {
    pub change: Change,
    /// In place of the community's, or of the default one.
    pub policy: Option<Policy>,
    pub corpora: Vec<Reference>,
    /// Addresses of the change's authors, besides those that it names itself.
    pub authors: Vec<String>,
    /// A VOUCHED.td, in place of the one on the base branch.
    pub vouched: Option<String>,
}

#[derive(Debug, Serialize)]
pub struct Check {
    pub verdict: Judgement,
    #[serde(flatten)]
    pub weight: Weight,
    pub file_types: Vec<FileType>,
    /// Orders changes for a maintainer's attention. It has no part in the verdict.
    pub spam_score: f64,
    pub malice_score: f64,
    pub reasons: Vec<String>,
    pub hints: Vec<String>,
    pub copies: Vec<CopiedCode>,
    /// What VOUCHED.td says of the author.
    pub vouch: Option<Vouch>,
    /// Notes for a reviewer. They have no part in the verdict.
    pub risks: Vec<Risk>,
    #[serde(flatten)]
    pub neighbourhood: Neighbourhood,
    /// Those that call for a reviewer's knowledge.
    #[serde(skip)]
    pub paths: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct FileType {
    pub language: &'static str,
    pub files: u64,
    pub lines_changed: u64,
}

impl CheckRequest {
    /// With a community, its policy, corpora and repositories are used too. Nothing is written to it.
    pub fn run(self, community: Option<&Kernel>) -> Result<Check> {
        match community {
            Some(kernel) => kernel.read(Actor::Operator, |cx| self.judge(Some(cx))),
            None => self.judge(None),
        }
    }

    fn judge(self, cx: Option<&Context>) -> Result<Check> {
        let policy = &self.policy.or_else(|| cx.map(|cx| cx.policy().clone())).unwrap_or_default();
        let repository = self.change.repository()?;
        let subject = Subject::read(&self.change, repository.as_ref(), &self.authors, policy)?;
        let weighing = weigh(&subject.files, &policy.work);
        let traits = weighing.traits();

        // Reading the project takes longer than all the rest, and a small change has no need of it.
        let habits_matter = traits.brings.logic.value() >= policy.quality.substantial_logic
            || traits.brings.poor_patterns > 0;
        let project =
            if habits_matter { subject.project_habits(policy)? } else { Habits::default() };
        let assessment = assess(&policy.quality, &traits, &traits.brings, &project);

        let copies = copies::find(cx, self.corpora, &policy.malice, &subject, weighing.prints())?;
        let bursts = find_bursts(&policy.malice.bursts, &subject.events);
        let malice_score = bursts
            .iter()
            .map(|burst| burst.score)
            .fold(CopiedCode::score(&policy.malice, &copies), f64::max);
        let messages: Vec<_> = subject.messages.iter().map(String::as_str).collect();
        let (spam_score, signs) = spam_score(&weighing.weight, &weighing.appearance(&messages));

        let mut reasons: Vec<_> = copies
            .iter()
            .map(CopiedCode::in_words)
            .chain(bursts.into_iter().flat_map(|burst| burst.reasons))
            .collect();
        reasons.extend(weighing.weight.reasons());
        if weighing.weight.prose.value() > policy.rewards.daily_prose {
            reasons.push(format!(
                "Of that, {} is prose, stylesheets or settings, of which one day pays for {}.",
                weighing.weight.prose, policy.rewards.daily_prose
            ));
        }
        if weighing.weight.bulk.value() > policy.rewards.daily_bulk {
            reasons.push(format!(
                "Of the work, {} is data or removal, of which one day pays for {}.",
                weighing.weight.bulk, policy.rewards.daily_bulk
            ));
        }
        if subject.files.is_empty() {
            reasons.push("The spam score is raised because it is empty. In a range, the older commit comes first.".into());
        } else if !signs.is_empty() {
            let signs: Vec<_> = signs.into_iter().map(str::to_owned).collect();
            reasons.push(format!("The spam score is raised because {}.", list(&signs)));
        }
        let vouch = Vouch::of(self.vouched, &subject, &self.authors, &mut reasons);
        let file_type =
            |(language, files, lines_changed)| FileType { language, files, lines_changed };
        let verdict = if malice_score >= policy.malice.flag_score {
            Judgement::Suspect
        } else if assessment.low_quality {
            Judgement::LowQuality
        } else {
            Judgement::Ok
        };
        let survey = Survey::of(&subject.files, &[]);
        let neighbourhood = match &repository {
            Some(repository) if self.change.is_offered(subject.range.as_ref()) => {
                let offer = subject.as_offer(&survey);
                Neighbourhood::in_clone(cx, &policy.queue, repository.location(), &offer)?
            }
            _ => Neighbourhood::default(),
        };
        Ok(Check {
            risks: survey.risks,
            paths: survey.paths,
            neighbourhood,
            verdict,
            file_types: weighing.languages().into_iter().map(file_type).collect(),
            weight: weighing.weight,
            spam_score,
            malice_score,
            reasons,
            hints: assessment.hints,
            copies,
            vouch,
        })
    }
}
