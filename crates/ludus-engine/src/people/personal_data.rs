//! Exporting a person's data, and erasing a person.

use ludus_forum::forum;
use ludus_governance::offices::Resign;
use ludus_kernel::access::RevokeKey;
use ludus_kernel::grants::{refresh_trust, save_grant};
use ludus_kernel::ledger::{ERASED, entry_at, publish_all};
use ludus_kernel::people::{find, refuse_erased};
use ludus_kernel::{Actor, Context, Done, Error, Operation, Record, Result, Spec};
use ludus_ledger::{Leaf, Place, TextKind, fields};
use ludus_play::collegia;
use ludus_play::collegia::LeaveCollegium;
use ludus_rules::court::may_be_erased;
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::UserId;
use ludus_rules::offices::Position;
use ludus_rules::people::Handle;
use ludus_rules::{Duration, Refusal};
use ludus_store::jobs::JobKind;
use ludus_store::people::{Identity, User};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::ledger::erase_opening;

/// The reasons for the community's decisions, which others must still be able to check.
const DECISIONS: [TextKind; 4] =
    [TextKind::ActReason, TextKind::ActReport, TextKind::SeatRationale, TextKind::Rationale];

/// The actor, or for the operator anyone.
fn own(cx: &Context, handle: &str) -> Result<User> {
    let user = find(cx, handle)?;
    if cx.actor.member().is_some_and(|actor| actor != user.id) {
        return Err(
            Refusal::forbidden("forbidden", "only they and the operator can do this").into()
        );
    }
    Ok(user)
}

/// Print everything that is stored about you as JSON, or as the operator about anyone
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ExportData {
    /// Whose; `me` is you
    #[arg(default_value = "me")]
    pub handle: String,
}

#[derive(Debug, Serialize, Deserialize, JsonSchema)]
pub struct PersonalData {
    pub handle: String,
    pub name: String,
    /// Lists such as `accounts`, `payments` and `claims`. Only they get `reports`, `ballots` and `notifications`.
    pub records: Map<String, Value>,
}

impl Operation for ExportData {
    type Output = PersonalData;
    const SPEC: Spec = Spec::query("export_data", "/people/{handle}/data");

    fn run(&self, cx: &Context) -> Result<PersonalData> {
        let user = own(cx, &self.handle)?;
        Ok(PersonalData {
            records: cx.tx.personal_data(user.id, cx.actor != Actor::Operator)?,
            handle: user.handle,
            name: user.display_name,
        })
    }
}

/// Erase a person's names and what they wrote, for good. Their accounts cannot join again, and a penalty stays on them
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct ErasePerson {
    /// Who; only the operator can name someone else
    pub handle: String,
    /// Their whole handle, such as member:ada, to show that you mean it
    #[arg(long, value_name = "HANDLE")]
    pub confirm: String,
}

impl Operation for ErasePerson {
    type Output = Done;
    const SPEC: Spec =
        Spec::command("erase_person", "/people/{handle}/erasure").secret().scrubbed();

    fn run(&self, cx: &Context) -> Result<Done> {
        let user = own(cx, &self.handle)?;
        refuse_erased(cx, user.id)?;
        if !self.confirm.trim().eq_ignore_ascii_case(&user.handle) {
            return Err(Refusal::invalid(
                "not_confirmed",
                format!("this cannot be undone, so confirm it with the handle `{}`", user.handle),
            )
            .into());
        }

        may_be_erased(user.id, &cx.tx.disputes_involving(user.id)?)?;
        // A signed request would name them again.
        cx.drop_signed_request();
        step_down(&cx.acting_as(Actor::Member(user.id)), user.id)?;
        cx.record(Record::new("person_erased").subject(user.id).with_changes())?;
        let cx = &cx.acting_as(Actor::System);
        publish_all(cx)?;
        erase_from_ledger(cx, user.id)?;
        erase_from_tables(cx, &user)?;
        forum::request_analysis(cx, Duration(0))?;
        Done::saying(format!("{} is erased. Backups from before now still hold them.", user.handle))
    }
}

