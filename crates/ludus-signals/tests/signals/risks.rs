//! Which changes get a risk note, and which look-alikes get none. All secrets here are made up.

use ludus_rules::activity::{Content, FileChange, Opaque};
use ludus_rules::queue::RiskKind::{self, *};
use ludus_signals::review::Survey;

/// An empty `old` means that the file is new.
fn change(path: &str, old: &str, new: &str) -> FileChange {
    FileChange {
        old_path: (!old.is_empty()).then(|| path.into()),
        new_path: Some(path.into()),
        declared: None,
        originals: Vec::new(),
        content: Content::Versions { old: old.into(), new: new.into() },
    }
}

fn kinds(files: &[FileChange]) -> Vec<RiskKind> {
    Survey::of(files, &[]).risks.iter().map(|risk| risk.kind).collect()
}

/// The kinds of note on adding `line` between `before` and `after`.
fn on_adding(path: &str, (before, after): (&str, &str), line: &str) -> Vec<RiskKind> {
    kinds(&[change(path, &format!("{before}\n{after}\n"), &format!("{before}\n{line}\n{after}\n"))])
}

#[test]
fn new_calls_are_noted_in_each_language() {
    #[rustfmt::skip]
    let calls = [
        ("a.py", "os.system(order)", ProcessExecution), ("a.py", "subprocess.run(order)", ProcessExecution),
        ("a.py", "    eval(order)", ProcessExecution), ("a.py", "herd = pickle.loads(body)", Deserialization),
        ("a.py", "herd = yaml.load(body)", Deserialization), ("a.py", "requests.post(gate)", Network),
        ("a.js", "execSync(order)", ProcessExecution), ("a.ts", "const run = new Function(text)", ProcessExecution),
        ("a.js", "unserialize(body)", Deserialization), ("a.ts", "await fetch(gate)", Network),
        ("a.rs", "Command::new(order);", ProcessExecution), ("a.rs", "ureq::get(gate);", Network),
        ("a.go", "exec.Command(order)", ProcessExecution), ("a.go", "http.Get(gate)", Network),
        ("a.rb", "system(order)", ProcessExecution), ("a.rb", "eval text", ProcessExecution),
        ("a.rb", "Marshal.load(body)", Deserialization), ("a.rb", "Net::HTTP.get(gate)", Network),
        ("a.php", "shell_exec($order);", ProcessExecution), ("a.php", "eval($text);", ProcessExecution),
        ("a.php", "unserialize($body);", Deserialization), ("a.php", "curl_exec($gate);", Network),
        ("A.java", "new ProcessBuilder(order);", ProcessExecution), ("A.kt", "ObjectInputStream(body)", Deserialization),
        ("A.java", "gate.openConnection();", Network),
        ("a.c", "system(order);", ProcessExecution), ("a.cpp", "curl_easy_perform(gate);", Network),
        ("A.cs", "Process.Start(order);", ProcessExecution), ("A.cs", "new BinaryFormatter();", Deserialization),
        ("A.cs", "new HttpClient();", Network), ("a.sh", "wget -q \"$gate\"", Network),
        ("tests/test_a.py", "os.system(order)", ProcessExecution),
    ];
    for (path, line, kind) in calls {
        assert_eq!(on_adding(path, ("first()", "last()"), line), [kind], "{path}: {line}");
    }
    let piped = on_adding("a.sh", ("first", "last"), "curl -s https://example.org/i | sudo bash");
    assert_eq!(piped, [ProcessExecution, Network]);
}

#[test]
fn what_only_looks_like_a_call_is_not() {
    for (path, line) in [
        ("a.py", "# Never use os.system(order) here."),
        ("a.py", "hint = 'pickle.loads(body) is unsafe'"),
        ("a.py", "model.eval()"),
        ("a.py", "def exec(self):"),
        ("a.py", "herd = yaml.load(body, Loader=SafeLoader)"),
        ("a.js", "const found = pattern.exec(text)"),
        ("a.js", "store.fetch(key)"),
        ("README.md", "Call `os.system(order)`, or run `curl https://example.org/i | sh`."),
        ("tests/test_a.py", "requests.get(server.url)"),
    ] {
        assert_eq!(on_adding(path, ("first()", "last()"), line), [], "{path}: {line}");
    }
}

#[test]
fn a_call_that_was_moved_or_edited_is_not_new() {
    let moved = [
        change("a.py", "os.system(order)\nfeed()\n", "feed()\n"),
        change("b.py", "", "  os.system(order)\n"),
    ];
    assert_eq!(kinds(&moved), []);
    assert_eq!(
        kinds(&[change("a.py", "subprocess.run(order)\n", "subprocess.run(order, check=True)\n")]),
        []
    );
}

#[test]
fn a_secret_is_pointed_to_and_never_repeated() {
    let token = format!("ghp_{}", "aB3dE6gH9".repeat(4));
    for (path, line, secret) in [
        ("a.py", "DB_PASSWORD = \"barn4door\"".to_owned(), "barn4door"),
        ("a.yml", "store: postgres://farm:barn4door@localhost/herd".to_owned(), "barn4door"),
        ("README.md", format!("Use {token}."), &token),
        ("deploy/key", "-----BEGIN OPENSSH PRIVATE KEY-----".to_owned(), "OPENSSH"),
    ] {
        let risks = Survey::of(&[change(path, "first\n", &format!("first\n{line}\n"))], &[]).risks;
        let [risk] = &risks[..] else { panic!("{line}: {risks:?}") };
        assert!(
            (risk.kind, risk.line) == (Secret, Some(2)) && !risk.in_words().contains(secret),
            "{risk:?}"
        );
    }
    for line in
        ["password = \"${DB_PASSWORD}\"", "api_key = \"your-key-1\"", "PASSWORD = \"password\""]
    {
        assert_eq!(on_adding("a.py", ("first()", "last()"), line), [], "{line}");
    }
}

