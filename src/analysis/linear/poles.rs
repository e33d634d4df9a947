//! The eigenvalues of a sampled system, as poles in the s-plane.

use nalgebra::{ComplexField, DMatrix, DVector, Schur};

use super::systems::balance;
use super::{Complex, LinearizeError};

/// A relative change per period below this is indistinguishable from zero.
const GROWTH_TOLERANCE: f64 = 1e-7;
/// An eigenvalue z smaller than this belongs to a pure delay, whose pole is at minus infinity.
const MIN_EIGENVALUE: f64 = 1e-8;
/// Like `GROWTH_TOLERANCE`, for an oscillation that the feedback causes. Its pole is found more accurately than a
/// double pole at zero.
const OSCILLATION_GROWTH_TOLERANCE: f64 = 1e-9;

/// Whether an s-plane pole is unstable by more than numerical error. `period` is the control period, s.
pub fn is_unstable_pole(pole: &Complex, period: f64) -> bool {
    pole.re * period > GROWTH_TOLERANCE
}

/// Whether `pole` is an oscillation that seems to grow, but too slowly to be told from an undamped mode by the pole
/// alone.
pub fn is_slowly_growing(pole: &Complex, period: f64) -> bool {
    pole.im.abs() * period > 100.0 * GROWTH_TOLERANCE && pole.re * period > OSCILLATION_GROWTH_TOLERANCE
}

/// The poles of the state matrix `a` in the s-plane, ln(z)/period, slowest first.
pub fn of(a: &DMatrix<f64>, period: f64) -> Result<Vec<Complex>, LinearizeError> {
    let mut poles = Vec::new();
    for group in coupled_groups(a) {
        let found = eigenvalues(a.select_rows(&group).select_columns(&group)).ok_or(LinearizeError::Numerical)?;
        let logs = found.into_iter().filter(|z| z.modulus() > MIN_EIGENVALUE).map(ComplexField::ln);
        poles.extend(logs.map(|log| if log.modulus() < GROWTH_TOLERANCE { Complex::default() } else { log / period }));
    }
    poles.sort_by(|a, b| a.modulus().total_cmp(&b.modulus()).then(b.im.total_cmp(&a.im)));
    Ok(poles)
}

/// The sets of states that feed back on one another (strongly connected components). Solving each set apart keeps a
/// double integrator's poles exact.
fn coupled_groups(a: &DMatrix<f64>) -> Vec<Vec<usize>> {
    let count = a.nrows();
    let mut reaches: Vec<Vec<_>> =
        (0..count).map(|i| (0..count).map(|j| i == j || a[(i, j)] != 0.0).collect()).collect();
    for between in 0..count {
        let onward = reaches[between].clone();
        for row in reaches.iter_mut().filter(|row| row[between]) {
            row.iter_mut().zip(&onward).for_each(|(reached, onward)| *reached |= onward);
        }
    }
    let group = |i: usize| {
        Some((0..count).filter(|j| reaches[i][*j] && reaches[*j][i]).collect::<Vec<_>>()).filter(|it| it[0] == i)
    };
    (0..count).filter_map(group).collect()
}

fn eigenvalues(mut a: DMatrix<f64>) -> Option<Vec<Complex>> {
    let count = a.nrows();
    if count == 1 {
        return Some(vec![a[0].into()]);
    }
    balance(&mut a, count);
    // The QR iteration can stall on a delay's chain of states, or on identical axes. A Householder reflection frees it.
    let attempt = |retry: i32| {
        if retry > 0 {
            let normal =
                DVector::from_fn(count, |row, _| (f64::from(retry) * (1.0 + row as f64).powi(2)).sin()).normalize();
            let reflection = DMatrix::identity(count, count) - 2.0 * &normal * normal.transpose();
            a = &reflection * &a * &reflection;
        }
        Schur::try_new(a.clone(), 1e-15 * 10f64.powi(retry), 30 * count)
    };
    let (_, t) = (0..6).find_map(attempt)?.unpack();
    let mut found = Vec::new();
    while found.len() < count {
        let k = found.len();
        if k + 1 == count || t[(k + 1, k)] == 0.0 {
            found.push(t[(k, k)].into());
        } else {
            let mean = 0.5 * (t[(k, k)] + t[(k + 1, k + 1)]);
            let half = 0.5 * (t[(k, k)] - t[(k + 1, k + 1)]);
            let square = half * half + t[(k, k + 1)] * t[(k + 1, k)];
            let root = if square < 0.0 { Complex::new(0.0, (-square).sqrt()) } else { square.sqrt().into() };
            found.extend([mean + root, mean - root]);
        }
    }
    found.iter().all(|z: &Complex| z.modulus().is_finite()).then_some(found)
}
