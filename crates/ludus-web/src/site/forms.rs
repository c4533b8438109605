//! Forms that are drawn from an operation's own schema, and posted to its own path.

use ludus_engine::{Operation, Spec};
use maud::{Markup, html};
use percent_encoding::{NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::Value;

use super::components::words;
use super::visit::{Reply, Visit, submit};
use crate::fields;
use crate::request::Routes;

/// The fields that take more than a line.
const LONG: [&str; 9] =
    ["parts", "note", "reason", "statement", "rationale", "text", "yaml", "body", "timeline"];

pub(super) trait Forms {
    fn form<O: Operation>(self, then: fn(&Visit, O::Output) -> Reply) -> Self;
}

impl Forms for Routes {
    fn form<O: Operation>(self, then: fn(&Visit, O::Output) -> Reply) -> Self {
        self.route(O::SPEC.path, submit::<O>(then))
    }
}

/// Folded under `title`. What is `given` is not asked for.
pub(super) fn folded<O: Operation>(title: &str, given: &[(&str, &str)]) -> Markup {
    html! { details.card.tool { summary { (title) } (form::<O>(title, given, &[])) } }
}

pub(super) fn open<O: Operation>(title: &str, given: &[(&str, &str)]) -> Markup {
    html! { section.card.call { h2 { (title) } (form::<O>(title, given, &[])) } }
}

/// The same, where `filled` are asked for and begin with that value.
pub(super) fn prefilled<O: Operation>(
    title: &str,
    given: &[(&str, &str)],
    filled: &[(&str, &str)],
) -> Markup {
    html! { details.card.tool { summary { (title) } (form::<O>(title, given, filled)) } }
}

/// `filled` are asked for, and begin with that value.
pub(super) fn form<O: Operation>(
    button: &str,
    given: &[(&str, &str)],
    filled: &[(&str, &str)],
) -> Markup {
    form_of(&O::SPEC, &fields::schema::<O>(), button, given, filled)
}

fn form_of(
    spec: &Spec,
    schema: &Value,
    button: &str,
    given: &[(&str, &str)],
    filled: &[(&str, &str)],
) -> Markup {
    let value_of =
        |name: &str| filled.iter().find(|(other, _)| *other == name).map_or("", |(_, value)| value);
    let asked = schema["properties"]
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(name, _)| given.iter().all(|(other, _)| other != name));
    html! {
        form.stack id=(spec.action) method="post" action=(path(spec, given)) {
            p.muted { (plain(&schema["description"])) "." }
            (hidden(spec, given))
            @for (name, field) in asked {
                (input(name, field, fields::is_required(schema, name), value_of(name)))
            }
            div { button.primary { (button) } }
        }
    }
}

/// The form that was just refused, as it was filled in. None if it was only a button.
pub(super) fn again(visit: &Visit, schema: &Value) -> Option<Markup> {
    let typed = visit.request.form();
    let filled = |(name, field): (&String, &Value)| {
        let (_, value) = typed.iter().find(|(other, _)| other == name)?;
        Some(input(name, field, fields::is_required(schema, name), value))
    };
    let inputs: Vec<_> = schema["properties"].as_object()?.iter().filter_map(filled).collect();
    let query = form_urlencoded::Serializer::new(String::new())
        .append_pair(super::visit::RETURN_TO, &visit.previous_page())
        .finish();
    (!inputs.is_empty()).then(|| html! {
        form.stack method="post" action={ (visit.request.uri.path()) "?" (query) } aria-describedby="problem" {
            @for input in &inputs { (input) }
            div { button.primary { "Send again" } }
        }
    })
}

/// For an operation whose every field is `given`.
pub(super) fn button<O: Operation>(label: &str, given: &[(&str, &str)]) -> Markup {
    button_of(&O::SPEC, label, given)
}

fn button_of(spec: &Spec, label: &str, given: &[(&str, &str)]) -> Markup {
    html! {
        form class=(spec.action) method="post" action=(path(spec, given)) {
            (hidden(spec, given))
            button { (label) }
        }
    }
}

fn path(spec: &Spec, given: &[(&str, &str)]) -> String {
    given.iter().fold(spec.path.to_owned(), |path, (name, value)| {
        path.replace(
            &format!("{{{name}}}"),
            &utf8_percent_encode(value, NON_ALPHANUMERIC).to_string(),
        )
    })
}

fn hidden(spec: &Spec, given: &[(&str, &str)]) -> Markup {
    html! {
        @for (name, value) in given.iter().filter(|(name, _)| !spec.path.contains(&format!("{{{name}}}"))) {
            input type="hidden" name=(name) value=(value);
        }
    }
}

/// A description is written for the command line.
fn plain(description: &Value) -> String {
    let text = description.as_str().unwrap_or_default();
    text.replace(" [default: ", ". If you leave it empty: ").replace(['`', '[', ']'], "")
}

fn choices(field: &Value) -> Vec<&str> {
    let own = field["enum"]
        .as_array()
        .into_iter()
        .flatten()
        .chain(field.get("const"))
        .filter_map(Value::as_str);
    own.chain(
        ["oneOf", "anyOf"]
            .iter()
            .filter_map(|key| field[key].as_array())
            .flatten()
            .flat_map(choices),
    )
    .collect()
}

fn input(name: &str, field: &Value, required: bool, value: &str) -> Markup {
    let label = match name {
        "handle" => "Who".into(),
        "about" => "The text".into(),
        "yaml" => "The rule, in YAML".into(),
        _ => words(name),
    };
    let choices = choices(field);
    let help = plain(&field["description"]);
    let help = if ["Who", "Whom"].contains(&&*help) {
        "A member's name, or a handle such as reddit:ada".into()
    } else {
        help
    };
    html! {
        label.field {
            span { (label) @if !required { " (optional)" } }
            @if choices.is_empty() { small { (help) } }
            @if !choices.is_empty() {
                select name=(name) required[required] {
                    option value="" {}
                    @for choice in choices {
                        option value=(choice) selected[choice == value] { (words(choice)) }
                    }
                }
            } @else if field["type"] == "boolean" {
                input type="checkbox" name=(name) checked[!value.is_empty()];
            } @else if LONG.contains(&name) || value.contains('\n') {
                textarea name=(name) rows=((value.lines().count() + 1).clamp(3, 20)) required[required] {
                    (value)
                }
            } @else {
                input name=(name) required[required] value=(value);
            }
        }
    }
}
