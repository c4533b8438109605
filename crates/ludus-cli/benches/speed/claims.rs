//! Search, suggestions and the feed among many synthetic claims, against reading one claim. It uses the tests' database.

use std::path::Path;
use std::time::Instant;

use ludus_engine::access::{Invite, Join};
use ludus_engine::claims::{Feed, PostClaim, SearchClaims, ShowClaim, Suggest, pull_model};
use ludus_engine::import::Sources;
use ludus_engine::{Credential, Engine, Environment, Operation};
use ludus_rules::ids::ClaimId;
use ludus_store::ScratchDatabase;

use crate::Result;

const ROUNDS: usize = 200;
const MEMBERS: usize = 200;
const POSTS_EACH: usize = 3;

fn chance(seed: usize) -> f64 {
    let digest = ludus_ledger::sha256(seed.to_string());
    f64::from(u32::from_str_radix(&digest[..8], 16).unwrap_or(0)) / f64::from(u32::MAX)
}

/// Twelve words from 30,000, with Zipf's frequencies, so that the commonest is in half of all claims.
fn sentence(number: usize) -> String {
    let word = |place| {
        let rank = 30_000_f64.powf(chance(number * 12 + place)) as usize;
        [rank, rank / 16, rank / 256, rank / 4096]
            .map(|digit| {
                [
                    "ba", "do", "fu", "ga", "ki", "lo", "mu", "na", "po", "ru", "sa", "to", "vu",
                    "wa", "xo", "zu",
                ][digit % 16]
            })
            .concat()
    };
    (0..12).map(word).collect::<Vec<_>>().join(" ")
}

/// Most claims are statements of a Polis export, in which two camps vote. Returns a member of one.
fn fill(engine: &Engine, claims: usize, scratch: &Path) -> Result<Credential> {
    let export = scratch.join("town");
    let statements = claims.saturating_sub(MEMBERS * POSTS_EACH);
    std::fs::create_dir(&export)?;
    let comments: String =
        (0..statements).map(|id| format!("1700000000000,{id},0,1,{}\n", sentence(id))).collect();
    let votes: String = (0..MEMBERS * 20)
        .map(|n| {
            format!(
                "1700000000000,{},{},{}\n",
                n % 20,
                n / 20,
                if n % 2 == n / 20 % 2 { 1 } else { -1 }
            )
        })
        .collect();
    std::fs::write(
        export.join("comments.csv"),
        format!("timestamp,comment-id,author-id,moderated,comment-body\n{comments}"),
    )?;
    std::fs::write(
        export.join("votes.csv"),
        format!("timestamp,comment-id,voter-id,vote\n{votes}"),
    )?;
    engine.found("Bench")?;
    engine.import(Sources::open(&[export])?, Default::default(), &|_| {})?;
    let mut members = Vec::new();
    for number in 0..MEMBERS {
        let invitation = engine
            .run(
                &Credential::Operator,
                &Invite {
                    handle: format!("m{number}"),
                    accounts: vec![format!("polis:town/{number}")],
                },
            )?
            .link;
        members.push(Credential::Token(
            engine
                .run(&Credential::Anonymous, &Join { invitation, name: None, session: false })?
                .token,
        ));
    }
    engine.analyze()?;
    for number in statements..claims {
        engine.run(
            &members[number % MEMBERS],
            &PostClaim {
                domain: "town".into(),
                claim: sentence(number),
                confidence: 80.0,
                body: None,
                tags: None,
            },
        )?;
    }
    Ok(members.swap_remove(0))
}

/// The median and the 95th percentile, in milliseconds.
fn time<O: Operation>(
    engine: &Engine,
    member: &Credential,
    ask: impl Fn(usize) -> O,
) -> Result<[f64; 2]> {
    let mut times = Vec::new();
    for round in 0..ROUNDS {
        let asked = ask(round);
        let started = Instant::now();
        engine.run(member, &asked)?;
        times.push(1e3 * started.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    Ok([times[ROUNDS / 2], times[ROUNDS * 95 / 100]])
}

pub(crate) fn answer(claims: usize, model: Option<&str>, scratch: &Path) -> Result<()> {
    let database = ScratchDatabase::create()?;
    let folder = scratch.join("model");
    let engine = Engine::open(database.location(), Environment::default())?
        .with_model_folder(folder.clone());
    // One transaction makes all statements claims, which PostgreSQL is slow at for so many.
    let source = Engine::open(
        &ludus_engine::Location::Sqlite(scratch.join("source.db")),
        Environment::default(),
    )?;
    let member = fill(&source, claims, scratch)?;
    source
        .back_up(&scratch.join("backup.db"))
        .and_then(|_| engine.restore(&scratch.join("backup.db")))?;
    println!("There are {} claims.", database.numbers("SELECT COUNT(*) FROM claims")?[0][0]);
    let peer = time(&engine, &member, |round| ShowClaim { id: ClaimId(round as i64 + 1) })?;
    let report = |name: &str, [median, slow]: [f64; 2]| {
        println!(
            "{name:<22} {median:6.1} ms, {slow:6.1} ms at the 95th percentile, {:5.1} times one claim",
            median / peer[0]
        )
    };
    let search = |round: usize| SearchClaims {
        query: Some(sentence(round).split(' ').take(1 + round % 3).collect::<Vec<_>>().join(" ")),
        ..SearchClaims::default()
    };
    let suggest = |round| Suggest { domain: "town".into(), claim: sentence(round * 7) + " indeed" };
    report("one claim", peer);
    report("search", time(&engine, &member, search)?);
    report("suggestions", time(&engine, &member, suggest)?);
    report(
        "feed",
        time(&engine, &member, |_| Feed { domain: "town".into(), paging: Default::default() })?,
    );
    if let Some(model) = model {
        pull_model(Some(Path::new(model)), "", &folder)?;
        engine.embed_claims(&|| true)?;
        report("suggestions by model", time(&engine, &member, suggest)?);
    }
    Ok(())
}
