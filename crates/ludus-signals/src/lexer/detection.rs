//! Tells a file's language from its text, where its name is silent or misleading.

use super::syntax::{Language, Role};

/// How many lines are asked which of two languages a file is in.
const LINES_ASKED: usize = 400;

/// Each extension with the programs that run such scripts.
const INTERPRETERS: &[(&str, &str)] = &[
    (".sh", "sh bash dash ash ksh mksh zsh fish csh tcsh bats nu nix-shell"),
    (".py", "python pypy uv pipx"),
    (".js", "node nodejs zx gjs"),
    (".ts", "deno bun tsx ts-node"),
    (".rb", "ruby jruby crystal"),
    (".pl", "perl raku"),
    (".php", "php"),
    (".lua", "lua luajit texlua"),
    (".r", "rscript"),
    (".jl", "julia"),
    (".exs", "elixir"),
    (".erl", "escript"),
    (".ps1", "pwsh powershell"),
    (".hs", "runghc runhaskell stack cabal"),
    (".lisp", "sbcl clisp guile racket emacs"),
    (".clj", "bb clojure"),
    (".groovy", "groovy"),
    (".kts", "kotlin"),
    (".scala", "scala scala-cli"),
    (".swift", "swift"),
    (".java", "java jbang"),
    (".ml", "ocaml"),
    (".rs", "cargo rust-script"),
    (".tcl", "tclsh wish expect"),
    (".awk", "awk gawk mawk"),
    (".octave", "octave"),
    (".mk", "make"),
];

const OBJECTIVE_C_STARTS: &[&str] = &[
    "#import",
    "#include",
    "#define",
    "#pragma",
    "#if",
    "@interface",
    "@implementation",
    "@end",
    "//",
    "/*",
    "- (",
    "+ (",
];
const MATLAB_STARTS: &[&str] = &["%", "function ", "function[", "classdef ", "elseif ", "endif"];
/// A hunk from the middle of a Qt translation file shows these.
const QT_STARTS: &[&str] = &["<location filename=", "<translation>", "<translation type="];

impl Language {
    /// `lines` are what is known of the file. `from_top` says that they begin with its first line.
    pub fn of_text<'a>(
        path: &str,
        lines: impl Iterator<Item = &'a [u8]> + Clone,
        from_top: bool,
    ) -> &'static Self {
        let by_name = Self::of(path);
        let first = lines.clone().next().filter(|_| from_top).unwrap_or_default();
        let asked = lines.take(LINES_ASKED).map(<[u8]>::trim_ascii);
        let some_line_starts = |starts: &[&str]| {
            asked.clone().any(|line| starts.iter().any(|start| line.starts_with(start.as_bytes())))
        };
        let is_xml = first.starts_with(b"<?xml") || first.starts_with(b"<!DOCTYPE TS");
        let extension = match by_name.name {
            "Text" => interpreted_as(first),
            "TypeScript"
                if path.ends_with(".ts")
                    && (is_xml || (!from_top && some_line_starts(QT_STARTS))) =>
            {
                Some(".xlf")
            }
            "Objective-C" if path.ends_with(".mm") || some_line_starts(OBJECTIVE_C_STARTS) => None,
            "Objective-C" if is_like_matlab(asked.clone(), from_top) => Some(".octave"),
            "Perl" if !first.starts_with(b"#!") && some_line_starts(&[":- "]) => Some(".prolog"),
            "F#" if some_line_starts(&["#version ", "uniform ", "void main"]) => Some(".glsl"),
            _ if is_xml && by_name.role == Role::Logic && by_name.name != "PHP" => Some(".xml"),
            _ => None,
        };
        extension.map_or(by_name, Self::of)
    }
}

/// For a `.m` file with no plain sign of Objective-C.
fn is_like_matlab<'a>(mut lines: impl Iterator<Item = &'a [u8]> + Clone, from_top: bool) -> bool {
    // Objective-C cannot do without blocks for long, and MATLAB has none.
    let has_block = lines.clone().any(|line| line == b"}" || line.ends_with(b") {"));
    let is_telling = |line: &[u8]| {
        line == b"end" || MATLAB_STARTS.iter().any(|start| line.starts_with(start.as_bytes()))
    };
    if has_block {
        lines.any(|line| line.starts_with(b"function "))
    } else {
        from_top || lines.any(is_telling)
    }
}

/// The extension that goes with a line such as `#!/usr/bin/env -S python3.12 -u`.
fn interpreted_as(first_line: &[u8]) -> Option<&'static str> {
    let command = std::str::from_utf8(first_line.strip_prefix(b"#!")?).ok()?.to_lowercase();
    let mut programs = command.split_whitespace().map(|word| {
        let program = word.rsplit('/').next().unwrap_or(word);
        program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.')
    });
    programs.find_map(|program| {
        let runs = |(_, programs): &&(&str, &str)| programs.split(' ').any(|one| one == program);
        INTERPRETERS.iter().find(runs).map(|(extension, _)| *extension)
    })
}
