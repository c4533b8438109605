//! The list of disputes, and the form that files one.

use ludus_engine::community::Role;
use ludus_engine::court::{DisputeSummary, ListDisputes};
use ludus_engine::rewards::Explain;
use ludus_rules::Refusal;
use ludus_rules::court::{Charge, Status};
use ludus_rules::people::Privilege;
use maud::{Markup, html};

use super::components::{
    accuser, capitalized, date, empty, filters, heading, next_page, person, status, text_area,
};
use super::visit::{Reply, Visit};

pub(super) fn list(visit: &Visit) -> Reply {
    let accusers_tier = Privilege::FileDispute.lowest_tier().name();
    let query = visit.operation::<ListDisputes>()?;
    let page = visit.run(&query)?;
    let filter = |status: &Status| {
        (
            format!("/disputes?status={status}"),
            capitalized(&status.in_words()),
            query.status == Some(*status),
        )
    };
    let all = ("/disputes".to_owned(), "All".to_owned(), query.status.is_none());
    visit.page("Docket", &html! {
        (heading(
            "Docket",
            "Only malice can be charged. A panel with no ties to either side decides, and every penalty can be appealed.",
        ))
        div.toolbar {
            (filters([all].into_iter().chain(Status::ALL.iter().map(filter))))
            div.inline {
                a.button href="/appointments" { "The bench" }
                @if visit.viewer.role != Role::Visitor { a.button href="/jurors" { "Jury duty" } }
                @if visit.viewer.can_file_disputes { a.button href="/disputes/new" { "File a dispute" } }
            }
        }
        @if page.items.is_empty() {
            (empty(
                "No disputes",
                &format!(
                    "A member who is {accusers_tier} can challenge a contribution from the \
                            leaderboard, or from its reward's page."
                ),
            ))
        } @else {
            (rows(&page.items))
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}

pub(super) fn rows(disputes: &[DisputeSummary]) -> Markup {
    html! {
        ul.card.rows {
            @for dispute in disputes {
                li {
                    div {
                        a.title href={ "/disputes/" (dispute.id) } {
                            span.muted { "#" (dispute.id) } " " (capitalized(&dispute.charge.in_words())) ": "
                            (dispute.title)
                        }
                        small {
                            (accuser(dispute.accuser.as_ref())) " against " (person(&dispute.accused)) " · "
                            (date(dispute.filed_at))
                        }
                        small { (dispute.next) }
                    }
                    (status(dispute.status))
                }
            }
        }
    }
}

pub(super) fn file(visit: &Visit) -> Reply {
    let accusers_tier = Privilege::FileDispute.lowest_tier().name();
    if !visit.viewer.can_file_disputes {
        return Err(Refusal::forbidden(
            "forbidden",
            format!("only members who are {accusers_tier} or above can file a dispute"),
        ).hint("The operator links a member by verifying who they are. Your profile shows what you still need.")
        .into());
    }
    let given = visit
        .request
        .query()
        .into_iter()
        .find(|(name, _)| name == "contribution")
        .map(|(_, id)| id);
    let known = given.as_ref().and_then(|id| visit.run(&Explain { id: id.clone() }).ok());
    visit.page("File a dispute", &html! {
        div.narrow {
            (heading(
                "File a dispute",
                "Low quality is never an offence, and neither is using an AI tool. Charge only what was done in bad faith.",
            ))
            form.card.stack method="post" action="/disputes" {
                label.field {
                    span { "Contribution" }
                    small {
                        @match known.as_ref().and_then(|known| Some((&known.person, known.reward.as_ref()?))) {
                            Some((author, reward)) => { (reward.title) ", by " (person(author)) },
                            None => "A commit's hash, owner/repository#number, or a reward's number.",
                        }
                    }
                    input name="contribution" value=[given] required;
                }
                (accusation())
            }
        }
    })
}

/// The end of a form that files a dispute.
pub(super) fn accusation() -> Markup {
    let meanings = [
        "Someone else's work, taken without attribution.",
        "Empty changes, or changes generated in bulk, sent for the reward.",
        "Falsified builds, records or rewards.",
    ];
    html! {
        fieldset.choices {
            legend { "Charge" }
            @for (charge, meaning) in Charge::OF_WORK.into_iter().zip(meanings) {
                label {
                    input type="radio" name="charge" value=(charge) required;
                    span { strong { (capitalized(charge.as_str())) } small { (meaning) } }
                }
            }
        }
        (text_area(
            "statement",
            "What happened",
            "Give what a juror can check. It is public, under your name.",
        ))
        div { button.primary { "File the dispute" } }
    }
}
