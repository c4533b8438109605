//! Founding a collegium, and coming and going. Each act is an entry of its audit log.

use ludus_kernel::notices::About;
use ludus_kernel::people::Person;
use ludus_kernel::{
    Circle, Context, Done, Operation, Record, Resource, Result, Spec, grants, people,
};
use ludus_rules::collegia::{Collegium, Guest, Joining, may_found, may_join, may_remove};
use ludus_rules::grants::{Grant, GrantKind};
use ludus_rules::ids::{CollegiumId, UserId};
use ludus_rules::named_enum;
use ludus_rules::people::public_name;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{collegium_of, find, memberships, resource};

named_enum! {
    /// Who reads a collegium's audit log, besides Auditors and the operator.
    pub enum Readers {
        Public = "public",
        Members = "members",
    }
}

/// Writes an entry of the collegium's audit log, for those who may read the log now.
fn log(cx: &Context, collegium: &Collegium, record: Record) -> Result<()> {
    let circle =
        if collegium.public_log { Circle::Everyone } else { Circle::Collegium(collegium.scope()) };
    cx.record(record.stating(collegium).circle(circle).with_changes())
}

fn tell(
    cx: &Context,
    user: UserId,
    collegium: &Collegium,
    subject: &str,
    body: &str,
) -> Result<()> {
    cx.send(Some(user), About::Page(&format!("/collegia/{}", collegium.name)), subject, body)
}

/// Makes the actor a member, if the rules let them join.
fn admit(cx: &Context, collegium: &Collegium) -> Result<()> {
    let user = cx.member()?;
    let current = collegium_of(cx, user)?;
    let joining = Joining {
        current: current.as_ref().map(|current| current.name.as_str()),
        in_court: people::is_in_court(cx, user)?,
        members: memberships(cx, collegium)?.len(),
    };
    may_join(&cx.policy().collegia, &joining)?;
    let grant = grants::new_grant(cx, user, GrantKind::Collegium, String::new(), None);
    grants::create_grant(cx, &Grant { scope: collegium.scope(), granted_by: None, ..grant })?;
    Ok(())
}

/// Ends a person's membership, and returns the memberships of those who stay.
fn dismiss(cx: &Context, collegium: &Collegium, user: UserId) -> Result<Vec<Grant>> {
    let mut staying = Vec::new();
    for grant in memberships(cx, collegium)? {
        if grant.user_id == user {
            grants::save_grant(cx, &Grant { ended_ts: Some(cx.now), ..grant })?;
        } else {
            staying.push(grant);
        }
    }
    Ok(staying)
}

/// Found a collegium, as its first member and steward
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct FoundCollegium {
    /// Letters, digits, `-`, `_` and `.`
    pub name: String,
    /// What it is for; it is public
    #[arg(long)]
    pub charter: String,
    /// Who reads its audit log: `public` or `members` [default: public]
    #[arg(long)]
    pub log: Option<Readers>,
}

impl Operation for FoundCollegium {
    type Output = Done;
    const SPEC: Spec = Spec::command("found_collegium", "/collegia")
        .denial("only members who are Proven or above can found a collegium");

    fn run(&self, cx: &Context) -> Result<Done> {
        let name = public_name(&self.name, "a collegium")?;
        may_found(cx.tx.collegium_named(&name)?.as_ref())?;
        let charter = cx.text(&self.charter, "charter")?;
        let public_log = self.log != Some(Readers::Members);
        let mut collegium = Collegium {
            id: CollegiumId(0),
            name,
            charter,
            public_log,
            created_ts: cx.now,
            dissolved_ts: None,
        };
        collegium.id = cx.tx.create_collegium(&collegium)?;
        admit(cx, &collegium)?;
        log(cx, &collegium, Record::new("collegium_founded").hide("charter", &collegium.charter))?;
        Done::saying(format!(
            "You have founded {0}. Invite others with `ludus collegia invite {0} HANDLE`.",
            collegium.name
        ))
    }
}

/// Invite a Proven member to your collegium
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct InviteToCollegium {
    /// The collegium's name
    pub name: String,
    /// Whom to invite
    pub handle: String,
}

impl Operation for InviteToCollegium {
    type Output = Done;
    const SPEC: Spec = Spec::command("invite_to_collegium", "/collegia/{name}/invite")
        .denial("only its members can invite");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, &self.name)
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let collegium = find(cx, &self.name)?;
        let user = people::find(cx, &self.handle)?.id;
        let name = &collegium.name;
        let guest = Person::load(cx, user)?;

        collegium.may_invite(&Guest {
            name: &guest.name,
            tier: guest.tier,
            is_member: memberships(cx, &collegium)?.iter().any(|grant| grant.user_id == user),
            is_invited: cx.tx.invited_to_collegium(collegium.id, cx.now)?.contains(&user),
        })?;
        let until = cx.now + cx.policy().collegia.invitation;
        cx.tx.invite_to_collegium(collegium.id, user, until)?;
        log(cx, &collegium, Record::new("collegium_invited").subject(user))?;
        let host = Person::load(cx, cx.member()?)?;
        let subject = format!("{} invites you to the collegium {name}", host.name);
        let body = format!(
            "Until {}, you can join on its page or with `ludus collegia join {name}`. \
     Its members do not judge one another's disputes.",
            until.date()
        );
        tell(cx, user, &collegium, &subject, &body)?;
        Done::saying(format!("{} is invited until {}.", guest.name, until.date()))
    }
}

