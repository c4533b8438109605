//! What a domain's moderators note for one another about a person. A note decides nothing, so it is not on the ledger.

use ludus_forum::forum::Sight;
use ludus_kernel::domains::find_domain;
use ludus_kernel::people::Person;
use ludus_kernel::powers::Power;
use ludus_kernel::{Actor, Context, Done, Operation, Result, Spec};
use ludus_rules::Time;
use ludus_rules::ids::{DomainId, UserId};
use ludus_store::reports::ModeratorNote;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "ModeratorNoteView")]
pub struct NoteView {
    pub author: Person,
    pub domain: String,
    pub at: Time,
    pub text: String,
}

/// Those that the actor may read. A moderator reads none about themselves, since one may mention a report.
pub(crate) fn about(cx: &Context, user: UserId) -> Result<Vec<NoteView>> {
    let mut views = Vec::new();
    if cx.actor.member() == Some(user) {
        return Ok(views);
    }
    for note in cx.tx.moderator_notes(user)? {
        if cx.actor == Actor::Operator || cx.actor_has(Power::HandleReports, note.domain_id)? {
            views.push(NoteView {
                author: Person::load(cx, note.author_id)?,
                domain: cx.tx.domain(note.domain_id)?.name,
                at: note.at_ts,
                text: note.text,
            });
        }
    }
    Ok(views)
}

/// Leave a note about someone for the domain's other moderators. It shows in that person's history
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct AddNote {
    /// The domain
    pub domain: String,
    /// Whom
    pub handle: String,
    /// Only moderators and the operator read it
    #[arg(long)]
    pub text: String,
}

impl Operation for AddNote {
    type Output = Done;
    const SPEC: Spec = Spec::command("add_note", "/domains/{domain}/notes");

    fn power(&self, cx: &Context) -> Result<Option<(Power, DomainId)>> {
        Ok(Some((Power::HandleReports, find_domain(cx, &self.domain)?.id)))
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        cx.drop_signed_request();
        let domain_id = find_domain(cx, &self.domain)?.id;
        let subject_id = Sight::within(cx, domain_id)?.find(cx, &self.handle)?.id;
        let text = cx.text(&self.text, "note")?;
        let author_id = cx.member()?;
        cx.tx.add_moderator_note(&ModeratorNote {
            id: 0,
            domain_id,
            subject_id,
            author_id,
            text,
            at_ts: cx.now,
        })?;
        Done::saying("Your colleagues will see the note in this person's history.")
    }
}
