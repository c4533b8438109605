//! Translation catalogues. The translated words are written, and the keys, originals and line numbers are not.

use crate::lexer::{Language, Role};

const LOCALE_FOLDERS: &str = "locale locales _locales localization localisation localizations i18n l10n lang langs \
    language languages translation translations";

#[derive(Clone, Copy)]
pub(crate) enum Catalogue {
    Gettext,
    /// XML in which this element holds each translation, beside its original.
    Bilingual(&'static str),
    /// XML whose text is all translated.
    Elements,
    /// A key and its text on each line.
    Pairs,
}

impl Catalogue {
    pub(super) fn of(path: &str, language: &Language) -> Option<Self> {
        let path = path.to_lowercase();
        let (folders, name) = path.rsplit_once('/').unwrap_or(("", &path));
        let (stem, extension) = name.rsplit_once('.')?;
        let among_locales =
            || folders.split('/').any(|folder| LOCALE_FOLDERS.split(' ').any(|one| one == folder));
        let is_bundle = || stem.starts_with("messages_") || stem.starts_with("bundle_");
        match extension {
            "po" | "pot" => Some(Self::Gettext),
            "ts" if language.role == Role::Data => Some(Self::Bilingual("translation")),
            "xlf" | "xliff" => Some(Self::Bilingual("target")),
            "xml" if stem == "strings" => Some(Self::Elements),
            "resx" | "resw" => Some(Self::Bilingual("value")),
            "strings" | "arb" => Some(Self::Pairs),
            "properties" if is_bundle() => Some(Self::Pairs),
            "json" | "yml" | "yaml" | "toml" | "ini" | "properties" | "ftl"
                if among_locales() && !["package", "tsconfig", "cargo"].contains(&stem) =>
            {
                Some(Self::Pairs)
            }
            _ => None,
        }
    }

    /// Adds each translation in `lines` to `prose`, one to a line.
    pub(super) fn read(self, lines: &[&[u8]], prose: &mut String) {
        let text = String::from_utf8_lossy(&lines.join(&b'\n')).into_owned();
        let translations = match self {
            Self::Gettext => gettext(&text),
            Self::Bilingual(element) => elements_named(&text, element),
            Self::Elements => elements_named(&text, "string")
                .into_iter()
                .chain(elements_named(&text, "item"))
                .collect(),
            Self::Pairs => text.lines().filter_map(value_of_pair).collect(),
        };
        for translation in translations {
            prose.extend([translation.replace("\\n", " ").replace('\n', " ").trim(), "\n"]);
        }
    }
}

/// One message of a `.po` file.
#[derive(Default)]
struct Message {
    /// None in a hunk that begins below it.
    original: Option<String>,
    translations: Vec<String>,
    /// A tool guessed it, or its original has changed since.
    is_fuzzy: bool,
}

impl Message {
    fn written(self) -> impl Iterator<Item = String> {
        let is_header = self.original.as_deref() == Some("");
        let counts = !is_header && !self.is_fuzzy;
        let original = self.original;
        let is_new = move |text: &String| counts && original.as_ref() != Some(text);
        self.translations.into_iter().filter(is_new)
    }
}

fn gettext(text: &str) -> Vec<String> {
    let mut written = Vec::new();
    let mut message = Message::default();
    // The keyword that a line of only a string goes on from.
    let mut field = "";
    for line in text.lines().map(str::trim) {
        let (keyword, string) = line.split_once('"').unwrap_or((line, ""));
        let string = string.strip_suffix('"').unwrap_or(string);
        let goes_on = line.starts_with('"');
        if !goes_on && !line.starts_with("msgstr") && !message.translations.is_empty() {
            written.extend(std::mem::take(&mut message).written());
        }
        if !goes_on {
            field = keyword.trim_end();
        }
        if field.starts_with("#,") {
            message.is_fuzzy |= field.contains("fuzzy");
        } else if field == "msgid" {
            message.original.get_or_insert_default().push_str(string);
        } else if field.starts_with("msgstr") {
            match message.translations.last_mut().filter(|_| goes_on) {
                Some(translation) => translation.push_str(string),
                None => message.translations.push(string.to_owned()),
            }
        }
    }
    written.extend(message.written());
    written
}

/// The text of each such element, unless its attributes say that no person has finished it.
fn elements_named(xml: &str, name: &str) -> Vec<String> {
    const NOT_DONE: [&str; 6] =
        ["unfinished", "vanished", "obsolete", "\"needs-", "\"new\"", "translatable=\"false\""];
    let closing = format!("</{name}>");
    let text_of = |after_name: &str| {
        let (attributes, rest) = after_name.split_once('>')?;
        let is_this_element = attributes.is_empty() || attributes.starts_with(char::is_whitespace);
        let is_done = !NOT_DONE.iter().any(|mark| attributes.contains(mark));
        let (inside, _) = rest.split_once(&closing)?;
        (is_this_element && is_done).then(|| without_tags(inside))
    };
    xml.split(&format!("<{name}")).skip(1).filter_map(text_of).collect()
}

fn without_tags(xml: &str) -> String {
    let xml = xml.replace("<![CDATA[", "").replace("]]>", "");
    let mut pieces = xml.split('<');
    let before = pieces.next();
    let after_tags = pieces.filter_map(|piece| Some(piece.split_once('>')?.1));
    before.into_iter().chain(after_tags).collect::<Vec<_>>().join(" ")
}

/// The text after the key, in `key: text`, `"key": "text",` or `key = text`.
fn value_of_pair(line: &str) -> Option<String> {
    let line = line.trim();
    if ["#", "//", "/*", "*", ";", "!", "["].iter().any(|sign| line.starts_with(sign)) {
        return None;
    }
    // A quoted key may be a whole sentence, with colons of its own.
    let key_length =
        line.strip_prefix('"').and_then(|rest| rest.find('"')).map_or(0, |end| end + 2);
    let value = line[key_length..].split_once([':', '=']).map_or(line, |(_, value)| value);
    let value = value.trim_end_matches([',', ';']).trim().trim_matches(['"', '\'']);
    let is_untranslated = line[..key_length].trim_matches('"') == value;
    (!is_untranslated).then(|| value.to_owned())
}
