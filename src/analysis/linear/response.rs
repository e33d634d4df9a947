//! The open-loop frequency response, L = z^−lag (C (z − A)⁻¹ B + D) with z = exp(jωT).

use std::f64::consts::PI;

use nalgebra::{ComplexField, DMatrix, Matrix3};

use super::systems::balance;
use super::{Complex, StateSpace};

const POINTS_PER_DECADE: f64 = 24.0;
/// The largest relative change of L between neighbouring frequencies. It is about 1.3 dB, or 9°.
const MAX_CHANGE: f64 = 0.16;
/// A loop gain outside this range sets no margin, so the sweep is not refined there.
pub const RELEVANT_GAINS: std::ops::Range<f64> = 1e-5..1e5;
const MAX_POINTS: usize = 6000;

/// The open-loop response at one frequency.
#[derive(Clone, Debug)]
pub struct FrequencyResponse {
    /// The frequency, rad/s.
    pub frequency: f64,
    /// The 3 × 3 loop transfer matrix L.
    matrix: Matrix3<Complex>,
    /// For each axis, the loop gain with the loop broken on that axis and the other two closed.
    pub axes: [Complex; 3],
}

impl FrequencyResponse {
    /// Finds each axis's loop gain as Lᵢᵢ − Lᵢₒ (1 + Lₒₒ)⁻¹ Lₒᵢ, where o stands for the other two axes.
    fn new(frequency: f64, l: Matrix3<Complex>) -> Self {
        let axis_gain = |i: usize| {
            let j = (i + 1) % 3;
            let k = (i + 2) % 3;
            let jj = l[(j, j)] + 1.0;
            let kk = l[(k, k)] + 1.0;
            let through_j = l[(i, j)] * (kk * l[(j, i)] - l[(j, k)] * l[(k, i)]);
            let through_k = l[(i, k)] * (jj * l[(k, i)] - l[(k, j)] * l[(j, i)]);
            l[(i, i)] - (through_j + through_k) / (jj * kk - l[(j, k)] * l[(k, j)])
        };
        Self { frequency, matrix: l, axes: [0, 1, 2].map(axis_gain) }
    }

    /// The eigenvalues of L, smallest first, by Cardano's formula about their mean.
    pub fn characteristic_gains(&self) -> [Complex; 3] {
        let mean = self.matrix.trace() / 3.0;
        let rest = self.matrix - Matrix3::from_diagonal_element(mean);
        let p = (rest * rest).trace() / 6.0;
        let q = rest.determinant() / 2.0;
        let root = ComplexField::sqrt(q * q - p * p * p);
        let cube = if (q + root).modulus() > (q - root).modulus() { q + root } else { q - root };
        let gain = |third: f64| {
            let u = phasor((cube.argument() + 2.0 * PI * third) / 3.0) * cube.modulus().cbrt();
            if u.modulus() > 0.0 { mean + u + p / u } else { mean }
        };
        let mut gains = [0.0, 1.0, 2.0].map(gain);
        gains.sort_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
        gains
    }

    fn is_far_from(&self, other: &Self) -> bool {
        self.axes.iter().zip(&other.axes).any(|(a, b)| {
            let [one, another] = [a, b].map(|it| it.norm_sqr().sqrt());
            let is_relevant = one.max(another) > RELEVANT_GAINS.start && one.min(another) < RELEVANT_GAINS.end;
            is_relevant && (a - b).norm_sqr() > (MAX_CHANGE * one.min(another)).powi(2)
        })
    }
}

fn phasor(angle: f64) -> Complex {
    Complex::new(angle.cos(), angle.sin())
}

/// The open-loop transfer function. It is held in Hessenberg form, so that each frequency costs O(n²) for n states.
pub struct TransferFunction {
    /// The rows of [1 − A, B], one after another.
    rows: Vec<f64>,
    c: DMatrix<f64>,
    d: Matrix3<f64>,
    /// The delay, in whole control periods.
    lag: f64,
    /// The control period, s.
    period: f64,
}

impl TransferFunction {
    pub fn new(undelayed: &StateSpace, lag: usize, period: f64) -> Self {
        let count = undelayed.states();
        let mut matrix = DMatrix::zeros(count + 3, count + 3);
        matrix.view_range_mut(..count, ..count).copy_from(&(DMatrix::identity(count, count) - &undelayed.a));
        matrix.view_range_mut(..count, count..).copy_from(&undelayed.b);
        matrix.view_range_mut(count.., ..count).copy_from(&undelayed.c);
        balance(&mut matrix, count);
        let StateSpace { a, b, c, .. } = StateSpace::split(&matrix, count);
        let (q, h) = a.hessenberg().unpack();
        let b = q.tr_mul(&b);
        let rows = h.row_iter().zip(b.row_iter()).flat_map(|(h, b)| h.iter().chain(&b).copied().collect::<Vec<_>>());
        Self {
            rows: rows.collect(),
            c: c * &q,
            d: undelayed.d.fixed_view::<3, 3>(0, 0).into(),
            lag: lag as f64,
            period,
        }
    }

