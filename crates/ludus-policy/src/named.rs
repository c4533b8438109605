//! Enums whose variants have one stable name in JSON, the database and on the command line.

use crate::wording::closest;

/// Declares an enum with its stable names, and derives parsing, printing and JSON from them.
#[macro_export]
macro_rules! named_enum {
    ($(#[$meta:meta])* $vis:vis enum $name:ident { $($(#[$variant_meta:meta])* $variant:ident = $text:literal,)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        $(#[$meta])*
        $vis enum $name { $($(#[$variant_meta])* #[serde(rename = $text)] $variant,)+ }

        impl $name {
            $vis const ALL: &[Self] = &[$(Self::$variant),+];

            $vis const fn as_str(self) -> &'static str {
                match self { $(Self::$variant => $text,)+ }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl std::str::FromStr for $name {
            type Err = String;

            fn from_str(text: &str) -> std::result::Result<Self, String> {
                $crate::parse_name(text, &[$($text),+]).map(|index| Self::ALL[index])
            }
        }
    };
}

/// The position of `text` among `names`, ignoring case and the choice of `-` or `_`.
pub fn parse_name(text: &str, names: &[&str]) -> Result<usize, String> {
    let wanted = text.trim().to_lowercase().replace('-', "_");
    names.iter().position(|name| *name == wanted).ok_or_else(|| {
        let choices = format!("expected one of: {}", names.join(", "));
        match closest(&wanted, names.iter().copied()) {
            Some(name) => format!("{choices} (did you mean `{name}`?)"),
            None => choices,
        }
    })
}
