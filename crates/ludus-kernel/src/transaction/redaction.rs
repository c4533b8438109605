//! Keeps e-mail addresses out of the free text that the public reads.

use std::sync::LazyLock;

use ludus_rules::ids::UserId;
use regex::Regex;

use super::context::{Actor, Context};

const ADDRESS_PATTERN: &str =
    r"(?-u)[0-9A-Za-z_][0-9A-Za-z_.%+\[\]-]*@[0-9A-Za-z-]+(\.[0-9A-Za-z-]+)*\.[A-Za-z]{2,}";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    Public,
    /// The operator, or someone whom the text concerns.
    Insider,
}

impl Audience {
    pub fn text(self, text: &str) -> String {
        static ADDRESS: LazyLock<Regex> =
            LazyLock::new(|| Regex::new(ADDRESS_PATTERN).expect("the pattern is valid"));
        match self {
            Self::Public => ADDRESS.replace_all(text, "[address hidden]").into_owned(),
            Self::Insider => text.to_owned(),
        }
    }
}

impl Context<'_> {
    pub fn audience(&self, insiders: &[UserId]) -> Audience {
        match self.actor {
            Actor::Operator => Audience::Insider,
            Actor::Member(user) if insiders.contains(&user) => Audience::Insider,
            _ => Audience::Public,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_go_and_a_diff_keeps_its_signs() {
        let text =
            "+ada@example.org\n-By <1+b.c@users.example.org>, using lib@1.2.3 and @decorator";
        assert_eq!(
            Audience::Public.text(text),
            "+[address hidden]\n-By <[address hidden]>, using lib@1.2.3 and @decorator"
        );
    }
}
