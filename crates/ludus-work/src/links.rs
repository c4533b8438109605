//! Suggests git accounts that are probably one person's. Only the operator links them.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use ludus_kernel::people::{self, find_account};
use ludus_kernel::{Context, Done, Operation, Record, Result, Spec};
use ludus_rules::ids::{IdentityId, UserId};
use ludus_rules::people::{PersonKind, Provider};
use ludus_rules::{Amount, Duration, Refusal};
use ludus_signals::namesakes;
use ludus_store::people::{Identity, Profile};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Propose git accounts that are probably one person; nothing is linked
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema)]
pub struct SuggestLinks {}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct SuggestedLink {
    /// The account to keep: a member's, or else the one with more XP.
    pub a: String,
    /// The account that would be linked to it.
    pub b: String,
    pub score: f64,
    pub reasons: Vec<String>,
    pub a_name: String,
    pub b_name: String,
    pub a_xp: Amount,
    pub b_xp: Amount,
    /// The better of their two places in the standings.
    pub rank: u64,
}

/// A git account, with its holder.
struct Candidate {
    account: Identity,
    /// The name on its commits.
    name: String,
    holder: Profile,
    rank: u64,
}

/// Of each account among the candidates.
type Positions = HashMap<IdentityId, usize>;

impl Operation for SuggestLinks {
    type Output = Vec<SuggestedLink>;
    const SPEC: Spec = Spec::query("suggest_links", "/links/suggestions").for_operator();

    /// The best-placed people first.
    fn run(&self, cx: &Context) -> Result<Vec<SuggestedLink>> {
        let candidates = candidates(cx)?;
        let as_account = |one: &Candidate| namesakes::Account {
            name: one.name.clone(),
            address: one.account.name.clone(),
        };
        let accounts: Vec<_> = candidates.iter().map(as_account).collect();
        let positions: Positions =
            (0..).zip(&candidates).map(|(position, one)| (one.account.id, position)).collect();
        let meetings = namesakes::Meetings {
            merged_together: merged_together(cx, &positions)?,
            in_one_sitting: in_one_sitting(cx, &positions)?,
        };
        let mut found = namesakes::find(&accounts, &meetings);
        found.sort_by(|a, b| b.score.total_cmp(&a.score));

        let ordered = |(a, b): (UserId, UserId)| (a.min(b), a.max(b));
        let mut settled: HashSet<_> = cx.tx.people_kept_apart()?.into_iter().map(ordered).collect();
        let mut suggestions = Vec::new();
        for likeness in found {
            let mut pair = [likeness.pair.0, likeness.pair.1].map(|position| &candidates[position]);
            pair.sort_by_key(|one| (one.holder.joined_ts.is_none(), one.rank));
            let [a, b] = pair;
            let can_be_linked =
                a.holder.user_id != b.holder.user_id && b.holder.joined_ts.is_none();
            // Of two people with several accounts each, the likeliest pair speaks for all.
            if can_be_linked && settled.insert(ordered((a.holder.user_id, b.holder.user_id))) {
                suggestions.push((b.rank, suggestion(a, b, likeness)));
            }
        }
        suggestions.sort_by_key(|(other_rank, suggestion)| (suggestion.rank, *other_rank));
        Ok(suggestions.into_iter().map(|(_, suggestion)| suggestion).collect())
    }
}

fn suggestion(a: &Candidate, b: &Candidate, likeness: namesakes::Likeness) -> SuggestedLink {
    SuggestedLink {
        a: a.account.handle().to_string(),
        b: b.account.handle().to_string(),
        score: likeness.score,
        reasons: likeness.reasons,
        a_name: a.name.clone(),
        b_name: b.name.clone(),
        a_xp: a.holder.xp,
        b_xp: b.holder.xp,
        rank: a.rank.min(b.rank),
    }
}

/// The git accounts of everyone who has contributed, and is neither a bot nor erased.
fn candidates(cx: &Context) -> Result<Vec<Candidate>> {
    let profiles = cx.tx.contributors_by_xp()?;
    let holders: HashMap<_, _> =
        (1..).zip(&profiles).map(|(rank, holder)| (holder.user_id, (rank, holder))).collect();
    let former_names: HashMap<_, _> = cx.tx.former_names()?.into_iter().collect();
    let candidate = |account: Identity| {
        let (rank, holder) = *holders.get(&account.user_id)?;
        let name = former_names.get(&account.id).unwrap_or(&holder.display_name).clone();
        let counts = account.provider == Provider::Git
            && holder.kind == PersonKind::Person
            && !name.is_empty();
        counts.then(|| Candidate { account, name, holder: holder.clone(), rank })
    };
    Ok(cx.tx.contributors_identities()?.into_iter().filter_map(candidate).collect())
}

