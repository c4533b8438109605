//! The table of languages. Adding one is adding a row, and a sample to `tests/signals/samples.rs`.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::syntax::Close::{After, Character, Fence, Heredoc, Tagged, Text};
use super::syntax::Guard::{
    Alone, ColumnZero, NotAfterValue, NotBefore, NotInName, NotInPattern, StatementStart,
    ValueStart, WordStart,
};
use super::syntax::Role::{Configuration, Data, Documentation, Logic};
use super::syntax::{Language, Region, Role, Rule, block, line, literal, string};

const SLASHES: Rule = line("//");
const DOC_SLASHES: Rule = line("///").doc().when(NotBefore("/"));
const STAR: Rule = block("/*", "*/");
const DOC_STAR: Rule = block("/**", "*/").doc().when(NotBefore("*/"));
const STAR_AMONG_TEXT: Rule = STAR.when(NotInPattern);
const NESTED_STAR: Rule = STAR.nests("/*");
const NESTED_DOC_STAR: Rule = DOC_STAR.nests("/*");
const HASH: Rule = line("#");
const WORD_HASH: Rule = HASH.when(WordStart);
const DASHES: Rule = line("--");
const MARKUP_COMMENT: Rule = block("<!--", "-->");

const DOUBLE: Rule = string("\"");
const SINGLE: Rule = string("'");
const LONG_DOUBLE: Rule = DOUBLE.multiline();
const LONG_SINGLE: Rule = SINGLE.multiline();
const TRIPLE_DOUBLE: Rule = string("\"\"\"").multiline();
const TRIPLE_SINGLE: Rule = string("'''").multiline();
const RAW_TRIPLE: Rule = TRIPLE_DOUBLE.escape(None);
const BACKTICK: Rule = string("`").multiline();
const CHARACTER: Rule = literal("'", Character);
const HEREDOC: Rule = literal("<<", Heredoc);
const REGEX: Rule = string("/").when(ValueStart);
/// In a shell, a backslash outside quotes keeps a quote from opening a string.
const ESCAPED: Rule = literal("\\", After(1)).is(Region::Code);

const fn rust_raw(open: &'static str) -> Rule {
    literal(open, Fence { fill: b'#', start: b'"', end: ("\"", "") }).when(NotInName)
}

const fn lua_long(open: &'static str) -> Rule {
    literal(open, Fence { fill: b'=', start: b'[', end: ("]", "]") })
}

const fn language(
    name: &'static str,
    role: Role,
    files: &'static str,
    rules: &'static [Rule],
) -> Language {
    Language { name, role, files, rules, has_markup: false }
}

const C_LIKE: &[Rule] =
    &[DOC_SLASHES, SLASHES, DOC_STAR, STAR, literal("R\"", Tagged), DOUBLE, CHARACTER];
const JAVASCRIPT: &[Rule] = &[SLASHES, DOC_STAR, STAR_AMONG_TEXT, REGEX, DOUBLE, SINGLE, BACKTICK];
const JVM: &[Rule] = &[SLASHES, NESTED_DOC_STAR, NESTED_STAR, RAW_TRIPLE, DOUBLE, CHARACTER];
const SCRIPT: &[Rule] = &[WORD_HASH, DOUBLE, SINGLE];

static PLAIN_TEXT: Language = language("Text", Role::Text, "", &[]);

