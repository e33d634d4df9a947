//! What a finite number of runs demonstrates about the probability that a requirement is met.

pub const CONFIDENCE: f64 = 0.9;

/// The one-sided lower bound of Clopper and Pearson (1934): the probability of success at which this many successes, or
/// more, would happen by chance only 1 − [`CONFIDENCE`] of the time.
pub fn lower_bound(successes: u64, runs: u64) -> f64 {
    let tail = |p: f64| {
        let mut log_term = runs as f64 * p.ln();
        let of_failures = |failures: u64| {
            let term = log_term.exp();
            log_term += ((runs - failures) as f64 / (failures + 1) as f64 * (1.0 - p) / p).ln();
            term
        };
        (0..=runs - successes).map(of_failures).sum::<f64>()
    };
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..20 {
        let middle = 0.5 * (low + high);
        *if tail(middle) < 1.0 - CONFIDENCE { &mut low } else { &mut high } = middle;
    }
    low
}

/// The fewest runs that demonstrate this probability, if none of them fails. No number demonstrates certainty.
pub fn runs_to_demonstrate(probability: f64) -> Option<u64> {
    (probability < 1.0).then(|| ((1.0 - CONFIDENCE).ln() / probability.ln()).ceil() as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The usual sampling plans for a reliability of 90 % at a confidence of 90 %.
    #[test]
    fn ninety_per_cent_takes_22_runs_with_no_failure_38_with_one_and_52_with_two() {
        for (failures, runs) in [(0, 22), (1, 38), (2, 52)] {
            assert!(lower_bound(runs - failures, runs) > 0.9 && lower_bound(runs - 1 - failures, runs - 1) < 0.9);
        }
        assert_eq!([0.9, 0.99, 1.0].map(runs_to_demonstrate), [Some(22), Some(230), None]);
        assert_eq!(lower_bound(0, 10), 0.0);
        // By the normal approximation: 1.2816 standard deviations below the mean.
        assert!((lower_bound(50_000, 100_000) - (0.5 - 1.2816 * 0.5 / 1e5f64.sqrt())).abs() < 2e-5);
    }
}