/// Gives up whatever they hold. What is held against them stays.
fn step_down(cx: &Context, user: UserId) -> Result<()> {
    if let Some(collegium) = collegia::collegium_of(cx, user)? {
        LeaveCollegium { name: collegium.name }.run(cx)?;
    }
    for key in cx.tx.keys_of(Some(user))?.into_iter().filter(|key| key.revoked_ts.is_none()) {
        RevokeKey { fingerprint: key.fingerprint, reason: None }.run(cx)?;
    }
    let held = || {
        Ok::<Vec<_>, Error>(
            cx.tx.grants_of(user)?.into_iter().filter(|grant| grant.holds_at(cx.now)).collect(),
        )
    };
    while let Some((position, domain)) = held()?.iter().find_map(Grant::scoped::<Position>) {
        Resign { domain: cx.tx.domain(domain)?.name, position }.run(cx)?;
    }
    for grant in held()? {
        if !matches!(
            grant.kind,
            GrantKind::Suppression
                | GrantKind::Removal
                | GrantKind::Liability
                | GrantKind::Restriction
        ) {
            save_grant(cx, &Grant { ended_ts: Some(cx.now), ..grant })?;
        }
    }
    for account in cx.tx.identities_of(user)? {
        cx.tx.save_identity(&Identity { verified_ts: None, ..account })?;
    }
    refresh_trust(cx, user)
}

fn erase_from_ledger(cx: &Context, user: UserId) -> Result<()> {
    const REASON: &str = "A person was erased.";
    for (position, field) in cx.tx.copies_of_their_words(user)? {
        erase_opening(cx, position, &field, REASON)?;
    }
    for position in cx.tx.positions_about(user)? {
        let entry = entry_at(cx, position)?.to_log_entry();
        let leaf = Leaf::parse(&entry.leaf).map_err(Error::Internal)?;
        let [actor, _] = entry.people();
        // The evidence in a dispute is the work of the accused.
        let is_kept = |place: Place| {
            DECISIONS.contains(&place.kind)
                || (place.kind == TextKind::Evidence && actor == Some(user))
        };
        for field in leaf
            .commitments
            .keys()
            .filter(|field| fields::is_erasable(field) || *field == fields::MEMBER)
        {
            if !Place::of(&leaf, field).is_some_and(is_kept) {
                erase_opening(cx, position, field, REASON)?;
            }
        }
    }
    Ok(())
}

fn erase_from_tables(cx: &Context, user: &User) -> Result<()> {
    let mut names = vec![user.display_name.clone()];
    for account in cx.tx.identities_of(user.id)? {
        cx.tx.mark_erased(&account.handle(), account.id)?;
        cx.tx.mark_erased(&Handle::on(&account.platform(), &account.stable_id), account.id)?;
        names.extend([account.handle().to_string(), account.name]);
    }
    cx.tx.erase_personal_rows(user.id, &format!("member:erased person {}", user.id))?;
    cx.tx.erase_their_work(ERASED)?;
    names.sort_by_key(|name| std::cmp::Reverse(name.len()));
    for name in names.iter().filter(|name| !name.is_empty()) {
        // A trailer such as `Co-authored-by` has their name before the address.
        let pattern = format!(
            r#"(?i)(^|[^\w\\-])(?:[^\s:<>"][^\n:<>"]*<{0}>|{0})($|[^\w-])"#,
            regex::escape(name)
        );
        let pattern = regex::Regex::new(&pattern).map_err(Error::internal)?;
        let replace =
            |text: &str| pattern.replace_all(text, format!("${{1}}{ERASED}${{2}}")).into_owned();
        if name.contains(['@', ':']) {
            cx.tx.replace_mentions(name, replace)?
        } else {
            cx.tx.replace_in_notices(user.id, replace)?
        }
    }
    forget_names(cx, user.id)
}

/// Where a platform enforces a sanction by name, that name is kept until the sanction ends.
pub(crate) fn forget_names(cx: &Context, user: UserId) -> Result<()> {
    let is_restricted = cx
        .tx
        .grants_of(user)?
        .iter()
        .any(|grant| grant.kind == GrantKind::Restriction && grant.holds_at(cx.now));
    cx.tx.finish_job(JobKind::FinishErasure, user.0)?;
    for account in cx.tx.identities_of(user)? {
        if is_restricted && account.provider.enforces_by_name() {
            cx.tx.schedule(JobKind::FinishErasure, user.0, cx.now + Duration::days(1))?;
        } else {
            let name = format!("erased account {}", account.id);
            cx.tx.save_identity(&Identity {
                stable_id: name.clone(),
                name,
                opened_ts: None,
                ..account
            })?;
        }
    }
    Ok(())
}
