//! New dependencies, and scripts that run when a package is installed.
//!
//! Manifests are read by line and not parsed, because a patch shows only parts of them.

use std::sync::LazyLock;

use ludus_rules::activity::LineChange;
use ludus_rules::queue::{Risk, RiskKind};
use regex::bytes::Regex;
use rustc_hash::FxHashSet;

use super::file::{File, Line, pattern, quoted};

/// How one kind of manifest lists what it depends on. Each field is a pattern.
struct Format {
    file: &'static str,
    /// A line that begins a section, whose name is the group `it`.
    heading: &'static str,
    /// The names of the sections that list dependencies.
    sections: &'static str,
    /// A line that names a dependency, in the group `it`.
    entry: &'static str,
}

const NO_HEADING: &str = r"^(?<it>\x00)";
const TOML_HEADING: &str = r"^\[+(?<it>[^\]]+)\]";
#[rustfmt::skip]
const FORMATS: [Format; 11] = [
    Format {
        file: r"(^|/)(package|composer)\.json$",
        heading: r#"^\s*"(?<it>[^"]+)"\s*:\s*[{\[]\s*$"#,
        sections: r"(?i)dependencies$|^require(-dev)?$",
        entry: r#"^\s*"(?<it>[^"]+)"\s*:\s*"([\d^~<>=*]|latest|next|git|https?:|npm:|[\w-]+/[\w.-]+(\#|"))"#,
    },
    Format {
        file: r"(^|/)Cargo\.toml$",
        heading: TOML_HEADING,
        sections: r"dependencies$|^patch",
        entry: r#"^\s*(?<it>[\w-]+)\s*=\s*("[\d^~<>=*]|\{.*\b(version|git)\s*=) | ^\[.*dependencies\.(?<table>[\w-]+)\]"#,
    },
    Format {
        file: r"(^|/)(pyproject\.toml|setup\.py)$",
        heading: r#"^\[+(?<it>[^\]]+)\] | ^\s*(?<key>dependencies|requires|classifiers|keywords|\w+_requires?|package\w*)\s*=\s*[\[{]"#,
        sections: r"dependenc|require",
        entry: r#"(^\s*|\[\s*|,\s+) ["'](?<it>[A-Za-z][\w.-]*) (\[[\w,\ -]+\])? \s* ([<>=~!;@]|["']\s*(,|\]|$))
            | ^(?<table>[\w.-]+)\s*=\s*(\{.*\b(version|git)\b|"[\^~*])"#,
    },
    Format { file: r"(^|/)Pipfile$", heading: TOML_HEADING, sections: "packages$", entry: r"^(?<it>[\w.-]+)\s*=" },
    Format {
        file: r"(^|/|-)requirements[\w./-]*\.(txt|in)$",
        heading: NO_HEADING,
        sections: "",
        entry: r"^(-e\s+)?(?<it>git\+\S+|https?:[^\s@]+|[A-Za-z][\w.-]*)",
    },
    Format {
        file: r"(^|/)go\.mod$",
        heading: NO_HEADING,
        sections: "",
        entry: r"^(require|replace.*=>)?\s+(?<it>[\w.-]+\.\w+/\S+?)(/v\d+)?\s+v\S+\s*$",
    },
    Format {
        file: r"(^|/)(Gemfile|Podfile|[\w-]+\.gemspec)$",
        heading: NO_HEADING,
        sections: "",
        entry: r#"^\s*(gem|pod|\w+\.add_\w*dependency)[\s(]+["'](?<it>[^"']+)"#,
    },
    Format {
        file: r"(^|/)pom\.xml$",
        heading: r"<(?<it>dependency|plugin|parent|exclusion|project)[\s>]",
        sections: "^(dependency|plugin)$",
        entry: r"<artifactId>(?<it>[^<]+)",
    },
    Format {
        file: r"\.gradle(\.kts)?$|\.versions\.toml$",
        heading: NO_HEADING,
        sections: "",
        entry: r#"(^\s*\w*([iI]mplementation|[aA]pi|Only|classpath|compile)[\s(]+|=\s*) ["'](?<it>[\w.-]+\.[\w-]+:[\w.-]+)"#,
    },
    Format {
        file: r"\.(csproj|fsproj|props)$",
        heading: NO_HEADING,
        sections: "",
        entry: r#"<PackageReference\s+Include="(?<it>[^"]+)"#,
    },
    Format {
        file: r"(^|/)(mix\.exs|Package\.swift|\.gitmodules)$",
        heading: NO_HEADING,
        sections: "",
        entry: r#"^\s*\{:(?<it>\w+),\s*("[~>=\d]|git) | \burl\s*[:=]\s*"?(?<table>[^"\s]+)"#,
    },
];
/// Where a patch does not show the heading, these keys of a manifest's own would pass for dependencies.
const OWN_KEYS: &str = "version node npm pnpm yarn bun php python edition rust-version resolver name repository homepage url \
    main module types funding bugs author";

/// Packages under this name hold declarations of types, and no code.
const ONLY_TYPES: &str = "`@types/";

static FILE_PATTERNS: LazyLock<[Regex; 11]> =
    LazyLock::new(|| FORMATS.each_ref().map(|format| pattern(format.file)));
static LINE_PATTERNS: LazyLock<[[Regex; 3]; 11]> = LazyLock::new(|| {
    FORMATS.each_ref().map(|format| [format.heading, format.sections, format.entry].map(pattern))
});
/// A dependency that comes from elsewhere than its language's registry.
static OUTSIDE_SOURCE: LazyLock<Regex> =
    LazyLock::new(|| pattern(r#"["\ ](git\+|github:|https?://|npm:) | \bgit\s*[=:]"#));
static INSTALL_HOOK: LazyLock<Regex> = LazyLock::new(|| {
    pattern(
        r#""(?<it>(pre|post)?install|prepare|(pre|post)-(install|update)-cmd)"\s*: | \b(?<key>cmdclass|setup_requires)\s*="#,
    )
});

pub(super) fn find(files: &[File]) -> Vec<Risk> {
    let live = || files.iter().filter(|file| !file.is_sample());
    let entries: Vec<_> = live().flat_map(entries).collect();
    let old = || entries.iter().filter(|entry| entry.line.change != LineChange::Added);
    let known: FxHashSet<_> = old().map(|entry| &entry.name).collect();
    let known_from_outside: FxHashSet<_> =
        old().filter(|entry| entry.is_from_outside()).map(|entry| &entry.name).collect();

    let mut risks: Vec<_> = live().flat_map(install_scripts).collect();
    for entry in entries.iter().filter(|entry| entry.line.is_new) {
        let note = if entry.is_from_outside() && !known_from_outside.contains(&entry.name) {
            format!("takes the dependency {} from outside its registry", entry.name)
        } else if !known.contains(&entry.name) && !entry.name.starts_with(ONLY_TYPES) {
            format!("adds the dependency {}", entry.name)
        } else {
            continue;
        };
        risks.push(entry.file.note_at(entry.line, RiskKind::Dependency, note));
    }
    risks
}

struct Entry<'a> {
    file: &'a File<'a>,
    line: &'a Line<'a>,
    /// Quoted, and in lower case.
    name: String,
}

impl Entry<'_> {
    fn is_from_outside(&self) -> bool {
        OUTSIDE_SOURCE.is_match(self.line.text)
    }
}

fn name_in<'a>(found: &regex::bytes::Captures<'a>) -> Option<&'a [u8]> {
    Some(["it", "table", "key"].iter().find_map(|group| found.name(group))?.as_bytes())
}