/// Join a collegium that has invited you
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct JoinCollegium {
    /// The collegium's name
    pub name: String,
}

impl Operation for JoinCollegium {
    type Output = Done;
    const SPEC: Spec = Spec::command("join_collegium", "/collegia/{name}/join")
        .denial("only members who are Proven or above can join a collegium");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, &self.name)
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let collegium = find(cx, &self.name)?;
        let user = cx.member()?;
        collegium.require_invitation(user, &cx.tx.invited_to_collegium(collegium.id, cx.now)?)?;
        admit(cx, &collegium)?;
        cx.tx.end_collegium_invitation(collegium.id, user)?;
        log(cx, &collegium, Record::new("collegium_joined"))?;
        Done::saying(format!("You are a member of {}.", collegium.name))
    }
}

/// Leave your collegium. The last to leave dissolves it
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct LeaveCollegium {
    /// The collegium's name
    pub name: String,
}

impl Operation for LeaveCollegium {
    type Output = Done;
    const SPEC: Spec = Spec::command("leave_collegium", "/collegia/{name}/leave")
        .denial("you are not in this collegium");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, &self.name)
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let mut collegium = find(cx, &self.name)?;
        let user = cx.member()?;
        let was_steward =
            memberships(cx, &collegium)?.first().is_some_and(|grant| grant.user_id == user);
        let staying = dismiss(cx, &collegium, user)?;
        if staying.is_empty() {
            collegium.dissolved_ts = Some(cx.now);
        } else if was_steward {
            let subject = format!("You are now the steward of {}", collegium.name);
            let body = "Its steward has left, and you have been in it longest.";
            tell(cx, staying[0].user_id, &collegium, &subject, body)?;
        }
        cx.tx.save_collegium(&collegium)?;
        log(cx, &collegium, Record::new("collegium_left"))?;
        let ending = if collegium.dissolved_ts.is_some() { ", which is dissolved" } else { "" };
        Done::saying(format!("You have left {}{ending}.", collegium.name))
    }
}

/// As its steward, remove a member from your collegium
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct RemoveFromCollegium {
    /// The collegium's name
    pub name: String,
    /// Whom to remove
    pub handle: String,
    /// Why; they are told, and it goes in the log
    #[arg(long)]
    pub reason: String,
}

impl Operation for RemoveFromCollegium {
    type Output = Done;
    const SPEC: Spec = Spec::command("remove_from_collegium", "/collegia/{name}/remove")
        .denial("only its steward can remove a member");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, &self.name)
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let collegium = find(cx, &self.name)?;
        let user = people::find(cx, &self.handle)?;
        let reason = cx.text(&self.reason, "reason")?;
        may_remove(&memberships(cx, &collegium)?, user.id, &user.handle)?;
        dismiss(cx, &collegium, user.id)?;
        let record = Record::new("collegium_removed").subject(user.id).hide("reason", &reason);
        log(cx, &collegium, record)?;
        let subject = format!("You were removed from {}", collegium.name);
        let body = format!("Its steward's reason: {reason}");
        tell(cx, user.id, &collegium, &subject, &body)?;
        Done::saying(format!("{} is no longer in {}.", user.handle, collegium.name))
    }
}

/// As its steward, choose who reads your collegium's audit log from now on
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct SetCollegiumLog {
    /// The collegium's name
    pub name: String,
    /// `public` or `members`
    pub log: Readers,
}

impl Operation for SetCollegiumLog {
    type Output = Done;
    const SPEC: Spec = Spec::command("set_collegium_log", "/collegia/{name}/log")
        .denial("only its steward can change who reads its log");

    fn resource(&self, cx: &Context) -> Result<Resource> {
        resource(cx, &self.name)
    }

    fn run(&self, cx: &Context) -> Result<Done> {
        let collegium = find(cx, &self.name)?;
        let public_log = self.log == Readers::Public;
        let readers = if public_log { "everyone" } else { "its members" };
        let message = format!("New entries in the log of {} are for {readers}.", collegium.name);
        if public_log != collegium.public_log {
            let collegium = Collegium { public_log, ..collegium };
            cx.tx.save_collegium(&collegium)?;
            log(cx, &collegium, Record::new("collegium_log_set").fact("log", self.log))?;
            // The first member is the steward, who made the change.
            for member in memberships(cx, &collegium)?.iter().skip(1) {
                let body = "Earlier entries keep their readers.";
                tell(cx, member.user_id, &collegium, &message, body)?;
            }
        }
        Done::saying(message)
    }
}
