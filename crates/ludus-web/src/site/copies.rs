//! Two pieces of code side by side, with the matching lines marked.

use ludus_engine::malice::MarkedLine;
use maud::{Markup, html};

pub(crate) fn side_by_side(sides: [(&str, &[MarkedLine]); 2]) -> Markup {
    html! {
        div.sides {
            @for (title, lines) in sides {
                div.card.file {
                    p.side { code { (title) } }
                    div.scroll tabindex="0" role="group" aria-label="The code" {
                        table.diff {
                            @for stretch in lines.chunk_by(|a, b| a.number + 1 == b.number) {
                                tbody {
                                    @for line in stretch {
                                        tr.copied[line.matches] {
                                            td.at { (line.number) }
                                            td.sign { @if line.matches { "=" } }
                                            td { (line.text) }
                                        }
                                    }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}
