//! Follows JSX. Between its tags, `/*`, `//` and quotes are only text.

use super::tokens::is_name_byte;

/// The bytes at which [`Markup::step`] has to be asked.
pub(super) const SIGNS: &[u8] = b"<>{}";
/// Real markup is never this deep, so more means that something was misread.
const DEEPEST: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// After `<name`.
    OpeningTag,
    /// After `</`.
    ClosingTag,
    /// Between an element's two tags.
    Children,
    /// Code in braces, within a tag or among children.
    Braces,
}

/// The elements that are open, the innermost last.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Markup(Vec<Place>);

impl Markup {
    pub(super) fn is_in_text(&self) -> bool {
        self.0.last() == Some(&Place::Children)
    }

    pub(super) fn is_in_tag(&self) -> bool {
        matches!(self.0.last(), Some(Place::OpeningTag | Place::ClosingTag))
    }

    /// Takes note of the byte at `at`. `expects_value` tells a tag from "less than".
    pub(super) fn step(&mut self, line: &[u8], at: usize, expects_value: impl Fn() -> bool) {
        let next = line.get(at + 1).copied();
        let starts_tag = next.is_some_and(|next| next == b'>' || is_name_byte(next));
        match (self.0.last(), line[at]) {
            (Some(Place::Children), b'<') if next == Some(b'/') => self.replace(Place::ClosingTag),
            (Some(Place::Children), b'<') => self.0.push(Place::OpeningTag),
            // Text cannot hold these, so what looked like a tag was a list of type parameters.
            (Some(Place::Children), b'>' | b'}') => self.leave(),
            (None | Some(Place::Braces), b'<') if starts_tag && expects_value() => {
                self.0.push(Place::OpeningTag)
            }
            (Some(Place::OpeningTag), b'>') if line[..at].ends_with(b"/") => self.leave(),
            (Some(Place::OpeningTag), b'>') if is_type_parameter_list(line, at) => self.leave(),
            (Some(Place::OpeningTag), b'>') => self.replace(Place::Children),
            (Some(Place::ClosingTag), b'>') | (Some(Place::Braces), b'}') => self.leave(),
            (Some(_), b'{') => self.0.push(Place::Braces),
            _ => {}
        }
        if self.0.len() > DEEPEST {
            self.0.clear();
        }
    }

    fn leave(&mut self) {
        self.0.pop();
    }

    fn replace(&mut self, place: Place) {
        self.leave();
        self.0.push(place);
    }
}

/// Whether the `>` at `at` ends the `<T>` of a generic function, as in `<T>(value: T)`.
fn is_type_parameter_list(line: &[u8], at: usize) -> bool {
    let after = &line[at + 1..];
    after.starts_with(b"(") && memchr::memmem::find(after, b"</").is_none()
}
