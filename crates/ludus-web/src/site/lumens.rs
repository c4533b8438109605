//! Sending lumens, and those sent and received.

use ludus_engine::people::ShowStatus;
use ludus_engine::trade::ListTransfers;
use ludus_rules::people::Privilege;
use maud::{Markup, html};

use super::components::{empty, field, heading, moment, next_page, person};
use super::visit::{Reply, Visit};

/// With no `recipient`, the form asks for one.
pub(super) fn fields(recipient: Option<&str>) -> Markup {
    html! {
        @match recipient {
            Some(handle) => { input type="hidden" name="handle" value=(handle); },
            None => (field("handle", "To")),
        }
        label.field { span { "Lumens" } input type="number" name="lumens" min="0.01" step="0.01" required; }
        label.field { span { "Note (optional)" } input name="note" maxlength="100"; }
    }
}

pub(super) fn show(visit: &Visit) -> Reply {
    let senders_tier = Privilege::SendLumens.lowest_tier().name();
    let page = visit.ask::<ListTransfers>()?;
    let status = visit.run(&ShowStatus { handle: "me".into() })?;
    visit.page("Your lumens", &html! {
        (heading(
            &format!("Your {} lumens", status.lumens),
            &format!(
                "{senders_tier} members can send lumens to one another. Those received do not count toward \
                 Master, and can be recalled to cover their sender's penalty."
            ),
        ))
        @if visit.may(Privilege::SendLumens) {
            form.card.inline #send method="post" action="/lumens" { (fields(None)) button.primary { "Send" } }
        }
        @if page.items.is_empty() {
            (empty("No transfers", "What you send and receive is listed here."))
        } @else {
            ul.card.rows {
                @for transfer in &page.items {
                    @let sent = visit.is_own(transfer.sender.handle.as_ref());
                    li {
                        div {
                            @if sent {
                                "To " (person(&transfer.recipient))
                            } @else {
                                "From " (person(&transfer.sender))
                            }
                            small {
                                (moment(transfer.sent_at))
                                @if let Some(note) = &transfer.note { " · " bdi { (note) } }
                            }
                        }
                        div.number {
                            strong { (if sent { -transfer.lumens } else { transfer.lumens }.signed()) }
                            @if !transfer.recalled.is_zero() { small { (transfer.recalled) " recalled" } }
                        }
                    }
                }
            }
        }
        (next_page(visit, page.next_cursor.as_ref()))
    })
}
