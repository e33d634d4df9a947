//! Thins a sampled motion to a few keyframes, by the algorithm of Douglas and Peucker (1973).

/// The indices of the samples between which linear interpolation stays within `tolerance` in every channel, apart from
/// the first and the last. Each sample is a time and its channels. The tolerance doubles until at most `max_count` remain.
pub fn simplify<const N: usize>(samples: &[(f64, [f64; N])], tolerance: f64, max_count: usize) -> Vec<usize> {
    let mut kept = Vec::new();
    let mut spans = vec![(0, samples.len().saturating_sub(1))];
    while let Some((first, last)) = spans.pop().filter(|_| kept.len() <= max_count) {
        let error = |index: usize| {
            let [(start, from), (time, values), (end, to)] = [first, index, last].map(|index| samples[index]);
            let fraction = if end > start { (time - start) / (end - start) } else { 0.0 };
            (0..N).map(|k| (from[k] + fraction * (to[k] - from[k]) - values[k]).abs()).fold(0.0, f64::max)
        };
        let worst = (first + 1..last).map(|index| (index, error(index))).max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((index, _)) = worst.filter(|(_, error)| *error > tolerance) {
            kept.push(index);
            spans.extend([(first, index), (index, last)]);
        }
    }
    kept.sort_unstable();
    if kept.len() > max_count { simplify(samples, (2.0 * tolerance).max(1e-300), max_count) } else { kept }
}

#[cfg(test)]
mod tests {
    use super::simplify;

    #[test]
    fn a_polyline_keeps_its_corners_and_noise_keeps_to_the_limit() {
        let ramp: Vec<_> = (0..100).map(f64::from).map(|time| (time, [time.clamp(20.0, 60.0), 1.0])).collect();
        assert_eq!(simplify(&ramp, 0.01, 10), [20, 60]);
        let noise: Vec<_> = (0..1000).map(f64::from).map(|time| (time, [(time * time).sin()])).collect();
        assert!(simplify(&noise, 0.001, 50).len() <= 50);
    }
}
