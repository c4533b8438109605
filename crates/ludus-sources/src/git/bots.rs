//! Tells bots from people by how they sign. In doubt an author is a person: Bot is also a surname.

use ludus_rules::people::PersonKind;

use super::tools::is_coding_tool;

/// Names, and the part of addresses before the `@`.
const SERVICES: &str = "dependabot dependabot-preview renovate renovatebot greenkeeper github-actions pre-commit-ci \
    bors mergify imgbot imgbotapp allcontributors weblate transifex crowdin copilot cursoragent jenkins buildbot";
/// Names that people have too.
const ALSO_GIVEN_NAMES: &[&str] = &["jenkins", "bors"];
const ADDRESSES: &str = "noreply@anthropic.com codex@openai.com noreply@openai.com noreply@aider.chat action@github.com \
    actions@github.com support@dependabot.com hosted@weblate.org noreply@weblate.org openhands@all-hands.dev";
/// What a bot is named after, as in "Release Bot".
const JOBS: &str = "auto automation build ci dependency deploy docs github merge readme release renovate sync translation update";

pub(crate) fn kind(name: &str, email: &str) -> PersonKind {
    let among = |list: &str, text: &str| list.split(' ').any(|listed| listed == text);
    let lower_name = name.to_lowercase();
    let email = email.to_lowercase();
    let local = email.split('@').next().unwrap_or_default();
    let login = local
        .split_once('+')
        .filter(|_| email.ends_with("noreply.github.com"))
        .map_or(local, |(_, login)| login);
    let suffixed = |text: &str| {
        ["[bot]", "-bot", "_bot", "-robot"].iter().any(|suffix| text.ends_with(suffix))
    };

    let is_bot = suffixed(&lower_name)
        || login.ends_with("[bot]")
        || lower_name.ends_with("(bot)")
        || (login == "bot" && lower_name.contains("bot"))
        || (suffixed(login) && lower_name.ends_with("bot"))
        || (name.ends_with(" bot") && login.contains("bot"))
        || lower_name
            .strip_suffix(" bot")
            .is_some_and(|job| job.split(' ').any(|word| among(JOBS, word)))
        || among(SERVICES, &lower_name.replace(' ', "-"))
        || (among(SERVICES, login) && !ALSO_GIVEN_NAMES.contains(&login))
        || among(ADDRESSES, &email)
        || (lower_name.ends_with(" bot") && is_a_role(login))
        || is_coding_tool(&lower_name, &email);
    if is_bot { PersonKind::Bot } else { PersonKind::Person }
}

/// Whether it is a coding tool, under whose one name many people's work is offered.
pub fn is_shared_tool(name: &str, email: &str) -> bool {
    let name = name.to_lowercase();
    name.starts_with("copilot") || is_coding_tool(name.trim_end_matches("[bot]"), email)
}

/// Whether the part before the `@` is a mailbox that no person has.
fn is_a_role(login: &str) -> bool {
    ["noreply", "no-reply", "contact", "support"].contains(&login) || login.contains("automation")
}

/// A workflow may commit under its service's name and a person's address. That person is no bot.
pub(super) fn borrows_address(name: &str, email: &str) -> bool {
    const PERSONAL_MAIL: [&str; 5] =
        ["@gmail.com", "@outlook.com", "@hotmail.com", "@qq.com", "@proton.me"];
    let is_workflow = name.to_lowercase().replace(' ', "-").starts_with("github-action");
    is_workflow && PERSONAL_MAIL.iter().any(|domain| email.ends_with(domain))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn services_are_bots_and_lookalikes_are_not() {
        let bots = [
            ("dependabot[bot]", "1+dependabot[bot]@users.noreply.github.com"),
            ("Copilot", "2+Copilot@users.noreply.github.com"),
            ("Renovate Bot", "bot@example.org"),
            ("Release Bot", "team@example.org"),
            ("widget bot", "widgetbot@example.org"),
            ("GitHub Actions", "ci@example.org"),
        ];
        let people = [
            ("Example Talbot", "talbot@example.org"),
            ("Example Bot", "example.bot@example.org"),
            ("Example Jenkins", "jenkins@example.org"),
            ("Claude Example", "claude@example.org"),
        ];
        for (authors, expected) in [(&bots[..], PersonKind::Bot), (&people[..], PersonKind::Person)]
        {
            for (name, email) in authors {
                assert_eq!(kind(name, email), expected, "{name}");
            }
        }
    }
}
