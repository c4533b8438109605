//! Who may see a view, and under what names.

use ludus_kernel::people::name;
use ludus_kernel::{Actor, Context, Done, Operation, Record, Resource, Result, Spec};
use ludus_rules::work::View;
use ludus_store::people::Profile;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// Let anyone see one view of people's work, with the names of those who never joined
#[derive(Debug, Serialize, Deserialize, JsonSchema, clap::Args)]
pub struct PublishView {
    /// `standings`, `rising`, `areas` or `credits`. Who is drifting away is never public
    pub view: View,
    /// Make it the operator's alone again
    #[arg(long)]
    #[serde(default)]
    pub withdraw: bool,
}

impl Operation for PublishView {
    type Output = Done;
    const SPEC: Spec = Spec::command("publish_view", "/views/{view}").for_operator();

    fn run(&self, cx: &Context) -> Result<Done> {
        cx.tx.set_published(self.view, !self.withdraw)?;
        let record = Record::new(if self.withdraw { "view_withdrawn" } else { "view_published" });
        cx.record(record.public().fact("view", self.view))?;
        if self.withdraw {
            return Done::saying(format!("Only you see the view `{}` now.", self.view));
        }
        Done::saying(format!(
            "Anyone can see the view `{}` now, at {}{}. It shows names, and never addresses.",
            self.view,
            cx.instance.public_url,
            self.view.page()
        ))
    }
}

pub(super) fn resource(cx: &Context, view: View) -> Result<Resource> {
    Ok(Resource::View { public: cx.tx.published_views()?.contains(&view) })
}

/// A person as the actor may see them in a view.
pub(super) struct Shown {
    /// Empty where it would give away an address.
    pub(super) handle: String,
    pub(super) name: String,
}

impl Shown {
    pub(super) fn of(cx: &Context, profile: &Profile) -> Self {
        let name = name(&profile.handle, &profile.display_name);
        Self::named(cx, &profile.handle, &name, profile.joined_ts.is_some())
    }

    pub(super) fn named(cx: &Context, handle: &str, name: &str, has_joined: bool) -> Self {
        if cx.actor == Actor::Operator || has_joined {
            return Self { handle: handle.to_owned(), name: name.to_owned() };
        }
        Self { handle: String::new(), name: without_address(name).to_owned() }
    }
}

/// Some people commit with their address as their name.
pub(super) fn without_address(name: &str) -> &str {
    match name.split_once('@') {
        Some((before, _)) if !before.trim().is_empty() => before.trim(),
        _ => name,
    }
}

/// Someone who was erased has no name left, and is in no view but the operator's full standings.
pub(super) fn is_erased(profile: &Profile) -> bool {
    profile.display_name.is_empty() && profile.joined_ts.is_none()
}
