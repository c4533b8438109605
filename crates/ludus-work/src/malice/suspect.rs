//! The change whose code is being looked up, and which of the library's documents can be its source.

use ludus_kernel::{Context, Result};
use ludus_rules::Time;
use ludus_rules::ids::{CommunityId, ContributionId};
use ludus_rules::malice::{Landing, Priority, Proposal, priority};
use ludus_rules::policy::Malice;
use ludus_signals::copying::{Match, Standing};

use super::library::{Document, Library, Shelf};

/// Less than this share of `copied_lines` is not worth a mention.
const WORTH_MENTIONING: f64 = 0.5;

pub(crate) struct Suspect<'a> {
    pub(crate) project: Option<CommunityId>,
    /// None if it has not been imported.
    pub(crate) contribution: Option<ContributionId>,
    pub(crate) at: Time,
    pub(crate) authors: &'a [String],
    /// The pull request that it is, for one that has not been imported.
    pub(crate) pull: Option<u64>,
}

/// When a change appeared, as far as Ludus can know.
struct Appearance {
    /// It was not public before this.
    not_before: Time,
    seen: Time,
    dated: Time,
    number: Option<u64>,
    drafts: Vec<Proposal>,
}

impl Suspect<'_> {
    /// The source that most of `prints` are from. For unmerged work, also what shows that it came first.
    pub(super) fn best_match(
        &self,
        cx: Option<&Context>,
        library: &Library,
        policy: &Malice,
        prints: &[u32],
    ) -> Result<Option<(Match, Option<Priority>)>> {
        let find = |standing: &dyn Fn(&Document) -> Standing| {
            let matches =
                library.index.find(prints, |document| standing(&library.documents[document]));
            matches
                .into_iter()
                .next()
                .filter(|found| found.lines >= WORTH_MENTIONING * policy.copied_lines)
        };
        // Most code matches nothing, which is settled before anything is asked about its past.
        if find(&|document| self.standing(document, None)).is_none() {
            return Ok(None);
        }
        let appearance = self.appearance(cx, library, prints)?;
        let proven = |document: &Document, rival| match self.standing(document, rival) {
            Standing::Source(_)
                if document.proposal.is_some()
                    && self.priority_of(document, &appearance).is_none() =>
            {
                Standing::Irrelevant
            }
            standing => standing,
        };
        let Some(first) = find(&|document| proven(document, None)) else { return Ok(None) };
        let best = match library.documents[first.documents[0]].at {
            Some(published) => find(&|document| proven(document, Some(published))),
            None => Some(first),
        };
        Ok(best.map(|found| {
            let priority = self.priority_of(&library.documents[found.documents[0]], &appearance);
            (found, priority)
        }))
    }

    fn wrote(&self, document: &Document) -> bool {
        document.authors.iter().any(|author| self.authors.contains(author))
    }

    /// What a match with `document` would mean for this change. The author's own unmerged work proves only that
    /// they had the code by then, so it excuses nothing but what others published after `rival`.
    fn standing(&self, document: &Document, rival: Option<Time>) -> Standing {
        let precedes = |id| self.contribution.is_none_or(|own| id < own);
        match document.shelf {
            Shelf::Merged(project, id) if Some(project) == self.project => {
                if precedes(id) {
                    Standing::Own
                } else {
                    Standing::Irrelevant
                }
            }
            Shelf::Merged(_, id) if document.at == Some(self.at) && !precedes(id) => {
                Standing::Irrelevant
            }
            _ if document.at > Some(self.at) => Standing::Irrelevant,
            _ if !self.wrote(document) => Standing::Source(document.source),
            _ if document.label.is_none() || document.at <= rival => Standing::Own,
            _ => Standing::Irrelevant,
        }
    }

    fn priority_of(&self, source: &Document, own: &Appearance) -> Option<Priority> {
        let (proposal, seen_after) = source.proposal?;
        let was_absent =
            proposal.seen <= own.not_before && self.contribution.is_none_or(|own| own > seen_after);
        let landing =
            Landing { seen: own.seen, dated: own.dated, number: own.number, drafts: &own.drafts };
        // Another project's pull requests are numbered apart.
        let is_same_project = self.project.is_none() || source.project == self.project;
        let number = proposal.number.filter(|_| is_same_project);
        priority(Proposal { number, ..proposal }, &landing, was_absent)
    }

    fn appearance(
        &self,
        cx: Option<&Context>,
        library: &Library,
        prints: &[u32],
    ) -> Result<Appearance> {
        let as_draft = |number: usize| {
            let document = &library.documents[number];
            let is_draft = document.proposal.is_some() && self.wrote(document);
            if is_draft { Standing::Source(document.source) } else { Standing::Irrelevant }
        };
        let drafts =
            library.index.find(prints, as_draft).into_iter().flat_map(|found| found.documents);
        let drafts =
            drafts.filter_map(|number| Some(library.documents[number].proposal?.0)).collect();
        let unimported = Appearance {
            not_before: self.at,
            seen: self.at,
            dated: self.at,
            number: self.pull,
            drafts,
        };
        let Some((cx, id)) = cx.zip(self.contribution) else { return Ok(unimported) };

        let contribution = cx.tx.contribution(id)?;
        let pull = cx.tx.topic_paid_as(id)?.or(cx.tx.landing(id)?);
        // A pull request's code is there for anyone to copy from the day that it is opened.
        let opened = pull.as_ref().and_then(|pull| pull.facts_json.opened);
        let seen = cx.tx.rewards_for(id)?.iter().map(|reward| reward.seen_ts).min();
        Ok(Appearance {
            not_before: opened.map_or(self.at, |opened| opened.min(self.at)),
            seen: seen.unwrap_or(self.at),
            dated: contribution.at_ts,
            number: pull.map(|pull| pull.number.unsigned_abs()).or(contribution.pull_number),
            ..unimported
        })
    }
}