#[rustfmt::skip]
static LANGUAGES: &[Language] = &[
    language("Assembly", Logic, ".asm .s .nasm", &[line(";"), SLASHES, STAR, DOUBLE]),
    language("AWK", Logic, ".awk", &[HASH, REGEX, DOUBLE]),
    language("C", Logic, ".c .h .y .l", C_LIKE),
    language("C++", Logic, ".cc .cpp .cxx .hh .hpp .hxx .cu .ino .ipp .inl", C_LIKE),
    language("C#", Logic, ".cs", &[
        DOC_SLASHES, SLASHES, DOC_STAR, STAR, RAW_TRIPLE, literal("@\"", Text("\"")), DOUBLE, CHARACTER,
    ]),
    language("Clojure", Logic, ".clj .cljs .cljc .edn", &[line(";"), ESCAPED, LONG_DOUBLE]),
    language("CoffeeScript", Logic, ".coffee", &[block("###", "###").when(Alone), HASH, TRIPLE_DOUBLE, LONG_DOUBLE, SINGLE]),
    language("CSS", Logic, ".css", &[STAR, DOUBLE, SINGLE]),
    language("Dart", Logic, ".dart", &[
        DOC_SLASHES, SLASHES, NESTED_DOC_STAR, NESTED_STAR, TRIPLE_DOUBLE, TRIPLE_SINGLE, DOUBLE, SINGLE,
    ]),
    language("Elixir", Logic, ".ex .exs", &[
        HASH, block("@doc \"\"\"", "\"\"\"").doc(), block("@moduledoc \"\"\"", "\"\"\"").doc(),
        literal("?", After(1)).when(WordStart), TRIPLE_DOUBLE, LONG_DOUBLE, SINGLE,
    ]),
    language("Elm", Logic, ".elm", &[
        DASHES, block("{-|", "-}").doc().nests("{-"), block("{-", "-}").nests("{-"), TRIPLE_DOUBLE, DOUBLE, CHARACTER,
    ]),
    language("Erlang", Logic, ".erl .hrl", &[line("%"), literal("$", After(1)), LONG_DOUBLE, SINGLE.is(Region::Code)]),
    language("F#", Logic, ".fs .fsi .fsx", &[
        DOC_SLASHES, SLASHES, block("(*", "*)").nests("(*").when(NotBefore(")")), RAW_TRIPLE, LONG_DOUBLE, CHARACTER,
    ]),
    language("Fortran", Logic, ".f90 .f95 .f03", &[line("!"), DOUBLE.escape(None), SINGLE.escape(None)]),
    language("GDScript", Logic, ".gd", &[line("##").doc(), HASH, TRIPLE_DOUBLE, DOUBLE, SINGLE]),
    language("GLSL", Logic, ".glsl .vert .frag .hlsl .wgsl .metal", C_LIKE),
    language("Go", Logic, ".go", &[SLASHES, STAR, DOUBLE, BACKTICK.escape(None), CHARACTER]),
    language("Groovy", Logic, ".groovy .gradle jenkinsfile", &[
        SLASHES, DOC_STAR, STAR, TRIPLE_DOUBLE, TRIPLE_SINGLE, DOUBLE, SINGLE,
    ]),
    language("Haskell", Logic, ".hs", &[
        line("-- |").doc(), DASHES.when(NotBefore(">|")), block("{-|", "-}").doc().nests("{-"),
        block("{-", "-}").nests("{-").when(NotBefore("#")), DOUBLE, CHARACTER.when(NotInName),
    ]),
    language("Java", Logic, ".java", &[SLASHES, DOC_STAR, STAR, TRIPLE_DOUBLE, DOUBLE, CHARACTER]),
    language("JavaScript", Logic, ".js .jsx .mjs .cjs", JAVASCRIPT).with_markup(),
    language("Julia", Logic, ".jl", &[
        block("#=", "=#").nests("#="), HASH, TRIPLE_DOUBLE.doc().when(ColumnZero), TRIPLE_DOUBLE, LONG_DOUBLE,
        CHARACTER.when(NotInName),
    ]),
    language("Kotlin", Logic, ".kt .kts", JVM),
    language("Lisp", Logic, ".lisp .el .scm .rkt", &[line(";"), block("#|", "|#").nests("#|"), ESCAPED, LONG_DOUBLE]),
    language("Lua", Logic, ".lua", &[
        lua_long("--[").is(Region::Comment), line("---").doc().when(NotBefore("-")), DASHES, lua_long("["), DOUBLE, SINGLE,
    ]),
    language("MATLAB", Logic, ".octave", &[
        block("%{", "%}").nests("%{").when(Alone), block("#{", "#}").when(Alone), line("%"), HASH, line("..."),
        DOUBLE.escape(None), SINGLE.escape(None).when(NotAfterValue),
    ]),
    language("Nim", Logic, ".nim", &[block("#[", "]#").nests("#["), line("##").doc(), HASH, RAW_TRIPLE, DOUBLE, CHARACTER]),
    language("Nix", Logic, ".nix", &[HASH, STAR, LONG_DOUBLE, literal("''", Text("''"))]),
    language("Objective-C", Logic, ".m .mm", C_LIKE),
    language("OCaml", Logic, ".ml .mli", &[
        block("(**", "*)").doc().nests("(*").when(NotBefore("*)")), block("(*", "*)").nests("(*"),
        literal("{|", Text("|}")), LONG_DOUBLE, CHARACTER.when(NotInName),
    ]),
    language("Perl", Logic, ".pl .pm", &[
        WORD_HASH, block("=pod", "=cut").doc().when(ColumnZero), block("=head", "=cut").doc().when(ColumnZero),
        HEREDOC, REGEX, DOUBLE, SINGLE,
    ]),
    language("PHP", Logic, ".php", &[
        SLASHES, HASH.when(NotBefore("[")), DOC_STAR, STAR, literal("<<<", Heredoc), LONG_DOUBLE, LONG_SINGLE,
    ]),
    language("PowerShell", Logic, ".ps1 .psm1", &[
        block("<#", "#>"), WORD_HASH, literal("@\"", Text("\"@")), literal("@'", Text("'@")),
        LONG_DOUBLE.escape(Some(b'`')), LONG_SINGLE.escape(None),
    ]),
    language("Prolog", Logic, ".prolog", &[line("%"), STAR, DOUBLE, SINGLE.when(NotInName)]),
    language("Protocol Buffers", Logic, ".proto .thrift", &[SLASHES, STAR, DOUBLE, SINGLE]),
    language("Python", Logic, ".py .pyi .pyx .bzl", &[
        HASH, TRIPLE_DOUBLE.doc().when(StatementStart), TRIPLE_SINGLE.doc().when(StatementStart),
        TRIPLE_DOUBLE, TRIPLE_SINGLE, DOUBLE, SINGLE,
    ]),
    language("R", Logic, ".r", &[line("#'").doc(), HASH, LONG_DOUBLE, LONG_SINGLE]),
    language("Ruby", Logic, ".rb .rake .gemspec .ru .cr rakefile gemfile", &[
        HASH, block("=begin", "=end").when(ColumnZero), HEREDOC, REGEX, LONG_DOUBLE, LONG_SINGLE,
    ]),
    language("Rust", Logic, ".rs", &[
        DOC_SLASHES, line("//!").doc(), SLASHES, NESTED_DOC_STAR, block("/*!", "*/").doc().nests("/*"), NESTED_STAR,
        rust_raw("r"), rust_raw("br"), LONG_DOUBLE, CHARACTER,
    ]),
    language("Sass", Logic, ".scss .sass .less", &[SLASHES.when(WordStart), STAR, DOUBLE, SINGLE]),
    language("Scala", Logic, ".scala .sbt", JVM),
    language("Shell", Logic, ".sh .bash .zsh .fish .ksh .bats .nu", &[WORD_HASH, ESCAPED, HEREDOC, LONG_DOUBLE, LONG_SINGLE.escape(None)]),
    language("Solidity", Logic, ".sol", &[DOC_SLASHES, SLASHES, DOC_STAR, STAR, DOUBLE, SINGLE]),
    language("SQL", Logic, ".sql", &[DASHES, STAR, LONG_SINGLE.escape(None)]),
    language("Swift", Logic, ".swift", &[
        DOC_SLASHES, SLASHES, NESTED_DOC_STAR, NESTED_STAR, literal("#\"", Text("\"#")), TRIPLE_DOUBLE, DOUBLE,
    ]),
    language("Tcl", Logic, ".tcl", &[WORD_HASH, DOUBLE]),
    language("TypeScript", Logic, ".ts .mts .cts", JAVASCRIPT),
    language("TypeScript", Logic, ".tsx", JAVASCRIPT).with_markup(),
    language("Verilog", Logic, ".sv .svh .vh", &[SLASHES, STAR, DOUBLE]),
    language("VHDL", Logic, ".vhd .vhdl", &[DASHES, DOUBLE.escape(None), CHARACTER]),
    language("Visual Basic", Logic, ".vb .vbs .bas", &[line("'''").doc(), line("'"), DOUBLE.escape(None)]),
    language("Vue", Logic, ".vue .svelte .astro", &[MARKUP_COMMENT, SLASHES.when(WordStart), DOC_STAR, STAR_AMONG_TEXT, DOUBLE, BACKTICK]),
    language("Zig", Logic, ".zig", &[
        DOC_SLASHES, line("//!").doc(), SLASHES, line("\\\\").is(Region::String), DOUBLE, CHARACTER,
    ]),

    language("CMake", Configuration, ".cmake cmakelists.txt", &[HASH, LONG_DOUBLE]),
    language("Dockerfile", Configuration, ".dockerfile dockerfile containerfile", SCRIPT),
    language("HCL", Configuration, ".tf .hcl", &[HASH, SLASHES, STAR, HEREDOC, DOUBLE]),
    language("HTML", Configuration, ".html .htm .erb .hbs .jinja .j2 .eex .heex .twig", &[MARKUP_COMMENT, DOUBLE.escape(None).when(ValueStart)]),
    language("INI", Configuration,
        ".ini .cfg .conf .properties .editorconfig .gitignore .gitattributes .mailmap requirements.txt go.mod",
        &[WORD_HASH, line(";").when(WordStart)]),
    language("JSON settings", Configuration, "package.json tsconfig.json composer.json", &[SLASHES, DOUBLE]),
    language("Make", Configuration, ".mk makefile gnumakefile justfile", SCRIPT),
    language("TOML", Configuration, ".toml", &[HASH, TRIPLE_DOUBLE, TRIPLE_SINGLE.escape(None), DOUBLE, SINGLE.escape(None)]),
    language("XML settings", Configuration, ".csproj .props pom.xml", &[MARKUP_COMMENT]),
    language("YAML", Configuration, ".yml .yaml", &[WORD_HASH, DOUBLE.when(WordStart), SINGLE.escape(None).when(WordStart)]),

    language("Markdown", Documentation, ".md .markdown .mdx", &[MARKUP_COMMENT]),
    language("Prose", Documentation, ".rst .adoc .txt .org .pod .rdoc .1 readme changelog install", &[]),
    language("TeX", Documentation, ".tex", &[ESCAPED, line("%")]),

    language("Notebook", Data, ".ipynb", &[]),
    language("Translation", Data, ".po .pot .xlf .xliff", &[]),
    language("Data", Data,
        ".json .jsonl .ndjson .geojson .csv .tsv .xml .svg .pem .crt .dat .log .patch .diff .stderr .stdout \
         .resx .plist .xib .storyboard .ui .tscn .tres .tmx .eps .obj .har .drawio .excalidraw",
        &[]),
];

impl Language {
    /// By file name; plain text when it is no known language.
    pub fn of(path: &str) -> &'static Self {
        static BY_FILE: LazyLock<HashMap<&str, &Language>> = LazyLock::new(|| {
            let files = |language: &'static Language| {
                language.files.split(' ').map(move |file| (file, language))
            };
            LANGUAGES.iter().flat_map(files).collect()
        });
        let name = path.rsplit('/').next().unwrap_or(path).to_lowercase();
        let by_extension = || BY_FILE.get(&name[name.rfind('.')?..]);
        BY_FILE.get(name.as_str()).or_else(by_extension).copied().unwrap_or(&PLAIN_TEXT)
    }
}
