//! What all forges share, fed with the same report from several platforms.

use ludus_engine::import::ImportReport;
use ludus_engine::people::ShowStatus;
use ludus_platforms::forge::observe_batch;
use ludus_rules::Time;
use ludus_rules::forge::{Account, Note, NoteKind, Repository, Sighting, Topic, TopicState};
use ludus_rules::platforms::{Platform, Provider};

use crate::world::World;

/// Ada's merged pull request 1, with Bob's review.
fn reviewed_pull_request() -> Sighting {
    let at = Time(1_600_000_000);
    let account = |id, login: &str| Account { id, login: login.into(), bot: false };
    let body = (0..80).map(|number| format!("point{number} ")).collect();
    Sighting {
        repository: Repository { id: 1, name: "acme/widgets".into() },
        seen: at,
        number: 1,
        author: Some(account(1, "ada")),
        topic: Topic {
            as_of: at,
            state: TopicState::Merged,
            is_pull: true,
            closed: Some(at),
            on_main: true,
            additions: Some(80),
            ..Topic::default()
        },
        note: Some(Note {
            kind: NoteKind::Review,
            id: 1,
            author: account(2, "bob"),
            at,
            as_of: at,
            body,
        }),
    }
}

#[test]
fn each_forge_and_each_host_has_numbers_of_its_own_and_pays_alike() {
    let world = World::new();
    let platforms = [
        Platform::from(Provider::Github),
        Platform::new(Provider::Github, "example.org"),
        Platform::new(Provider::Gitea, "example.org"),
    ];
    let mut report = ImportReport::default();
    for platform in platforms.iter().chain(&platforms) {
        observe_batch(&world.engine, platform, &[reviewed_pull_request()], &mut report).unwrap();
    }
    assert_eq!([report.added, report.duplicate], [3, 3]);
    let xp = |handle| world.operator(&ShowStatus { handle }).unwrap().xp.value();
    for prefix in ["github:", "github:example.org/", "gitea:example.org/"] {
        assert_eq!(
            [xp(format!("{prefix}ada")), xp(format!("{prefix}bob"))],
            [50.0, 25.0],
            "{prefix}"
        );
    }
}
