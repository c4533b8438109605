//! Small statistics that several measurements share.

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn pearson(a: &[f64], b: &[f64]) -> f64 {
    let covariance = |a: &[f64], b: &[f64]| {
        let mean_a = mean(a);
        let mean_b = mean(b);
        a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>()
    };
    covariance(a, b) / (covariance(a, a) * covariance(b, b)).sqrt()
}

/// Ties share the mean of their ranks.
pub fn spearman(a: &[f64], b: &[f64]) -> f64 {
    // Those below a value, less those above it, is its rank up to a scale and a shift, which Pearson ignores.
    let ranks = |values: &[f64]| -> Vec<f64> {
        values
            .iter()
            .map(|value| values.iter().map(|other| f64::from(value.total_cmp(other) as i8)).sum())
            .collect()
    };
    pearson(&ranks(a), &ranks(b))
}

/// Minus the logarithm of the chance of `seen` or more, where `expected` come by chance.
pub(crate) fn poisson_surprise(seen: usize, expected: f64) -> f64 {
    let seen = seen as f64;
    if seen <= expected {
        return 0.0;
    }
    // The tail is at most a geometric series from its first term.
    (expected - seen * expected.ln()
        + libm::lgamma(seen + 1.0)
        + (1.0 - expected / (seen + 1.0)).ln())
    .max(0.0)
}

/// The same for `seen` of `trials`, by Chernoff's bound.
pub(crate) fn binomial_surprise(seen: usize, trials: usize, chance: f64) -> f64 {
    let rest = (trials - seen) as f64;
    let seen = seen as f64;
    let trials = trials as f64;
    let term = |count: f64, chance: f64| {
        if count == 0.0 { 0.0 } else { count * (count / trials / chance).ln() }
    };
    if seen <= trials * chance { 0.0 } else { term(seen, chance) + term(rest, 1.0 - chance) }
}
