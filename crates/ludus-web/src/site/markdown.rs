//! Members' Markdown. HTML, images and links to anything but the web stay the text that was typed.

use ludus_rules::claims::host;
use maud::{Markup, PreEscaped, html};
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

pub(super) fn markdown(source: &str) -> Markup {
    let mut events = Parser::new_ext(source, Options::ENABLE_STRIKETHROUGH).into_offset_iter();
    let mut safe = Vec::new();
    while let Some((event, range)) = events.next() {
        safe.push(match event {
            Event::Start(Tag::Link { dest_url, .. }) if host(&dest_url).is_some() => Event::Html(
                format!(r#"<a rel="nofollow ugc noreferrer" href="{}">"#, html! { (*dest_url) }.0)
                    .into(),
            ),
            Event::Start(Tag::Link { .. } | Tag::Image { .. }) => {
                events.find(|(event, end)| {
                    matches!(event, Event::End(TagEnd::Link | TagEnd::Image))
                        && end.start == range.start
                });
                Event::Text(source[range].into())
            }
            Event::Html(text) | Event::InlineHtml(text) => Event::Text(text),
            Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
            Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
            // The page has its own outline.
            Event::Start(Tag::Heading { .. }) => Event::Html(r#"<p class="subhead">"#.into()),
            Event::End(TagEnd::Heading(_)) => Event::Html("</p>".into()),
            other => other,
        });
    }
    let mut rendered = String::new();
    pulldown_cmark::html::push_html(&mut rendered, safe.into_iter());
    html! { div.prose { (PreEscaped(rendered)) } }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inner(source: &str) -> String {
        markdown(source).0.replace(r#"<div class="prose"><p>"#, "").replace("</p>\n</div>", "")
    }

    #[test]
    fn emphasis_and_web_links_work() {
        assert_eq!(
            inner(r#"*See* [the **log**](https://example.org/?a="b"&c)"#),
            concat!(
                r#"<em>See</em> <a rel="nofollow ugc noreferrer" "#,
                r#"href="https://example.org/?a=&quot;b&quot;&amp;c">the <strong>log</strong></a>"#
            )
        );
    }

    #[test]
    fn everything_else_stays_as_it_was_typed() {
        for source in [
            "<script>alert(1)</script>",
            "A <img src=x onerror=alert(1)> here",
            "[a](javascript:alert(1)) and more",
            "[a](JaVaScRiPt:alert(1))",
            "[![b](https://example.org/b.png)](data:text/html,c) and more",
            "![[a](https://example.org)](https://example.org/pixel.png)",
            "<javascript:alert(1)>",
            "[a](//example.org)",
        ] {
            assert_eq!(inner(source), html! { (source) }.0);
        }
    }
}
