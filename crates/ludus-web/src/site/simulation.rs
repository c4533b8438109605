//! Trying a policy on made-up populations.

use ludus_engine::policy::ShowPolicy;
use ludus_engine::simulation::{Scenario, Simulate, Simulation};
use maud::{Markup, html};

use super::components::heading;
use super::visit::{Reply, Visit};

/// Few enough for a page to wait for.
const USUAL_CASES: u32 = 4000;

pub(super) fn ask(visit: &Visit) -> Reply {
    let yaml = Some(visit.run(&ShowPolicy::default())?.yaml);
    page(
        visit,
        &Simulate { scenario: Scenario { cases: USUAL_CASES, ..Scenario::default() }, yaml },
        None,
    )
}

pub(super) fn answer(visit: &Visit, simulation: Simulation) -> Reply {
    page(visit, &visit.operation()?, Some(&simulation))
}

fn page(visit: &Visit, asked: &Simulate, simulation: Option<&Simulation>) -> Reply {
    let Scenario { colluders, random, accuracy, cases, pool, vigilance, seed } = &asked.scenario;
    let numbers: [(&str, &str, &dyn std::fmt::Display); 7] = [
        ("colluders", "Share of jurors who collude", colluders),
        ("random", "Share who toss a coin", random),
        ("accuracy", "How often the rest are right", accuracy),
        ("vigilance", "Share of filler that is challenged", vigilance),
        ("pool", "Masters", pool),
        ("cases", "Cases", cases),
        ("seed", "Seed", seed),
    ];
    visit.page("Simulation", &html! {
        (heading(
            "Simulation",
            &simulation.map_or(
                "The operator can try a policy on made-up populations before adopting it. Nothing is changed.".into(),
                Simulation::in_words,
            ),
        ))
        @if let Some(simulation) = simulation { (charts(simulation)) }
        form.card.stack method="post" action="/simulation" {
            div.grid {
                @for (name, label, value) in numbers {
                    label.field {
                        span { (label) }
                        input name=(name) inputmode="decimal" value=(value.to_string()) required;
                    }
                }
            }
            label.field {
                span { "The policy to try" }
                textarea.hash name="yaml" rows="12" { (asked.yaml.as_deref().unwrap_or_default()) }
            }
            div { button.primary { "Run it" } }
        }
    })
}

pub(crate) fn charts(simulation: &Simulation) -> Markup {
    html! {
        div.sides.charts {
            @for chart in simulation.charts() {
                section.card.notes {
                    h2 { (chart.title) }
                    table.bars {
                        @for bar in &chart.bars {
                            tr.baseline[bar.is_baseline] {
                                th scope="row" { (bar.label) }
                                td {
                                    svg aria-hidden="true" {
                                        rect height="100%" rx="2" width=(format!("{:.1}%", 100.0 * bar.length)) {}
                                    }
                                }
                                td.number { (bar.value) }
                            }
                        }
                    }
                    p { small { (chart.note) } }
                }
            }
        }
    }
}
