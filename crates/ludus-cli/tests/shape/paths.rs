//! Finds the paths that a Rust file names, such as `crate::court::Dispute`.

use ludus_signals::lexer::{Language, Region, Scanner};

pub(crate) struct Mention {
    pub(crate) path: Vec<String>,
    /// The name that it goes by, if a `use` brings it in.
    pub(crate) name: String,
}

/// Each path of two or more segments. A group such as `a::{b, c}` gives one for each member.
pub(crate) fn mentions(source: &str) -> Vec<Mention> {
    // A file's unit tests may use whatever they need to set the scene.
    let source = source.split("#[cfg(test)]\nmod tests").next().unwrap();
    let tokens = tokens(source);
    let mut rest = &tokens[..];
    let mut found = Vec::new();
    while !rest.is_empty() {
        rest = read_path(rest, Vec::new(), &mut found);
    }
    found.retain(|mention| mention.path.len() > 1);
    found
}

/// Takes at least one token, and returns those after the path.
fn read_path<'a>(
    mut tokens: &'a [String],
    mut path: Vec<String>,
    found: &mut Vec<Mention>,
) -> &'a [String] {
    while let [segment, separator, rest @ ..] = tokens
        && separator == "::"
    {
        path.push(segment.clone());
        tokens = rest;
    }
    match tokens {
        [brace, members @ ..] if brace == "{" && !path.is_empty() => {
            tokens = members;
            while tokens[0] != "}" {
                tokens = read_path(tokens, path.clone(), found);
                if tokens[0] == "," {
                    tokens = &tokens[1..];
                }
            }
            &tokens[1..]
        }
        [last, keyword, alias, rest @ ..] if keyword == "as" => {
            path.push(last.clone());
            found.push(Mention { path, name: alias.clone() });
            rest
        }
        [last, rest @ ..] => {
            path.push(last.clone());
            found.push(Mention { path, name: last.clone() });
            rest
        }
        [] => tokens,
    }
}

/// Names, `::` and single marks, with comments and strings left out.
fn tokens(source: &str) -> Vec<String> {
    let mut code = String::new();
    let mut scanner = Scanner::new(Language::of("any.rs"));
    for line in source.lines() {
        scanner.scan(line.as_bytes(), |region, range| {
            code += if region == Region::Code { &line[range] } else { " " };
        });
        code.push(' ');
    }

    let mut tokens = Vec::new();
    let mut rest = code.trim_start();
    while let Some(first) = rest.chars().next() {
        let name = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        let length = if rest.starts_with("::") { 2 } else { name.max(first.len_utf8()) };
        tokens.push(rest[..length].to_owned());
        rest = rest[length..].trim_start();
    }
    tokens
}
