//! Each label as a set of conditions on how often someone does something.

use ludus_rules::forum::{Label, Likelihood, Rate};
use ludus_rules::ids::{ActivityId, DomainId, UserId};
use ludus_rules::policy::Labels;
use ludus_rules::{Duration, Time};
use rustc_hash::{FxHashMap, FxHashSet};

use super::corpus::{At, Item};
use super::scene::Scene;
use super::{Finding, Narrative, distinct, grouped, share};
use crate::prose::{Mark, carries_meaning, site};

const VERY_CERTAIN: f32 = 0.85;
/// A condition on fewer cases than this withholds its label.
const LEAST_CASES: usize = 5;
const FEW_WORDS: usize = 25;
const IN_STEP: Duration = Duration::hours(3);
const EXAMPLES: usize = 5;

pub struct Labelled {
    pub domain: DomainId,
    pub user: UserId,
    pub label: Label,
    pub likelihood: Likelihood,
    pub reasons: Vec<String>,
    pub examples: Vec<ActivityId>,
    /// When they last showed it.
    pub seen: Time,
}

struct Condition {
    rate: Rate,
    hits: Vec<At>,
    /// Completes "3 of 20".
    words: &'static str,
}

fn at_least(
    threshold: f64,
    cases: &[At],
    words: &'static str,
    holds: impl Fn(At) -> bool,
) -> Condition {
    let hits: Vec<_> = cases.iter().copied().filter(|at| holds(*at)).collect();
    Condition {
        rate: Rate { hits: hits.len(), of: cases.len(), threshold, above: true },
        hits,
        words,
    }
}

fn at_most(
    threshold: f64,
    cases: &[At],
    words: &'static str,
    holds: impl Fn(At) -> bool,
) -> Condition {
    let condition = at_least(threshold, cases, words, holds);
    Condition { rate: Rate { above: false, ..condition.rate }, ..condition }
}

/// What is usual in a domain.
struct Norms {
    crossing: f64,
    median_score: i64,
}

struct Judge<'a> {
    scene: &'a Scene<'a>,
    norms: FxHashMap<DomainId, Norms>,
    /// Among the first third of a narrative's uses.
    early: FxHashSet<At>,
    coordinated: FxHashSet<At>,
    /// Links to an outside site that two other people link to at about the same time.
    in_step: FxHashSet<At>,
}

pub(super) fn find(
    scene: &Scene,
    narratives: &[Narrative],
    findings: &[Finding],
    policy: &Labels,
) -> Vec<Labelled> {
    let forum = scene.forum;
    let judge = Judge::new(scene, narratives, findings);
    let mut found = Vec::new();
    for writings in scene.writers.chunk_by(|a, b| a.0.0 == b.0.0) {
        // What someone did long before their latest text says little about them now.
        let recent = |items: &[At]| {
            let since = items.last().map(|last| forum[*last].at - Duration(2 * policy.half_life.0));
            items
                .iter()
                .copied()
                .filter(|at| Some(forum[*at].at) >= since && !forum[*at].reading.words.is_empty())
                .collect::<Vec<_>>()
        };
        let everywhere =
            recent(&distinct(writings.iter().flat_map(|(_, items)| items.iter().copied())));
        for (&(user, domain), items) in writings.iter().map(|(key, items)| (key, recent(items))) {
            for &label in Label::ALL {
                let items = if label == Label::MemeSmuggler { &everywhere } else { &items };
                if items.len() < policy.least_evidence as usize {
                    continue;
                }
                let conditions = judge.conditions(label, domain, items);
                let likelihood = Likelihood::of(conditions.iter().map(|condition| condition.rate));
                let shown: Vec<_> = conditions[0]
                    .hits
                    .iter()
                    .rev()
                    .map(|at| &forum[*at])
                    .filter(|item| item.domain == domain)
                    .take(EXAMPLES)
                    .collect();
                if let Some(latest) = shown.first()
                    && likelihood.probability >= policy.least_probability
                    && conditions.iter().all(|condition| condition.rate.of >= LEAST_CASES)
                {
                    let reasons = conditions.iter().map(Condition::in_words).collect();
                    found.push(Labelled {
                        domain,
                        user,
                        label,
                        likelihood,
                        reasons,
                        examples: shown.iter().map(|item| item.id).collect(),
                        seen: latest.at,
                    });
                }
            }
        }
    }
    found
}

