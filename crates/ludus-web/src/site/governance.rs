//! A domain's governance, and what a promotion still needs.

use ludus_engine::community::Role;
use ludus_engine::moderation::FileReport;
use ludus_engine::offices::*;
use ludus_rules::offices::{ActStatus, Phase};
use ludus_rules::wording::count;
use maud::{Markup, html};

use super::acts::{rows, to_act};
use super::components::{
    date, domain_link, empty, field, heading, person, reputed, with_code, words,
};
use super::forms::{self, Forms, folded};
use super::visit::{Reply, Visit, back, page};
use crate::request::Routes;

pub(super) fn routes() -> Routes {
    Routes::new()
        .route("/acts", page(super::acts::list))
        .route("/acts/{id}", page(super::acts::show))
        .route("/domains/{domain}/governance", page(show))
        .route("/domains/{domain}/eligibility/{handle}", page(eligibility))
        .route(
            "/domains/{domain}/automoderator",
            page(|visit| {
                super::visit::download("text/plain", None, visit.ask::<ExportAutomoderator>()?.text)
            }),
        )
        .route(
            "/domains/{domain}/statements",
            page(|visit| {
                super::visit::download(
                    "application/json",
                    None,
                    serde_json::Value::from(visit.ask::<ExportStatements>()?).to_string(),
                )
            }),
        )
        .route("/can", page(can))
        .route("/promotions", page(promotions))
        .route("/welcome", page(super::honours::welcome))
        .route("/transparency", page(super::transparency::show))
        .route(
            "/transparency/csv",
            page(|visit| {
                super::visit::download("text/csv", None, visit.ask::<ExportTransparency>()?.text)
            }),
        )
        .form::<TestPromotion>(backtest)
        .form::<Endorse>(back)
        .form::<WithdrawEndorsement>(back)
        .form::<Stand>(back)
        .form::<Resign>(back)
        .form::<SignAct>(to_act)
        .form::<WithdrawAct>(to_act)
        .form::<LiftAct>(to_act)
        .form::<ReportOnAct>(to_act)
        .form::<AppealAct>(to_act)
        .form::<ReferAct>(to_act)
        .form::<RuleOnAct>(to_act)
        .form::<AnswerAct>(to_act)
        .form::<WithEvidence<Sanction>>(to_act)
        .form::<WithEvidence<Ban>>(to_act)
        .form::<WithEvidence<IssueStrike>>(to_act)
        .form::<ReportAbuse>(to_act)
        .form::<Investigate>(to_act)
        .form::<TagForReview>(to_act)
        .form::<DemandSources>(to_act)
        .form::<Correlate>(to_act)
        .form::<TraceAmplification>(to_act)
        .form::<Freeze>(to_act)
        .form::<ProposeRemoval>(to_act)
        .form::<SetTaxonomy>(to_act)
        .form::<AnnotateMap>(to_act)
        .form::<Advise>(to_act)
        .form::<Tune>(to_act)
        .form::<AppointOfficial>(to_act)
        .form::<RevokeAppointment>(to_act)
        .form::<AppointSeed>(to_act)
        .form::<SeatFirstAdmin>(to_act)
        .form::<ChangePolicy>(to_act)
}

fn show(visit: &Visit) -> Reply {
    let domain = visit.ask::<ShowGovernance>()?;
    let mut proposed = Vec::new();
    // What one moderator has enacted alone waits for a signature too.
    for status in [ActStatus::Enacted, ActStatus::Proposed] {
        let domain = Some(domain.domain.clone());
        let acts = visit.run(&ListActs { domain, status: Some(status), ..ListActs::default() })?;
        proposed.extend(acts.items.into_iter().filter(|act| act.awaits_signatures));
    }
    let here = domain_link(&domain.domain);
    let query = form_urlencoded::Serializer::new(String::new())
        .append_pair("domain", &domain.domain)
        .finish();
    let lead = match domain.phase {
        Phase::Observing => {
            "Moderators whom the operator seats can act here from the first day. Seed officials lead on to earned governance."
        }
        Phase::Seeded => "The operator has appointed seed officials, none of whom can punish.",
        Phase::Earned => {
            "Its governance is earned. Every office here is for a term, and every grave act takes several people."
        }
    };
    visit.page(&format!("Governance of {}", domain.domain), &html! {
        (heading(&format!("Governance of {}", domain.domain), lead))
        div.inline {
            @if visit.viewer.role != Role::Visitor { a.button href=(here) { "The map" } }
            @if visit.viewer.role == Role::Member {
                a.button href={ (here) "/eligibility/me" } { "What you still need" }
            }
            a.button href={ "/promotions?" (query) } { "Promotion rules" }
            a.button href={ "/acts?" (query) } { "All acts" }
            a.button href={ "/transparency?" (query) } { "Transparency" }
        }
        @if let Some(warning) = &domain.appeal_warning { p.card.standing.warning { (with_code(warning)) } }
        section.card.standing #missing {
            @if !domain.missing.is_empty() { h2 { "Earned governance still needs" } }
            @for need in &domain.missing { p { (need) } }
            p #next-step { strong { "The next step: " } (domain.next_step) }
            p #diversity { (domain.diversity) }
        }
        @if !domain.notices.is_empty() { section { h2 { "In force" } (rows(&domain.notices, true)) } }
        div.sides {
            (officials(&domain))
            div.stack {
                section #proposed {
                    h2 { "Awaiting signatures" }
                    @if proposed.is_empty() {
                        (empty("Nothing", "Nominations are made once a week."))
                    } @else {
                        (rows(&proposed, false))
                    }
                }
                @if !domain.warnings.is_empty() {
                    details.card.tool #warnings {
                        summary { (count(domain.warnings.len(), "warning")) " about the promotion rules" }
                        @for warning in &domain.warnings { p.remark { (warning) } }
                    }
                }
                (powers(visit, &domain))
            }
        }
    })
}