/// The pairs of candidates who are the only two authors in some merge.
fn merged_together(cx: &Context, positions: &Positions) -> Result<BTreeSet<(usize, usize)>> {
    let mut authors: BTreeMap<String, BTreeSet<usize>> = BTreeMap::new();
    for merged in cx.tx.merged_commits()? {
        authors.entry(merged.merge_commit).or_default().extend(positions.get(&merged.author));
    }
    let pair = |authors: BTreeSet<usize>| {
        Some((*authors.first()?, *authors.last()?)).filter(|_| authors.len() == 2)
    };
    Ok(authors.into_values().filter_map(pair).collect())
}

/// The pairs in which one candidate has committed only within hours of the other, as from a second computer.
fn in_one_sitting(cx: &Context, positions: &Positions) -> Result<BTreeSet<(usize, usize)>> {
    const SITTING: Duration = Duration::hours(2);
    /// An import of old work may have thousands of commits in one minute.
    const MOST_NEIGHBOURS: usize = 50;
    let dated = cx.tx.commit_dates()?.into_iter();
    let commits: Vec<_> =
        dated.filter_map(|(account, at)| Some((*positions.get(&account)?, at))).collect();
    let mut always_near: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
    for (place, (author, at)) in commits.iter().enumerate() {
        let around =
            commits.iter().skip(place.saturating_sub(MOST_NEIGHBOURS)).take(2 * MOST_NEIGHBOURS);
        let near = around.filter(|(other, then)| {
            other != author && (*at - SITTING..=*at + SITTING).contains(then)
        });
        let near: BTreeSet<_> = near.map(|(other, _)| *other).collect();
        always_near.entry(*author).and_modify(|so_far| *so_far = &*so_far & &near).or_insert(near);
    }
    let pairs = |(one, others): (usize, BTreeSet<usize>)| {
        others.into_iter().map(move |other| (one.min(other), one.max(other)))
    };
    Ok(always_near.into_iter().flat_map(pairs).collect())
}

/// The suggestions as lines for `.mailmap`, each under a comment with its reasons.
pub fn mailmap(suggestions: &[SuggestedLink]) -> String {
    // Git follows no chains, so each address must lead straight to the one that is kept.
    let mut kept_for: HashMap<&str, &SuggestedLink> = HashMap::new();
    let mut linked = Vec::new();
    for suggestion in suggestions {
        if !kept_for.contains_key(&*suggestion.b) {
            kept_for.insert(&suggestion.b, suggestion);
            linked.push(suggestion);
        }
    }
    let signature = |name: &str| name.replace(['<', '>', '#'], "");
    let address = |handle: &str| signature(handle.trim_start_matches("git:"));
    let has_address =
        |handle: &str, name: &str| handle.contains('@') || address(handle) != name.to_lowercase();
    let mut text = String::new();
    for suggestion in linked {
        let chain = std::iter::successors(Some(suggestion), |step| kept_for.get(&*step.a).copied());
        let last = chain.take(suggestions.len()).last().unwrap_or(suggestion);
        text += &format!("# {:.2}: {}\n", suggestion.score, suggestion.reasons.join(" "));
        // An account that goes by its name has no address of its own to be mapped from or to.
        if has_address(&suggestion.b, &suggestion.b_name) && has_address(&last.a, &last.a_name) {
            text += &format!(
                "{} <{}> <{}>\n",
                signature(&last.a_name),
                address(&last.a),
                address(&suggestion.b)
            );
        } else {
            text += &format!(
                "# {} and {} can be joined only with `ludus members link`.\n",
                suggestion.b, last.a
            );
        }
    }
    text
}

/// Say that two accounts are different people, so that they are not suggested again
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct DismissLink {
    /// One account, such as git:ada@example.org
    pub a: String,
    /// The other
    pub b: String,
}

impl Operation for DismissLink {
    type Output = Done;
    const SPEC: Spec = Spec::command("dismiss_link", "/links/dismiss").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        let account = |typed: &str| -> Result<Identity> {
            let account = find_account(cx, typed)?
                .ok_or_else(|| Refusal::not_found(format!("the account `{typed}`")))?;
            people::refuse_erased(cx, account.user_id)?;
            Ok(account)
        };
        let a = account(&self.a)?;
        let b = account(&self.b)?;
        if a.user_id == b.user_id {
            return Err(Refusal::conflict(
                "already_linked",
                format!("{} and {} are one person's", a.handle(), b.handle()),
            )
            .hint("`ludus members unlink` takes them apart.")
            .into());
        }
        cx.tx.dismiss_link(a.id, b.id)?;
        cx.record(Record::new("link_dismissed").evidence("account", b.id).subject(a.user_id))?;
        Done::saying(format!("{} and {} will not be suggested again.", a.handle(), b.handle()))
    }
}
