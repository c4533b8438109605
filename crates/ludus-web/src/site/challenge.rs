//! Challenging an entry on a board, by one of the contributions behind it.

use ludus_engine::court::ListChallengeable;
use ludus_engine::people::ShowStatus;
use ludus_engine::policy::ShowPolicy;
use maud::{Markup, html};

use super::components::{date, empty, heading, next_page, profile_link};
use super::docket::accusation;
use super::visit::{Reply, Visit};

pub(super) fn challenge_link(handle: &str, name: &str) -> Markup {
    html! {
        a.challenge href={ (profile_link(handle)) "/challenge" } aria-label={ "Challenge " (name) } {
            "Challenge"
        }
    }
}

pub(super) fn show(visit: &Visit) -> Reply {
    let status = visit.ask::<ShowStatus>()?;
    let page = visit.ask::<ListChallengeable>()?;
    let title = format!("Challenge {}", status.name);
    let policy = visit.run(&ShowPolicy::default())?.policy.challenges;
    let terms = format!(
        "Charge only what was done in bad faith: low quality is never an offence. \
         A final guilty verdict pays you a bounty, and {} acquittals in {} are a minor strike \
         for you.",
        policy.acquittals,
        policy.window.in_words(),
    );
    visit.page(&title, &html! {
        div.narrow {
            (heading(&title, &terms))
            @if visit.is_own(Some(&status.handle)) {
                (empty(
                    "This is your own entry",
                    "If a commit in your name is not yours, disown it on its reward's page.",
                ))
            } @else if page.items.is_empty() {
                (empty(
                    "Nothing to challenge here",
                    "These contributions pay nothing, or have been before the court.",
                ))
            } @else {
                form.card.stack #challenge method="post" action="/disputes" {
                    fieldset.choices {
                        legend { "Which contribution" }
                        div.choices.long {
                            @for item in &page.items {
                                @let reward = &item.reward;
                                label {
                                    input type="radio" name="contribution" value={ "reward:" (reward.id) } required;
                                    span {
                                        strong { (reward.title) }
                                        small {
                                            (date(reward.at)) " · pays " (reward.paid.xp) " XP · a bounty of "
                                            (item.bounty) " · "
                                            a href={ "/rewards/" (reward.id) } {
                                                (format!("{:.8}", reward.reference))
                                            }
                                        }
                                    }
                                }
                            }
                        }
                    }
                    (accusation())
                }
            }
            (next_page(visit, page.next_cursor.as_ref()))
        }
    })
}