fn powers(visit: &Visit, domain: &Governance) -> Markup {
    let given = &[("domain", &*domain.domain)];
    let here = domain_link(&domain.domain);
    html! {
        @if visit.viewer.role == Role::Operator {
            @if domain.phase != Phase::Earned {
                (folded::<AppointOfficial>("Seat a moderator", &[given[0], ("position", "moderator")]))
            }
            (folded::<AppointSeed>("Appoint a seed", given))
            @if !domain.officials.is_empty() { (folded::<RevokeAppointment>("Take back an appointment", given)) }
            (folded::<SeatFirstAdmin>("Seat the first admin", given))
        }
        @for power in &domain.your_powers {
            @match power {
                Power::Flag => (folded::<FileReport>("Report someone in confidence", given)),
                Power::Report => (folded::<ReportAbuse>("Report coordinated abuse", given)),
                Power::Propose => (folded::<AnnotateMap>("Annotate the map", given)),
                Power::ProposeRemoval => (folded::<ProposeRemoval>("Propose a removal from office", given)),
                Power::SetTaxonomy => (folded::<SetTaxonomy>("Set the tags", given)),
                Power::Sanction => (folded::<WithEvidence<Sanction>>("Propose a sanction", given)),
                Power::Strike => (folded::<WithEvidence<IssueStrike>>("Propose a strike", given)),
                Power::Ban => (folded::<WithEvidence<Ban>>("Propose a ban", given)),
                Power::ChangePolicy => (folded::<ChangePolicy>("Propose a promotion rule", given)),
                Power::Freeze => (folded::<Freeze>("Freeze governance", given)),
                Power::Investigate => (folded::<Investigate>("Open an investigation", given)),
                Power::TagForReview => (folded::<TagForReview>("Tag for deep review", given)),
                Power::DemandSources => (folded::<DemandSources>("Demand sources", given)),
                Power::Correlate => (folded::<Correlate>("Correlate across domains", given)),
                Power::TraceAmplification => (folded::<TraceAmplification>("Trace amplification", given)),
                Power::Advise => (folded::<Advise>("Issue an advisory", given)),
                Power::Tune => (folded::<Tune>("Tune the domain", given)),
                Power::SeeFindings => a.button href="/flags" { "Findings" },
                _ => {},
            }
        }
        @if visit.viewer.role == Role::Operator || domain.your_powers.contains(&Power::ExportSanctions) {
            div.inline {
                a.button href={ (here) "/automoderator" } { "AutoModerator rules" }
                a.button href={ (here) "/statements" } { "EU statements of reasons" }
            }
        }
        @if visit.viewer.role != Role::Visitor {
            details.card.tool {
                summary { "Can someone do something?" }
                form.inline action="/can" {
                    input type="hidden" name="domain" value=(domain.domain);
                    (field("handle", "Who"))
                    label.field {
                        span { "What" }
                        select name="action" {
                            @for power in Power::ALL { option value=(power) { (words(power.as_str())) } }
                        }
                    }
                    button { "Ask" }
                }
            }
        }
    }
}

fn can(visit: &Visit) -> Reply {
    let answer = visit.ask::<Can>()?;
    visit.page(
        "May they?",
        &html! {
            section.narrow.card.notes {
                h1 { @if answer.allowed { "Yes" } @else { "No" } }
                @for reason in &answer.reasons { p { (reason) } }
                p.muted {
                    "Reach " (answer.limits.reach) ", weight " (answer.limits.weight) ", and "
                    (count(answer.limits.posts_per_hour, "post")) " an hour."
                }
            }
        },
    )
}

