//! The generated references, so that a change to an interface shows in review.

use crate::harness::{Sandbox, assert_current};

fn document(sandbox: &Sandbox, path: &[&str], page: &mut String) {
    let output = sandbox.bare_command(&[path, &["-h"]].concat()).output().unwrap();
    let help = String::from_utf8(output.stdout).unwrap();
    let own = if path.is_empty() { &help } else { help.split("\nGlobal options:").next().unwrap() };
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let commands: Vec<_> = listed
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .collect();
    if path.is_empty() || commands.is_empty() || own.contains("\n      --") {
        *page += &format!(
            "\n## {}\n\n```text\n{}\n```\n",
            [&["ludus"], path].concat().join(" "),
            own.trim_end()
        );
    }
    commands.into_iter().for_each(|command| document(sandbox, &[path, &[command]].concat(), page));
}

#[test]
fn the_command_reference_is_current() {
    let mut page = "# Command reference\n\nGenerated from `--help`. [Interfaces](interfaces.md) \
        has the conventions.\n"
        .to_owned();
    document(&Sandbox::new(), &[], &mut page);
    assert_current("docs/commands.md", &page);
}

#[test]
fn the_policy_reference_is_current() {
    let yaml = ludus_rules::policy::PolicyFile::default().source;
    let lead = "Every key with its default, generated from `ludus policy show`. \
        [Governance](governance.md) covers promotion documents.";
    assert_current(
        "docs/policy.md",
        &format!("# Policy reference\n\n{lead}\n\n```yaml\n{yaml}```\n"),
    );
}

#[test]
fn the_openapi_document_is_current() {
    assert_current("docs/openapi.json", &format!("{:#}\n", ludus_web::openapi()));
}
