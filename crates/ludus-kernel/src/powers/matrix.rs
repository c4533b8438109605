//! The table of powers in the manual, made from the policies so that it cannot differ from them.

use ludus_rules::ids::GrantId;
use ludus_rules::offices::{Held, Position, Standing, Theme};

use super::{Power, State, decide};
use crate::Result;

/// A Markdown table of each power and who has it, where governance is earned.
pub fn power_matrix() -> Result<String> {
    let roles = roles();
    let names: Vec<_> = roles.iter().map(|(name, _)| *name).collect();
    let mut table = format!("| power | {} | in a freeze |\n", names.join(" | "));
    table += &format!("|---|{}---|\n", "---|".repeat(roles.len()));
    for power in Power::ALL {
        table += &format!("| `{power}` |");
        let mut survives_a_freeze = false;
        for (_, standing) in &roles {
            let allowed = |frozen| {
                decide(standing, State { earned: true, frozen }, *power).map(|(allowed, _)| allowed)
            };
            table += cell(allowed(false)?);
            survives_a_freeze |= allowed(true)?;
        }
        table += cell(survives_a_freeze);
        table += "\n";
    }
    Ok(table)
}

fn cell(allowed: bool) -> &'static str {
    if allowed { " ✓ |" } else { " |" }
}

/// The table's columns.
fn roles() -> Vec<(&'static str, Standing)> {
    let verified = Standing { is_verified: true, ..Standing::default() };
    let holder = |what, is_seed| Standing {
        positions: vec![Held { what, grant: GrantId(0), is_seed, until: None }],
        ..verified.clone()
    };
    let mut roles = vec![("Untrusted", Standing::default()), ("Verified", verified.clone())];
    for position in Position::ALL {
        roles.push((Theme::Imperium.title(*position), holder(*position, false)));
    }
    roles.push(("Seed curator", holder(Position::Curator, true)));
    roles
}