    /// The response at `frequency`, rad/s.
    pub fn at(&self, frequency: f64) -> FrequencyResponse {
        let count = self.c.ncols();
        let angle = frequency * self.period;
        let width = count + 3;
        let z_minus_one = Complex::new(-2.0 * (0.5 * angle).sin().powi(2), angle.sin());
        let mut cells: Vec<Complex> = self.rows.iter().map(|cell| Complex::new(*cell, 0.0)).collect();
        cells.iter_mut().step_by(width + 1).take(count).for_each(|diagonal| *diagonal += z_minus_one);
        for (pivot, start) in (0..count - 1).map(|pivot| (pivot, pivot * width)) {
            let (upper, lower) = cells[start..start + 2 * width].split_at_mut(width);
            let upper = &mut upper[pivot..];
            let lower = &mut lower[pivot..];
            if lower[0].norm_sqr() > upper[0].norm_sqr() {
                upper.swap_with_slice(lower);
            }
            let factor = lower[0] / upper[0];
            lower.iter_mut().zip(&*upper).for_each(|(lower, upper)| *lower -= factor * upper);
        }
        let mut solved = vec![[Complex::default(); 3]; count];
        let mut matrix = self.d.map(Complex::from);
        for (state, row) in cells.chunks(width).enumerate().rev() {
            let mut sum = [row[count], row[count + 1], row[count + 2]];
            for (cell, known) in row[state + 1..count].iter().zip(&solved[state + 1..]) {
                sum = [sum[0] - cell * known[0], sum[1] - cell * known[1], sum[2] - cell * known[2]];
            }
            let inverse = row[state].inv();
            solved[state] = sum.map(|sum| sum * inverse);
            matrix += Matrix3::from_fn(|output, input| solved[state][input] * self.c[(output, state)]);
        }
        FrequencyResponse::new(frequency, matrix * phasor(-self.lag * angle))
    }

    /// Samples the response up to the Nyquist frequency, more densely where L changes fast and near each lightly damped
    /// pole. `closed` and `open` are the closed-loop and open-loop poles.
    pub fn sweep(&self, closed: &[Complex], open: &[Complex]) -> Vec<FrequencyResponse> {
        let highest = PI / self.period;
        let slowest = closed.iter().map(|pole| pole.modulus()).find(|size| *size > 0.0).unwrap_or(highest);
        let lowest = 10f64.powf((slowest / 20.0).clamp(1e-6 * highest, 1e-3 * highest).log10().floor());
        let count = (POINTS_PER_DECADE * (highest / lowest).log10()).ceil() as i32;
        let even = (0..=count).map(|k| highest * (lowest / highest).powf(f64::from(k) / f64::from(count)));
        let lightly_damped = closed.iter().chain(open).filter(|pole| pole.im > 10.0 * pole.re.abs());
        // The offsets keep the sweep from landing exactly on an undamped pole.
        let near = |pole: &Complex| {
            [-8.0, -2.0, -0.5, 0.5, 2.0, 8.0].map(|away| pole.im + away * pole.re.abs().max(1e-5 * pole.im))
        };
        let mut pending: Vec<_> =
            even.chain(lightly_damped.flat_map(near).filter(|it| (lowest..highest).contains(it))).collect();
        pending.sort_by(|a, b| b.total_cmp(a));
        pending.dedup_by(|a, b| *b - *a < 1e-9 * *b);
        let (mut pending, mut done): (Vec<_>, Vec<FrequencyResponse>) =
            (pending.into_iter().map(|it| self.at(it)).collect(), Vec::new());
        while let Some(next) = pending.pop() {
            let has_room =
                |last: &&FrequencyResponse| next.frequency > 1.000_01 * last.frequency && done.len() < MAX_POINTS;
            match done.last().filter(has_room).filter(|last| last.is_far_from(&next)) {
                Some(last) => {
                    let between = self.at((last.frequency * next.frequency).sqrt());
                    pending.extend([next, between]);
                }
                None => done.push(next),
            }
        }
        done.retain(|response| response.axes.iter().all(|gain| gain.norm_sqr().is_finite()));
        done
    }
}