fn entries<'a>(file: &'a File<'a>) -> Vec<Entry<'a>> {
    let format = FILE_PATTERNS.iter().position(|names| names.is_match(file.path().as_bytes()));
    let Some([heading, sections, entry]) = format.map(|format| &LINE_PATTERNS[format]) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    // None until a heading has been seen in this stretch of lines.
    let mut lists_dependencies = None;
    let mut last_number = 0;
    for line in &file.lines {
        if line.number > last_number + 1 {
            lists_dependencies = None;
        }
        last_number = line.number;
        if let Some(section) = heading.captures(line.text).as_ref().and_then(name_in) {
            lists_dependencies = Some(sections.is_match(section));
        }
        for name in entry.captures_iter(line.text).filter_map(|found| name_in(&found)) {
            let is_own_key = OWN_KEYS.split(' ').any(|key| key.as_bytes() == name);
            let is_table = line.text.starts_with(b"[");
            if !is_own_key && (is_table || lists_dependencies != Some(false)) {
                found.push(Entry { file, line, name: quoted(&name.to_ascii_lowercase()) });
            }
        }
    }
    found
}

fn install_scripts(file: &File) -> Vec<Risk> {
    let is_created = file.listing.file.old_path.is_none();
    let runs_by_itself =
        matches!(file.name(), "build.rs" | "setup.py" | "extconf.rb" | "binding.gyp")
            || file.name().ends_with(".pth");
    let mut risks = Vec::new();
    // Among a crate's modules, `build.rs` is one like any other.
    if is_created && runs_by_itself && !file.path().contains("src/") {
        risks.push(
            file.note(RiskKind::InstallScript, "runs whenever the package is built or installed"),
        );
    }
    if matches!(file.name(), "package.json" | "composer.json" | "setup.py") {
        for line in file.new_lines() {
            let hook = INSTALL_HOOK.captures(line.text).as_ref().and_then(name_in).map(quoted);
            let note =
                hook.map(|hook| format!("has {hook} run code when the package is installed"));
            risks.extend(note.map(|note| file.note_at(line, RiskKind::InstallScript, note)));
        }
    }
    risks
}
