//! Brings an old community's rewards and flags up to today's rules, after a preview.

use std::collections::HashMap;

use ludus_kernel::people::name;
use ludus_kernel::{Context, Operation, Record, Result, Spec};
use ludus_platforms::forge;
use ludus_rules::Amount;
use ludus_rules::imports::may_import;
use ludus_rules::wording::{count, grouped};
use ludus_rules::work::METHOD;
use ludus_work::{commits, malice};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Show what weighing all imported commits again would change, or do it
#[derive(Debug, Default, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct Reweigh {
    /// Book the corrections, and tell the members whom they affect
    #[arg(long)]
    #[serde(default)]
    pub apply: bool,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Reweighing {
    /// False for a preview, which changes nothing.
    pub applied: bool,
    pub commits: u64,
    /// Of those, how many have another weight or other authors.
    pub changed_commits: u64,
    /// Open flags that today's rules would not raise.
    pub withdrawn_flags: u64,
    /// Everyone whose XP changes, the largest change first.
    pub people: Vec<Corrected>,
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct Corrected {
    pub handle: String,
    pub name: String,
    pub xp_before: Amount,
    pub xp_after: Amount,
}

impl Operation for Reweigh {
    type Output = Reweighing;
    const SPEC: Spec = Spec::command("reweigh", "/reweighing").for_operator();

    /// The preview does all the same work and takes it back, so it cannot differ from the real thing.
    fn run(&self, cx: &Context) -> Result<Reweighing> {
        may_import(cx.instance.demo)?;
        if self.apply {
            return correct(cx);
        }
        Ok(Reweighing { applied: false, ..cx.rehearse(correct)? })
    }
}

fn correct(cx: &Context) -> Result<Reweighing> {
    let before = cx.tx.contributors_by_xp()?;
    let before: HashMap<_, _> =
        before.into_iter().map(|profile| (profile.user_id, profile.xp)).collect();
    let reweighed = commits::reweigh(cx)?;
    let withdrawn_flags = malice::withdraw_unfounded(cx)?;
    // A pull request never counts for more than its commits do.
    forge::settle_forge_work(cx, 0)?;

    let mut concerned: Vec<_> = before.keys().copied().collect();
    concerned.extend(cx.tx.contributors_by_xp()?.iter().map(|profile| profile.user_id));
    concerned.sort_unstable();
    concerned.dedup();
    let mut people = Vec::new();
    for user in concerned {
        let profile = cx.tx.profile(user)?;
        let xp_before = before.get(&user).copied().unwrap_or_default();
        if xp_before == profile.xp {
            continue;
        }
        if profile.joined_ts.is_some() {
            let body = format!(
                "The operator had all commits weighed again by a newer Ludus. You had {xp_before} XP, and now \
                 have {}. This is no penalty, and each reward's explanation shows what changed.",
                profile.xp
            );
            cx.notify(user, "Your rewards were corrected", &body)?;
        }
        let name = name(&profile.handle, &profile.display_name);
        people.push(Corrected { handle: profile.handle, name, xp_before, xp_after: profile.xp });
    }
    people.sort_by_key(|person| std::cmp::Reverse(person.xp_after.0.abs_diff(person.xp_before.0)));

    let record =
        Record::new("reweighed").public().fact("method", METHOD).fact("commits", reweighed.changed);
    cx.record(record.with_changes())?;
    Ok(Reweighing {
        applied: true,
        commits: reweighed.commits,
        changed_commits: reweighed.changed,
        withdrawn_flags,
        people,
        warnings: reweighed.warnings,
    })
}

impl Reweighing {
    /// The whole of it in a sentence.
    pub fn summary(&self) -> String {
        let (change, lapse) =
            if self.applied { ("changed", "dismissed") } else { ("would change", "would dismiss") };
        format!(
            "Weighing again {change} {} of {} and the XP of {}, and {lapse} {}.",
            grouped(self.changed_commits as i64),
            count(self.commits, "commit"),
            count(self.people.len(), "account"),
            count(self.withdrawn_flags, "open flag"),
        )
    }
}