impl Condition {
    fn in_words(&self) -> String {
        let Rate { hits, of, threshold, above } = self.rate;
        format!(
            "{hits} of {of} {}; the pattern is {} {:.0}%.",
            self.words,
            if above { "over" } else { "under" },
            100.0 * threshold
        )
    }
}

impl<'a> Judge<'a> {
    fn new(scene: &'a Scene, narratives: &[Narrative], findings: &[Finding]) -> Self {
        let forum = scene.forum;
        let norms = |items: &[At]| {
            let crossings: Vec<_> =
                items.iter().filter_map(|at| scene.crosses(&forum[*at])).collect();
            let mut scores: Vec<_> = items.iter().filter_map(|at| forum[*at].score).collect();
            scores.sort_unstable();
            Norms {
                crossing: share(
                    crossings.iter().filter(|crosses| **crosses).count(),
                    crossings.len(),
                ),
                median_score: scores.get(scores.len() / 2).copied().unwrap_or(0),
            }
        };
        let sites = forum.signed().flat_map(|(at, _, item)| {
            item.reading.links.iter().filter_map(move |link| Some((site(link)?, at)))
        });
        let mut in_step = FxHashSet::default();
        for (_, links) in grouped(sites.collect()) {
            in_step.extend(
                links
                    .windows(3)
                    .filter(|run| {
                        forum[run[2]].at <= forum[run[0]].at + IN_STEP
                            && forum.authors(run).len() == 3
                    })
                    .flatten(),
            );
        }
        Self {
            scene,
            norms: forum.domains.iter().map(|domain| (domain.id, norms(&domain.items))).collect(),
            early: narratives
                .iter()
                .flat_map(|narrative| &narrative.items[..narrative.items.len().div_ceil(3)])
                .copied()
                .collect(),
            coordinated: findings
                .iter()
                .flat_map(|finding| finding.items.iter().copied())
                .collect(),
            in_step,
        }
    }