fn eligibility(visit: &Visit) -> Reply {
    let view = visit.ask::<ShowEligibility>()?;
    let is_own = visit.is_own(Some(&view.handle));
    let whom = &[("domain", &*view.domain), ("handle", &*view.handle)];
    visit.page("Promotion", &html! {
        div.toolbar {
            header.heading {
                h1 { "Promotion in " (view.domain) }
                p.lead {
                    "How " (reputed(&view.handle))
                    " does on each requirement. An unknown reputation never passes."
                }
            }
            @if visit.viewer.role == Role::Member && !is_own {
                @if view.endorsed_by_you {
                    (forms::button::<WithdrawEndorsement>("Withdraw your endorsement", whom))
                } @else {
                    (forms::button::<Endorse>("Endorse them", whom))
                }
            }
        }
        div.sides {
            @for prospect in &view.prospects {
                @let given = &[("domain", &*view.domain), ("position", prospect.position.as_str())];
                section.card.notes id=(prospect.position) {
                    h2 {
                        (prospect.term.title) " "
                        @if let Some(until) = prospect.held_until {
                            span.badge.status-innocent { "Held until " (date(until)) }
                        } @else if prospect.eligible {
                            span.badge.status-pending { "Eligible" }
                        }
                    }
                    small { (prospect.term.meaning) }
                    @for missing in prospect.missing() {
                        p.remark.unmet { (super::components::capitalized(&missing)) "." }
                    }
                    p.next-step { strong { "Next: " } (prospect.next_step) }
                    @if let Some(diversity) = &prospect.diversity { small { (diversity) } }
                    details {
                        summary {
                            small {
                                (count(
                                    prospect.checks.iter().filter(|check| check.met).count(),
                                    "requirement",
                                ))
                                " met"
                            }
                        }
                        @for check in prospect.checks.iter().filter(|check| check.met) {
                            p.remark { (check.text) }
                        }
                    }
                    @if is_own && (prospect.is_candidate || prospect.held_until.is_some()) {
                        (folded::<Resign>("Step down", given))
                    } @else if is_own {
                        (forms::button::<Stand>("Stand for it", given))
                    }
                }
            }
        }
    })
}

fn promotions(visit: &Visit) -> Reply {
    let documents = visit.ask::<ListPromotions>()?;
    visit.page("Promotion rules", &html! {
        (heading(
            "Promotion rules",
            "What each rank and office takes. A term ends unless the same tests are passed again.",
        ))
        @if visit.viewer.role != Role::Visitor { (folded::<TestPromotion>("Try a draft", &[])) }
        div.sides {
            @for document in &documents {
                section.card.notes {
                    @for warning in &document.warnings { p.remark.unmet { (warning) } }
                    pre tabindex="0" { (document.yaml) }
                }
            }
        }
    })
}

fn backtest(visit: &Visit, result: Backtest) -> Reply {
    visit.page("Backtest", &html! {
        (heading(&format!("A draft of {}", result.document), "Nothing has been changed."))
        @for warning in &result.warnings { p.card { (warning) } }
        div.sides {
            @for (title, rows) in [("Would be eligible", &result.promoted), ("Would not be re-certified", &result.unseated)] {
                section.card.notes {
                    h2 { (title) }
                    @if rows.is_empty() { p.muted { "Nobody." } }
                    @for row in rows {
                        p {
                            (reputed(&row.handle)) " in " (row.domain)
                            @if !row.differs { ", as under the rule in force" }
                            " " small { (row.missing.join("; ")) }
                        }
                    }
                }
            }
        }
    })
}

fn officials(domain: &Governance) -> Markup {
    html! {
        section {
            h2 { "Officials" }
            @if domain.officials.is_empty() {
                (empty("Nobody holds an office", "The operator appoints the first few."))
            } @else {
                ul.card.rows #officials {
                    @for official in &domain.officials {
                        li {
                            div {
                                (person(&official.person)) " · "
                                a.plain href={ "/acts/" (official.act) } { (official.position.title) }
                                small { (official.position.meaning) }
                            }
                            div.number {
                                @if official.is_seed { span.badge { "Seed" } }
                                @if let Some(until) = official.until { small { "until " (date(until)) } }
                            }
                        }
                    }
                }
            }
            p.more {
                small {
                    @if domain.contributors > 0 { "And " (count(domain.contributors, "contributor")) "." }
                    @if !domain.tags.is_empty() { " Tags: " (domain.tags.join(", ")) "." }
                }
            }
        }
    }
}
