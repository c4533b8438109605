use ludus_signals::copying::{Index, Shape, Standing, compare, shared_lines};

/// A function of 12 lines whose structure follows from `seed`.
fn function(seed: u64) -> String {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) | 1;
    let mut pick = |choices: &[&'static str]| {
        state ^= state << 13;
        state ^= state >> 7;
        state ^= state << 17;
        choices[(state >> 20) as usize % choices.len()]
    };
    let mut line = || {
        let mut term = || {
            format!(
                "{}{}",
                pick(&["width", "depth", "tide(width)", "marks[depth]", "7", "31"]),
                pick(&[" + ", " * ", " - ", " / ", " % "])
            )
        };
        format!("    {}{}{}1;\n", "width = ", term() + &term(), term())
    };
    format!(
        "fn step_{seed}(width: u32, depth: u32) {{\n{}}}\n",
        (0..10).map(|_| line()).collect::<String>()
    )
}

fn program(seeds: impl IntoIterator<Item = u64>) -> String {
    seeds.into_iter().map(function).collect()
}

fn disguised(seeds: impl DoubleEndedIterator<Item = u64>) -> String {
    program(seeds.rev())
        .replace("width", "w")
        .replace("depth", "level")
        .replace("step_", "run")
        .replace(" + ", "\n        +")
        .replace("fn ", "// Mine.\npub fn ")
}

fn shape(code: &str) -> Shape {
    Shape::of_file("a.rs", code)
}

fn score(files: &[String], templates: &[String], pair: (usize, usize)) -> f32 {
    let shapes = |codes: &[String]| codes.iter().map(|code| shape(code)).collect::<Vec<_>>();
    compare(&shapes(files), &shapes(templates), 0.0)
        .iter()
        .find(|found| (found.a, found.b) == pair)
        .map_or(0.0, |found| found.score)
}

#[test]
fn a_copy_survives_renaming_reformatting_and_reordering() {
    let files = [program(1..6), disguised(1..6), program(6..11), program(1..6)];
    assert!(score(&files, &[], (0, 1)) > 0.8);
    assert!(score(&files, &[], (0, 2)) < 0.4);
    assert_eq!(score(&files, &[], (0, 3)), 1.0);
    let [own, other] = shared_lines(&shape(&program([20, 1])), &shape(&program([1, 21])), &[]);
    assert!(
        own.is_superset(&(14..=23).collect())
            && other.is_superset(&(2..=11).collect())
            && !own.contains(&6)
    );
}

#[test]
fn a_file_copied_many_times_still_counts_as_copied() {
    let with_copies = |copies: u64| {
        let copies = (0..copies).map(|copy| program((1..11).chain([100 + copy])));
        score(
            &copies
                .chain((0..20).map(|other| program(1000 + other * 5..1005 + other * 5)))
                .collect::<Vec<_>>(),
            &[],
            (0, 1),
        )
    };
    assert!(
        with_copies(2) > 0.8 && with_copies(250) > with_copies(2) - 0.05,
        "{} {}",
        with_copies(2),
        with_copies(250)
    );
}

#[test]
fn what_everyone_has_counts_for_little_and_a_template_for_nothing() {
    let files: Vec<_> = (0..30).map(|own| program([1, 2, 10 + own * 2, 11 + own * 2])).collect();
    let alone = score(&files[..2], &[], (0, 1));
    let among_all = score(&files, &[], (0, 1));
    let as_template = score(&files[..2], &[program(1..3)], (0, 1));
    assert!(among_all < alone - 0.1 && as_template < 0.3, "{alone} {among_all} {as_template}");
}

#[test]
fn the_index_tells_a_source_from_ones_own_code_and_from_boilerplate() {
    let prints = |code: String| shape(&code).prints(|_| true);
    let copied_lines = |documents: Vec<String>, own: Option<usize>| {
        let documents: Vec<_> = documents.into_iter().map(prints).collect();
        let standing =
            |document| if Some(document) == own { Standing::Own } else { Standing::Source(0) };
        let found = Index::new(documents.iter().map(Vec::as_slice))
            .find(&prints(disguised(1..4)), standing);
        found.first().map_or(0.0, |found| found.lines)
    };
    assert!(copied_lines(vec![program(1..9), program(20..29)], None) > 24.0);
    assert!(copied_lines(vec![program(1..4); 30], None) > 24.0);
    assert!(copied_lines(vec![program(1..9), program(1..4)], Some(1)) < 6.0);
    assert!(
        copied_lines(
            (1..9).map(|other| program((1..4).chain(other * 10..other * 10 + 6))).collect(),
            None
        ) < 6.0
    );
}
