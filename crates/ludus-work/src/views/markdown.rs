//! Credits as Markdown, to be pasted into release notes. It holds names, and never an address.

use ludus_rules::wording::count;

use super::credits::Credited;
use super::publishing::without_address;
use crate::check::escaped;

/// One person in a list, with how many of something they did.
type Line = (String, u64);

pub(super) fn write(scope: &str, people: &[Credited]) -> String {
    let contributors = lines(people.iter(), |person| person.contributions);
    let newcomers =
        lines(people.iter().filter(|person| person.first_time), |person| person.contributions);
    let mut reviewers = lines(people.iter(), |person| person.reviews);
    reviewers.sort_by_key(|(_, reviews)| std::cmp::Reverse(*reviews));

    let mut page = format!(
        "## Credits\n\n{}\n",
        summary(&escaped(scope), contributors.len(), newcomers.len())
    );
    page += &section("Contributors", &contributors, "contribution");
    page += &section("First-time contributors", &newcomers, "contribution");
    page += &section("Reviewers", &reviewers, "change");
    page
}

fn summary(scope: &str, contributors: usize, newcomers: usize) -> String {
    let people = match contributors {
        0 => return format!("Nobody contributed {scope}."),
        1 => "the one person".to_owned(),
        _ => format!("the {contributors} people"),
    };
    let welcome = match newcomers {
        0 => String::new(),
        _ => format!(" Welcome to {}.", count(newcomers, "first-time contributor")),
    };
    format!("Thank you to {people} who contributed {scope}.{welcome}")
}

/// Accounts with the same name have one line, since a reader could not tell them apart.
fn lines<'a>(
    people: impl Iterator<Item = &'a Credited>,
    number: fn(&Credited) -> u64,
) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for person in people.filter(|person| number(person) > 0) {
        let name = without_address(&person.name);
        match lines.iter_mut().find(|(listed, _)| listed == name && name.contains(' ')) {
            Some((_, so_far)) => *so_far += number(person),
            None => lines.push((name.to_owned(), number(person))),
        }
    }
    lines
}

fn section(title: &str, lines: &[Line], noun: &str) -> String {
    if lines.is_empty() {
        return String::new();
    }
    let item = |(name, number): &Line| format!("- {} ({})\n", escaped(name), count(*number, noun));
    format!("\n### {title}\n\n{}", lines.iter().map(item).collect::<String>())
}