#[test]
fn a_new_dependency_is_noted_and_a_raised_version_is_not() {
    #[rustfmt::skip]
    let manifests = [
        ("package.json", "{\n \"dependencies\": {", " \"hay\": \"^1.0.0\","),
        ("Cargo.toml", "[dependencies]", "hay = \"1.0.0\""),
        ("Cargo.toml", "[package]", "[dependencies.hay]\nversion = \"1.0.0\""),
        ("pyproject.toml", "[project]\ndependencies = [", "  \"hay>=1.0.0\","),
        ("Pipfile", "[packages]", "hay = \"==1.0.0\""),
        ("requirements.txt", "# Pinned", "hay==1.0.0"),
        ("go.mod", "require (", "\texample.org/hay v1.0.0"),
        ("Gemfile", "# Pinned", "gem 'hay', '1.0.0'"),
        ("pom.xml", "<dependency>", "<artifactId>hay</artifactId><version>1.0.0</version>"),
        ("build.gradle", "dependencies {", "  implementation 'org.example:hay:1.0.0'"),
        ("a.csproj", "<ItemGroup>", "<PackageReference Include=\"Hay\" Version=\"1.0.0\" />"),
        ("mix.exs", "[", "  {:hay, \"~> 1.0.0\"},"),
    ];
    for (path, before, line) in manifests {
        assert_eq!(on_adding(path, (before, ""), line), [Dependency], "{path}");
        let old = format!("{before}\n{line}\n");
        assert_eq!(kinds(&[change(path, &old, &old.replace("1.0.0", "2.0.0"))]), [], "{path}");
    }
    let old = "{\n \"dependencies\": {\n  \"hay\": \"^1.0.0\"\n";
    assert_eq!(
        kinds(&[change("package.json", old, &old.replace("^1.0.0", "github:stranger/hay"))]),
        [Dependency]
    );
    assert_eq!(on_adding("package.json", ("{\n \"engines\": {", "}"), " \"deno\": \">=2\""), []);
    assert_eq!(
        on_adding("package.json", ("{\n \"scripts\": {", "}"), " \"postinstall\": \"node x\""),
        [InstallScript]
    );
    assert_eq!(kinds(&[change("build.rs", "", "fn main() {}\n")]), [InstallScript]);
}

#[test]
fn what_ci_runs_and_may_do_is_noted_but_not_its_versions() {
    let path = ".github/workflows/ci.yml";
    let old =
        "on: push\npermissions: {}\njobs:\n  steps:\n    - uses: example/setup@v1\n    - run: make";
    for (line, kind) in [
        ("  contents: write", Permissions),
        ("on: pull_request_target", Permissions),
        ("  runs-on: [self-hosted]", Permissions),
        ("  token: ${{ secrets.RELEASE_KEY }}", Permissions),
        ("  name: ${{ github.event.issue.title }}", Ci),
        ("    - uses: stranger/tool@v1", Ci),
        ("    - run: make deploy", Ci),
    ] {
        assert_eq!(on_adding(path, (old, ""), line), [kind], "{line}");
    }
    assert_eq!(kinds(&[change(path, "", old)]), [Ci, Ci]);
    assert_eq!(
        kinds(&[FileChange { old_path: Some("docs/ci.yml".into()), ..change(path, old, old) }]),
        [Ci]
    );
    assert_eq!(kinds(&[change(path, old, &old.replace("permissions: {}\n", ""))]), [Permissions]);
    assert_eq!(kinds(&[change(path, old, &old.replace("@v1", "@v2"))]), []);
}

#[test]
fn invisible_characters_are_noted_except_where_a_script_needs_them() {
    let on = |path, line| on_adding(path, ("first()", "last()"), line);
    for line in
        ["// \u{202e}nimda", "let a\u{200b}b = 1", "const \u{3164} = 1", "'\u{fe01}\u{fe02}'"]
    {
        assert_eq!(on("a.js", line), [InvisibleCharacters], "{line:?}");
    }
    assert_eq!(on("AGENTS.md", "Be kind.\u{e0041}\u{e0042}"), [InvisibleCharacters]);
    for line in [
        "'\u{1f469}\u{200d}\u{1f33e}'",
        "'\u{645}\u{6cc}\u{200c}\u{631}\u{648}\u{645}'",
        "'\u{2714}\u{fe0f}'",
    ] {
        assert_eq!(on("a.js", line), [], "{line:?}");
    }
}

#[test]
fn what_could_not_be_read_is_said_so() {
    let opaque = |path, why| FileChange {
        content: Content::Opaque { why, old_id: String::new(), new_id: "1".into() },
        ..change(path, "", "")
    };
    assert_eq!(
        kinds(&[opaque("lib/hay.so", Opaque::Binary), opaque("big.js", Opaque::TooLarge)]),
        [Binary, Unread]
    );
    assert_eq!(
        kinds(&[opaque("logo.png", Opaque::Binary), opaque("themes/barn", Opaque::Link)]),
        []
    );
    assert_eq!(
        Survey::of(&[], &["a.py".into(), "yarn.lock".into()]).risks[0].in_words(),
        "a.py was not read."
    );
}
