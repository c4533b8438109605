//! A dispute's page.

use ludus_engine::court::{DisputeView, PanelView, ShowDispute, Statement};
use ludus_rules::court::{PanelKind, Verdict};
use maud::{Markup, html};

use super::components::{accuser, button, capitalized, guarded, moment, person, status, text_area};
use super::diff;
use super::visit::{Reply, Visit};

pub(super) fn show(visit: &Visit) -> Reply {
    let dispute = visit.ask::<ShowDispute>()?;
    visit.page(&format!("Dispute {}", dispute.summary.id), &html! {
        (title(&dispute))
        div.columns {
            div.stack {
                section.card.standing {
                    p #next { (dispute.summary.next) }
                    @if let Some(penalty) = dispute.penalty.filter(|_| dispute.penalty_applied) {
                        p { strong { "Penalty. " } (penalty.in_words()) }
                    }
                    @if dispute.you.has_voted {
                        p #voted {
                            "You have cast your ballot. "
                            a href={ "/disputes/" (dispute.summary.id) "/my-ballot" } {
                                "Check how it was recorded"
                            }
                        }
                    }
                }
                (your_part(&dispute))
                (statements(&dispute))
                @for sitting in &dispute.panels { (panel(sitting)) }
                @if dispute.you.can_add_nonce { (super::draw::card(visit, &dispute)) }
            }
            aside.card {
                h2 { "Timeline" }
                ol.timeline { @for event in &dispute.timeline { li { (moment(event.at)) (event.text) } } }
                p.muted {
                    small {
                        a href={ "/policy?version=" (dispute.policy_version) } {
                            "Runs under policy version " (dispute.policy_version)
                        }
                    }
                }
            }
        }
        (evidence(&dispute)?)
        @if !dispute.you.can_add_nonce { (super::draw::card(visit, &dispute)) }
    })
}

pub(super) fn title(dispute: &DisputeView) -> Markup {
    let summary = &dispute.summary;
    html! {
        header.heading {
            p.eyebrow { "Dispute " (summary.id) " " span #status { (status(summary.status)) } }
            h1 { (capitalized(&summary.charge.in_words())) ": " (summary.title) }
            p.lead { (accuser(summary.accuser.as_ref())) " against " (person(&summary.accused)) }
        }
    }
}

pub(super) fn evidence(dispute: &DisputeView) -> Result<Markup, ludus_engine::Error> {
    let title = "Evidence, as frozen at filing";
    Ok(html! {
        @if let Some(evidence) = &dispute.evidence { (diff::evidence(title, evidence)?) }
        @if let Some(evidence) = &dispute.voting_evidence {
            section.card {
                h2 { (title) }
                ol.steps { @for reason in &evidence.reasons { li { (reason) } } }
            }
        }
    })
}

pub(super) fn statements(dispute: &DisputeView) -> Markup {
    let statement = |label: &str, author: Markup, statement: &Statement| {
        html! {
            article.statement {
                header { h3 { (label) } small { (author) " · " (moment(statement.at)) } }
                p.words { (statement.text) }
            }
        }
    };
    let summary = &dispute.summary;
    html! {
        section.card {
            h2 { "Statements" }
            (statement("Charge", accuser(summary.accuser.as_ref()), &dispute.statement))
            @match &dispute.defence {
                Some(defence) => (statement("Defence", person(&summary.accused), defence)),
                None => p.statement.muted { "No defence has been given. Silence is not an admission." },
            }
            @if let Some(appeal) = &dispute.appeal { (statement("Appeal", person(&summary.accused), appeal)) }
        }
    }
}

fn your_part(dispute: &DisputeView) -> Markup {
    let you = &dispute.you;
    let here = format!("/disputes/{}", dispute.summary.id);
    html! {
        @if let Some(deadline) = you.vote_by {
            section.card.call {
                h2 { "You sit on this dispute" }
                p { "Your ballot is due by " (moment(deadline)) "." }
                a.button.primary #ballot href={ (here) "/ballot" } { "Go to your ballot" }
            }
        }
        @if you.can_defend {
            form.card.call.stack #defend method="post" action={ (here) "/defend" } {
                h2 { "Your defence" }
                @if dispute.defence.is_none() {
                    (text_area(
                        "statement",
                        "What the panel should know",
                        "It is public, and you can give it once.",
                    ))
                    label.check {
                        input type="checkbox" name="rest";
                        "Draw the panel now, without waiting out the defence period"
                    }
                    div { button.primary { "Give my defence" } }
                } @else {
                    p {
                        "It is on the record. You can wait out the defence period, or have the panel drawn now."
                    }
                    div { button name="rest" value="on" { "Draw the panel now" } }
                }
            }
        }
        @if you.can_appeal {
            form.card.call.stack #appeal method="post" action={ (here) "/appeal" } {
                h2 { "Appeal" }
                (text_area(
                    "statement",
                    "Why the verdict is wrong",
                    "A new panel hears it. If it overturns the verdict, everything is restored.",
                ))
                (super::draw::nonce_field(false))
                div { button.primary { "Appeal the verdict" } }
            }
        }
        @if let Some(evidence) = dispute.evidence.as_ref().filter(|_| you.can_disown) {
            (guarded(
                "This is not my work",
                "Only an author line ties this commit to you. Disowning it reverses its reward \
                 for good, and ends the dispute with no penalty.",
                &format!("/contributions/{}/disown", evidence.reward),
                "Disown it",
            ))
        }
        @if you.can_withdraw { (button(&format!("{here}/withdraw"), "Withdraw the dispute")) }
    }
}

fn panel(panel: &PanelView) -> Markup {
    let who = if panel.kind == PanelKind::Jury { "jury" } else { "review group" };
    html! {
        section.card {
            h2 { (capitalized(panel.stage.as_str())) ": " (who) " of " (panel.seats) }
            @if let Some(disclosure) = &panel.disclosure { p.muted { (disclosure) } }
            @match &panel.ballots {
                None => p.muted {
                    "Who sits is secret. The ballots and the count are sealed until the vote closes."
                },
                Some(ballots) => ol.ballots {
                    @for ballot in ballots {
                        li {
                            span.seat { "Seat " (ballot.seat) }
                            @match ballot.verdict {
                                Some(Verdict::Guilty) => span.badge.status-guilty { "Guilty" },
                                Some(Verdict::Innocent) => span.badge.status-innocent { "Innocent" },
                                None => span.badge { "No ballot" },
                            }
                            p.words {
                                @if let Some(rationale) = &ballot.rationale { (rationale) }
                                @if ballot.replaced { " " em.muted { "(replacement)" } }
                            }
                        }
                    }
                },
            }
        }
    }
}
