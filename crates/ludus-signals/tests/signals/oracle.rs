//! Compares the lexer with tree-sitter's parsers, word by word.

use ludus_signals::lexer::{Language, Region, Scanner};
use tree_sitter::{Node, Parser};

pub(crate) fn grammar(language: &Language) -> Option<tree_sitter::Language> {
    let grammar = match language.name {
        "C" => tree_sitter_c::LANGUAGE,
        "C++" => tree_sitter_cpp::LANGUAGE,
        "C#" => tree_sitter_c_sharp::LANGUAGE,
        "CSS" => tree_sitter_css::LANGUAGE,
        "Dart" => tree_sitter_dart::LANGUAGE,
        "Elixir" => tree_sitter_elixir::LANGUAGE,
        "Erlang" => tree_sitter_erlang::LANGUAGE,
        "Go" => tree_sitter_go::LANGUAGE,
        "Haskell" => tree_sitter_haskell::LANGUAGE,
        "HCL" => tree_sitter_hcl::LANGUAGE,
        "HTML" => tree_sitter_html::LANGUAGE,
        "Java" => tree_sitter_java::LANGUAGE,
        "JavaScript" => tree_sitter_javascript::LANGUAGE,
        "Julia" => tree_sitter_julia::LANGUAGE,
        "Kotlin" => tree_sitter_kotlin_ng::LANGUAGE,
        "Lua" => tree_sitter_lua::LANGUAGE,
        "Nix" => tree_sitter_nix::LANGUAGE,
        "OCaml" => tree_sitter_ocaml::LANGUAGE_OCAML,
        "PHP" => tree_sitter_php::LANGUAGE_PHP,
        "PowerShell" => tree_sitter_powershell::LANGUAGE,
        "Python" => tree_sitter_python::LANGUAGE,
        "R" => tree_sitter_r::LANGUAGE,
        "Ruby" => tree_sitter_ruby::LANGUAGE,
        "Rust" => tree_sitter_rust::LANGUAGE,
        "Scala" => tree_sitter_scala::LANGUAGE,
        "Shell" => tree_sitter_bash::LANGUAGE,
        "Swift" => tree_sitter_swift::LANGUAGE,
        "TOML" => tree_sitter_toml_ng::LANGUAGE,
        "TypeScript" => tree_sitter_typescript::LANGUAGE_TYPESCRIPT,
        "YAML" => tree_sitter_yaml::LANGUAGE,
        "Zig" => tree_sitter_zig::LANGUAGE,
        _ => return None,
    };
    Some(grammar.into())
}

pub(crate) struct Comparison {
    pub(crate) words: usize,
    pub(crate) disagreements: Vec<String>,
}

/// None if there is no grammar for the file, or the grammar cannot parse it.
pub(crate) fn compare(path: &str, source: &str) -> Option<Comparison> {
    let language = Language::of(path);
    let mut parser = Parser::new();
    parser.set_language(&grammar(language)?).ok()?;
    let tree = parser.parse(source, None).filter(|tree| !tree.root_node().has_error())?;
    let mut expected = vec![Region::Code; source.len()];
    paint(tree.root_node(), &mut expected);

    let mut found = Vec::with_capacity(source.len());
    let mut scanner = Scanner::new(language);
    for line in source.split('\n') {
        scanner.scan(line.as_bytes(), |region, range| found.extend(range.map(|_| region)));
        found.push(Region::Code);
    }

    let mut comparison = Comparison { words: 0, disagreements: Vec::new() };
    // Shorter words include string prefixes, which the grammars themselves place differently.
    for word in source.split(|c: char| !c.is_ascii_lowercase()).filter(|word| word.len() >= 3) {
        let at = word.as_ptr() as usize - source.as_ptr() as usize;
        // To a grammar, documentation is a comment or a string.
        let agrees = found[at] == expected[at]
            || (found[at] == Region::Documentation && expected[at] != Region::Code);
        comparison.words += 1;
        if !agrees {
            comparison
                .disagreements
                .push(format!("`{word}` at byte {at} is {:?}, not {:?}", expected[at], found[at]));
        }
    }
    Some(comparison)
}

fn paint(node: Node, regions: &mut [Region]) {
    let kind = node.kind();
    let is_string = [
        "string",
        "heredoc",
        "regex",
        "quote_scalar",
        "quoted_attribute",
        "quoted_template",
        "char_literal",
    ]
    .iter()
    .any(|mark| kind.contains(mark))
        && node.is_named()
        && !["string_scalar", "heredoc_redirect", "concatenated_string", "herestring_redirect"]
            .contains(&kind);
    if node.is_named() && (kind.contains("comment") || kind == "haddock") {
        regions[node.byte_range()].fill(Region::Comment);
    } else if is_string {
        regions[node.byte_range()].fill(Region::String);
    } else {
        node.children(&mut node.walk()).for_each(|child| paint(child, regions));
    }
}
