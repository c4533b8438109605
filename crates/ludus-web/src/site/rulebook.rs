//! Who has been appointed, and under which rules.

use ludus_engine::access::ListBuilders;
use ludus_engine::community::Role;
use ludus_engine::people::{ListAppointments, Office};
use ludus_engine::policy::ShowPolicy;
use maud::html;

use super::components::{avatar, date, empty, heading, person};
use super::visit::{Reply, Visit};

pub(super) fn appointments(visit: &Visit) -> Reply {
    let appointments = visit.ask::<ListAppointments>()?;
    let mut builders = visit.run(&ListBuilders {})?;
    builders.retain(|key| key.revoked_at.is_none());
    let offices = [
        (
            Office::Reviewer,
            "Review group",
            "Decides where no jury can be seated, with low-stakes penalties only.",
        ),
        (
            Office::Master,
            "Founding Masters",
            "Are drawn for juries, alongside those who have earned the tier.",
        ),
        (
            Office::Auditor,
            "Auditors",
            "Read the whole ledger, and can open the names of past jurors, which is logged.",
        ),
    ];
    visit.page("Bench", &html! {
        (heading("Bench", "The operator's appointments. Each is for a term, and its reason is public."))
        @if visit.viewer.role == Role::Operator {
            p { "To appoint a member, open their name in " a href="/standings" { "the standings" } "." }
        }
        @for (office, title, purpose) in offices {
            @let holders: Vec<_> =
                appointments.iter().filter(|appointment| appointment.office == office).collect();
            section {
                h2 { (title) }
                @if holders.is_empty() {
                    (empty("Nobody is appointed", purpose))
                } @else {
                    p.lead { (purpose) }
                    ul.card.rows {
                        @for holder in holders {
                            li {
                                div.who {
                                    (avatar(&holder.person.name))
                                    div { (person(&holder.person)) small.account { (holder.reason) } }
                                }
                                @if let Some(until) = holder.until { small.number { "until " (date(until)) } }
                            }
                        }
                    }
                }
            }
        }
        section {
            h2 { "Trusted builders" }
            @if builders.is_empty() {
                (empty(
                    "None is trusted",
                    "A member's own build counts only after someone else has merged the change.",
                ))
            } @else {
                p.lead { "A build that one of these keys attests always counts." }
                ul.card.rows {
                    @for key in &builders {
                        li {
                            div { span.title { (key.holder) } small.hash { (key.fingerprint) } }
                            small.number { "since " (date(key.added_at)) }
                        }
                    }
                }
            }
        }
    })
}

pub(super) fn policy(visit: &Visit) -> Reply {
    let policy = visit.ask::<ShowPolicy>()?;
    visit.page(
        "Policy",
        &html! {
            (heading(
                &format!("Policy, version {}", policy.version),
                "Every number that rewards and disputes go by.",
            ))
            @if visit.viewer.role == Role::Operator {
                div { a.button href="/simulation" { "Try a change in a simulation" } }
            }
            pre.card tabindex="0" {
                @for line in policy.yaml.lines() {
                    @let (setting, comment) = line.split_at(line.find('#').unwrap_or(line.len()));
                    (setting)
                    span.comment { (comment) } "\n"
                }
            }
        },
    )
}
