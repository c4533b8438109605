//! The vocabulary in which `languages.rs` describes a language.

/// What a stretch of source text is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Region {
    #[default]
    Code,
    String,
    Comment,
    Documentation,
}

/// What a language's files are for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Logic,
    Configuration,
    Documentation,
    Data,
    Text,
}

#[derive(Debug)]
pub struct Language {
    pub name: &'static str,
    pub(crate) role: Role,
    /// Space-separated, in lower case: `.ext`, or a whole file name.
    pub(super) files: &'static str,
    /// Tried in order, so a longer opener comes before its prefix.
    pub(super) rules: &'static [Rule],
    /// Elements may be written among the code, as in JSX.
    pub(super) has_markup: bool,
}

/// How one kind of string or comment opens and closes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rule {
    pub(super) open: &'static str,
    pub(super) close: Close,
    pub(super) region: Region,
    pub(super) guard: Guard,
    /// The byte that takes the meaning from the next one.
    pub(super) escape: Option<u8>,
    pub(super) multiline: bool,
    /// The opener that deepens it, where comments nest.
    pub(super) nests: Option<&'static str>,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Close {
    EndOfLine,
    Text(&'static str),
    /// `r##"…"##`, `[==[…]==]`: a run of `fill` and then `start` follow the opener, and the same
    /// run stands between the two halves of `end`.
    Fence {
        fill: u8,
        start: u8,
        end: (&'static str, &'static str),
    },
    /// `R"tag(…)tag"`
    Tagged,
    /// The lines after this one, up to the word that follows the opener.
    Heredoc,
    /// One character or escape and a `'`; otherwise it is a lifetime, a prime or a separator.
    Character,
    /// A fixed number of bytes after the opener, such as Erlang's `$"`.
    After(usize),
}

/// What must hold at an opener for it to count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guard {
    Always,
    /// After white space or an opening bracket, or first on the line.
    WordStart,
    /// Not as the tail of a name.
    NotInName,
    ColumnZero,
    /// Where a value may begin, which tells a regular expression from a division.
    ValueStart,
    /// First on its line and not an argument or operand, which makes a string a docstring.
    StatementStart,
    NotBefore(&'static str),
    /// With nothing else on its line.
    Alone,
    /// Not right after a value, where a quote transposes it.
    NotAfterValue,
    /// Not as the tail of a pattern such as `image/*` in a page's text.
    NotInPattern,
}

pub(super) const fn line(open: &'static str) -> Rule {
    Rule {
        open,
        close: Close::EndOfLine,
        region: Region::Comment,
        guard: Guard::Always,
        escape: None,
        multiline: false,
        nests: None,
    }
}

pub(super) const fn block(open: &'static str, close: &'static str) -> Rule {
    Rule { close: Close::Text(close), multiline: true, ..line(open) }
}

/// A string with backslash escapes that ends with its line at the latest.
pub(super) const fn string(quote: &'static str) -> Rule {
    Rule { close: Close::Text(quote), region: Region::String, escape: Some(b'\\'), ..line(quote) }
}

/// A string without escapes that may span lines.
pub(super) const fn literal(open: &'static str, close: Close) -> Rule {
    Rule { close, region: Region::String, multiline: true, ..line(open) }
}

impl Rule {
    pub(super) const fn is(self, region: Region) -> Self {
        Self { region, ..self }
    }

    pub(super) const fn doc(self) -> Self {
        self.is(Region::Documentation)
    }

    pub(super) const fn when(self, guard: Guard) -> Self {
        Self { guard, ..self }
    }

    pub(super) const fn multiline(self) -> Self {
        Self { multiline: true, ..self }
    }

    pub(super) const fn escape(self, escape: Option<u8>) -> Self {
        Self { escape, ..self }
    }

    pub(super) const fn nests(self, opener: &'static str) -> Self {
        Self { nests: Some(opener), ..self }
    }
}

impl Language {
    pub(super) const fn with_markup(self) -> Self {
        Self { has_markup: true, ..self }
    }
}
