//! For each label, a planted person who shows its pattern and a near miss who does not.

use ludus_rules::forum::Label;
use ludus_signals::prose::Reader;
use rand::Rng;

use crate::board::{Board, DAY, INSULT};

/// Both are in the camp of even numbers.
const PLANTED: i64 = 100;
const NEAR_MISS: i64 = 102;

/// Two camps whose members answer across in three cases of ten. Each day's post is by the camp of the day's number.
fn town() -> (Board, Vec<usize>) {
    let mut board = Board::new();
    board.poll(104, 2, 0.9);
    board.score = Some(5);
    let posts = board.chatter(120, 8, |random, day| {
        2 * random.random_range(0..50) + (day + i64::from(random.random_bool(0.3))) % 2
    });
    (0..)
        .zip(&posts)
        .for_each(|(day, post)| board.rows[*post].2 = Some(ludus_rules::ids::UserId(day % 100)));
    (board, posts)
}

/// Has `act` write for each of the two, in 60 turns.
#[track_caller]
fn assert_only_the_planted(label: Label, act: impl Fn(&mut Board, &[usize], i64, usize)) {
    let (mut board, posts) = town();
    (0..60).for_each(|turn| {
        [PLANTED, NEAR_MISS].into_iter().for_each(|person| act(&mut board, &posts, person, turn))
    });
    let found: Vec<_> = board
        .survey()
        .labels
        .into_iter()
        .filter(|found| {
            found.label == label && found.user.0 >= PLANTED && found.user.0 <= NEAR_MISS
        })
        .collect();
    assert!(
        !found.is_empty() && found.iter().all(|found| found.user.0 == PLANTED),
        "{:?}",
        found.iter().map(|found| (found.user, &found.reasons)).collect::<Vec<_>>()
    );
    let likelihood = found[0].likelihood;
    assert!(
        likelihood.low <= likelihood.probability
            && likelihood.probability <= likelihood.high
            && !found[0].examples.is_empty()
    );
}

fn answer(board: &mut Board, posts: &[usize], person: i64, day: usize, text: &str) -> usize {
    board.write(person, Some(posts[day]), day as i64 * DAY + 5 * person, text)
}

#[test]
fn a_zealot_is_certain_and_moralises_and_does_not_give_ground() {
    assert_only_the_planted(Label::Zealot, |board, posts, person, turn| {
        answer(
            board,
            posts,
            person,
            turn,
            if person == NEAR_MISS && turn % 4 == 0 {
                "Fair point, I was wrong."
            } else {
                "This is obviously evil, and it always was."
            },
        );
    });
}

#[test]
fn a_partisan_engine_keeps_to_its_own_cluster() {
    assert_only_the_planted(Label::PartisanEngine, |board, posts, person, turn| {
        answer(
            board,
            posts,
            person,
            2 * turn + usize::from(person == NEAR_MISS && turn % 5 == 0),
            "Quite so.",
        );
    });
}

#[test]
fn a_narrative_carrier_is_early_and_adds_little() {
    assert_only_the_planted(Label::NarrativeCarrier, |board, posts, person, turn| {
        let slogan = format!("lantern{turn} burns bright{turn}");
        let own_words = board.words(if person == PLANTED { 2 } else { 60 });
        answer(board, posts, person, turn, &format!("{slogan} {own_words}"));
        (0..4).for_each(|later| {
            board.rows[posts[turn + 1 + later % 2] + 1 + later + (person - PLANTED) as usize * 2]
                .0
                .text += &format!(" {slogan} ok ")
        });
    });
}

#[test]
fn a_bloc_enforcer_goes_after_dissenters_in_company() {
    assert_only_the_planted(Label::BlocEnforcer, |board, posts, person, turn| {
        let day = 2 * (turn / 2) + if person == PLANTED { 1 } else { 61 };
        for attacker in [person, 2 * (turn as i64 % 40), 2 * (turn as i64 % 40) + 2]
            .into_iter()
            .take(if person == PLANTED { 3 } else { 1 })
        {
            board.write(attacker, Some(posts[day]), day as i64 * DAY + 9, INSULT);
        }
    });
}

#[test]
fn a_meme_smuggler_rewords_a_claim_in_another_domain_without_owning_it() {
    assert_only_the_planted(Label::MemeSmuggler, |board, _, person, turn| {
        let wordings = [
            ("I heard", "the reservoir pumps poison the northern wells"),
            ("Just asking:", "are northern wells fed by a poison reservoir"),
        ];
        let (hedge, claim) = wordings[turn % 2];
        board.domain = 1 + turn as i64 % 2;
        board.write(
            person,
            None,
            turn as i64 * DAY + person,
            &format!("{} {claim}", if person == PLANTED { hedge } else { "I have checked:" }),
        );
    });
}

#[test]
fn a_handler_adjacent_account_amplifies_a_site_in_step_with_a_group() {
    assert_only_the_planted(Label::HandlerAdjacent, |board, posts, person, turn| {
        let (day, site) =
            if person == PLANTED { (4 * (turn / 2), "handler") } else { (turn, "gazette") };
        for account in
            [person, 700, 701, 702].into_iter().take(if person == PLANTED { 4 } else { 1 })
        {
            board.write(
                account,
                Some(posts[day]),
                day as i64 * DAY + 600,
                &format!(
                    "Everyone who cares about this town should \
                read story {turn} right now: https://{site}.example/{turn}"
                ),
            );
        }
    });
}

#[test]
fn a_cold_cognitor_is_precise_and_unemotional_and_not_popular() {
    assert_only_the_planted(Label::ColdCognitor, |board, posts, person, turn| {
        board.score = Some(if person == PLANTED { 1 } else { 50 });
        answer(
            board,
            posts,
            person,
            turn,
            &format!("According to the survey, the median was {turn} metres."),
        );
    });
}

#[test]
fn a_bridgewalker_crosses_often_and_civilly() {
    assert_only_the_planted(Label::Bridgewalker, |board, posts, person, turn| {
        answer(
            board,
            posts,
            person,
            2 * turn + usize::from(turn % 4 > 0),
            if person == PLANTED { "Thank you for explaining how you see it." } else { INSULT },
        );
    });
}

#[test]
fn a_label_is_withheld_on_thin_evidence() {
    let (mut board, posts) = town();
    for turn in 0..19 {
        answer(&mut board, &posts, PLANTED, turn, "This is obviously evil, and it always was.");
    }
    assert!(board.survey().labels.iter().all(|found| found.user.0 != PLANTED));
}

#[test]
fn the_shipped_models_tell_insults_from_dissent_and_hedges_from_assertions() {
    let read = |text| Reader::default().read(text);
    assert!(read(INSULT).hostility > 0.8 && read("I disagree, and here is why.").hostility < 0.5);
    assert!(read("> You stupid fucking idiot.\n\nPlease stop.").hostility < 0.6);
    assert!(
        read("The results may suggest a possible link.").certainty + 0.2
            < read("The results show a link.").certainty
    );
}