    /// The hits of the first are the examples.
    fn conditions(&self, label: Label, domain: DomainId, texts: &[At]) -> Vec<Condition> {
        let scene = self.scene;
        let forum = self.scene.forum;
        let norms = &self.norms[&domain];
        let those = |holds: &dyn Fn(At) -> bool| {
            texts.iter().copied().filter(|at| holds(*at)).collect::<Vec<_>>()
        };
        let has = |mark| move |at: At| forum[at].reading.has(mark);
        let crosses = |at: At| scene.crosses(&forum[at]) == Some(true);
        let placed = || those(&|at| scene.crosses(&forum[at]).is_some());
        match label {
            Label::Zealot => vec![
                at_least(0.25, texts, "texts moralise", has(Mark::Moralising)),
                at_least(0.35, texts, "texts are very certain", |at| {
                    forum[at].reading.certainty >= VERY_CERTAIN
                }),
                at_most(0.08, texts, "texts give ground", has(Mark::Concession)),
            ],
            Label::PartisanEngine => vec![at_least(
                1.0 - (norms.crossing / 3.0).min(0.1),
                &placed(),
                "answers stay within their own cluster",
                |at| !crosses(at),
            )],
            Label::NarrativeCarrier => vec![
                at_least(0.2, texts, "texts are early uses of a spreading phrase or link", |at| {
                    self.early.contains(&at)
                }),
                at_least(
                    0.6,
                    &those(&|at| self.early.contains(&at)),
                    "of those add little to it",
                    |at| forum[at].reading.words.len() <= FEW_WORDS,
                ),
            ],
            Label::BlocEnforcer => {
                let answers = those(&|at| forum.addressee(&forum[at]).is_some());
                vec![
                    at_least(0.3, &answers, "answers go after a dissenter", |at| {
                        self.goes_after_a_dissenter(&forum[at])
                    }),
                    at_least(0.15, &answers, "answers are part of a pile-on", |at| {
                        scene.piles_on(at)
                    }),
                ]
            }
            Label::MemeSmuggler => {
                let unowned = those(&has(Mark::Distancing));
                let is_moved = |at: At| {
                    unowned
                        .iter()
                        .rev()
                        .take(200)
                        .any(|other| is_reworded(&forum[at], &forum[*other]))
                };
                vec![
                    at_least(
                        0.5,
                        &unowned,
                        "unowned claims return in another domain in new words",
                        is_moved,
                    ),
                    at_least(
                        0.2,
                        texts,
                        "texts pass a claim on without asserting it",
                        has(Mark::Distancing),
                    ),
                ]
            }
            Label::HandlerAdjacent => vec![
                at_least(0.25, texts, "texts link to an outside site in step with others", |at| {
                    self.in_step.contains(&at)
                }),
                at_least(0.2, texts, "texts are in a finding of coordination", |at| {
                    self.coordinated.contains(&at)
                }),
            ],
            Label::ColdCognitor => vec![
                at_least(0.6, texts, "texts give a figure or a source", has(Mark::Precise)),
                at_most(0.12, texts, "texts are emotional", |at| {
                    has(Mark::Emotional)(at) || scene.is_hostile(&forum[at])
                }),
                at_most(
                    0.3,
                    &those(&|at| forum[at].score.is_some()),
                    "texts score above the domain's median",
                    |at| forum[at].score > Some(norms.median_score),
                ),
            ],
            Label::Bridgewalker => vec![
                at_least(
                    (1.5 * norms.crossing).clamp(0.3, 0.9),
                    &placed(),
                    "answers go to another cluster",
                    crosses,
                ),
                at_least(0.8, &those(&crosses), "of those are civil", |at| {
                    !scene.is_hostile(&forum[at])
                }),
            ],
        }
    }

    fn goes_after_a_dissenter(&self, item: &Item) -> bool {
        let wavers = || {
            self.scene
                .forum
                .addressee(item)
                .and_then(|other| self.scene.member(item.domain, other))
                .is_some_and(|member| member.bridge)
        };
        let is_outvoted = || {
            item.parent
                .and_then(|parent| self.scene.forum[parent].score)
                .is_some_and(|score| score < 0)
        };
        item.reading.has(Mark::Policing)
            || (self.scene.is_hostile(item)
                && (self.scene.crosses(item) == Some(true) || wavers() || is_outvoted()))
    }
}

/// They are in different domains and about the same things, and neither is a copy of the other.
fn is_reworded(one: &Item, other: &Item) -> bool {
    let overlap = |[a, b]: [Vec<u64>; 2]| {
        (a.iter().filter(|part| b.binary_search(part).is_ok()).count(), a.len().min(b.len()))
    };
    let topics = |item: &Item| {
        distinct(
            item.reading
                .words
                .iter()
                .filter(|word| carries_meaning(**word))
                .map(|word| u64::from(*word)),
        )
    };
    let wording = |item: &Item| {
        distinct(
            item.reading.words.windows(2).map(|pair| u64::from(pair[0]) << 32 | u64::from(pair[1])),
        )
    };
    one.domain != other.domain && {
        let (shared_topics, topics) = overlap([one, other].map(topics));
        let (shared_pairs, pairs) = overlap([one, other].map(wording));
        shared_topics >= 3
            && share(shared_topics, topics) >= 0.3
            && share(shared_pairs, pairs) < 0.5
    }
}
