//! Jurors' estimated reliability against crowd workers' true accuracy.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use ludus_rules::policy::Policy;
use ludus_signals::jurors::{Vote, review};
use ludus_signals::statistics::{pearson, spearman};

use crate::Result;

/// `folder` holds NAME-answers.csv (item, worker, answer) and NAME-truth.csv (item, truth).
pub(crate) fn compare(folder: &Path) -> Result<()> {
    for name in ["duck", "sentiment"] {
        let table = |kind| csv::Reader::from_path(folder.join(format!("{name}-{kind}.csv")));
        let truths: HashMap<String, u8> =
            table("truth")?.deserialize().collect::<csv::Result<_>>()?;
        let mut items = BTreeMap::new();
        let mut workers = BTreeMap::new();
        let mut answers = Vec::new();
        for row in table("answers")?.deserialize() {
            let (item, worker, answer): (String, String, u8) = row?;
            let number = |known: &mut BTreeMap<String, usize>, name: &str| {
                let next = known.len();
                *known.entry(name.into()).or_insert(next)
            };
            let vote = Vote {
                juror: number(&mut workers, &worker),
                case: number(&mut items, &item),
                guilty: answer == 1,
                fresh: true,
            };
            answers.push((vote, *truths.get(&item).ok_or("an item has no truth")? == 1));
        }
        report(name, &answers, [items.len(), workers.len()]);
    }
    Ok(())
}

/// Each answer comes with the truth.
fn report(name: &str, answers: &[(Vote, bool)], [items, workers]: [usize; 2]) {
    let votes: Vec<_> = answers.iter().map(|(vote, _)| *vote).collect();
    let mut leads = vec![0_i32; items];
    votes.iter().for_each(|vote| leads[vote.case] += if vote.guilty { 1 } else { -1 });
    let mean_by_worker = |score: &dyn Fn(&Vote, bool) -> f64| -> Vec<f64> {
        let own = |worker| answers.iter().filter(move |(vote, _)| vote.juror == worker);
        (0..workers)
            .map(|worker| {
                own(worker).map(|(vote, truth)| score(vote, *truth)).sum::<f64>()
                    / own(worker).count() as f64
            })
            .collect()
    };
    let accuracy = mean_by_worker(&|vote, truth| f64::from(vote.guilty == truth));
    let agreement = mean_by_worker(&|vote, _| match leads[vote.case] {
        0 => 0.5,
        lead => f64::from(vote.guilty == (lead > 0)),
    });
    let found = review(&Policy::default().jurors, &votes);
    let estimate: Vec<_> = found.jurors.iter().map(|juror| juror.reliability.value).collect();
    println!("{name}: {workers} workers, {items} items, {} answers", answers.len());
    for (method, values) in
        [("estimated reliability", estimate), ("agreement with the majority", agreement)]
    {
        let error =
            values.iter().zip(&accuracy).map(|(value, truth)| (value - truth).abs()).sum::<f64>()
                / workers as f64;
        println!(
            "  {method:<28} Pearson {:.3}, Spearman {:.3}, mean error {error:.3}",
            pearson(&values, &accuracy),
            spearman(&values, &accuracy)
        );
    }
    let referred: Vec<_> = found
        .jurors
        .iter()
        .zip(&accuracy)
        .filter(|(juror, _)| juror.referral.is_some())
        .map(|(_, accuracy)| *accuracy)
        .collect();
    println!("  {} blocs; the true accuracy of those referred: {referred:.2?}", found.blocs.len());
}
