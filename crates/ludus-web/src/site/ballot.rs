//! A juror's ballot, beside everything needed to cast it.

use ludus_engine::court::ShowDispute;
use maud::html;

use super::components::{guarded, moment, text_area};
use super::dispute;
use super::visit::{Reply, Visit, redirect};

pub(super) fn show(visit: &Visit) -> Reply {
    let dispute = visit.ask::<ShowDispute>()?;
    let here = format!("/disputes/{}", dispute.summary.id);
    let Some(deadline) = dispute.you.vote_by else { return redirect(&here) };
    let no_offence = if dispute.evidence.is_some() {
        "Weak work and the use of AI tools are no offence."
    } else {
        "Honest dissent is no offence."
    };
    let choice = |value: &str, label: &str, meaning: &str| {
        html! {
            label {
                input type="radio" name="verdict" value=(value) required;
                span { strong { (label) } small { (meaning) } }
            }
        }
    };
    visit.page("Your ballot", &html! {
        (dispute::title(&dispute))
        p.card.standing {
            span {
                "Read the statements and the evidence, and " a href="#vote" { "vote below" } " by "
                (moment(deadline)) "."
            }
        }
        (dispute::statements(&dispute))
        (dispute::evidence(&dispute)?)
        form.card.call.stack #vote method="post" action={ (here) "/ballot" } {
            h2 { "Your ballot" }
            p {
                "It is due by " (moment(deadline))
                ", and is final. Nobody sees it until the vote closes, and then only under your seat's number."
            }
            fieldset.choices {
                legend { "Was this " (dispute.summary.charge.in_words()) ", done in bad faith?" }
                (choice("innocent", "Innocent", &format!("It was not, or you are in doubt. {no_offence}")))
                (choice("guilty", "Guilty", "The evidence convinces you that it was."))
            }
            (text_area(
                "rationale",
                "Your reasons",
                "They are published. Write nothing that would tell who you are.",
            ))
            div { button.primary { "Cast my ballot" } }
        }
        (guarded(
            "I should not judge this",
            "If you have any tie to either party, give up your seat. You need give no reason.",
            &format!("{here}/recuse"),
            "Recuse myself",
        ))
    })
}
