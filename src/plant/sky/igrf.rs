//! The International Geomagnetic Reference Field, IGRF-14: spherical harmonics to degree 13.

use std::ops::RangeInclusive;
use std::sync::LazyLock;

use crate::attitude::Vector;
use crate::plant::planet::FIELD_RADIUS;

/// The years that the coefficients cover. They are given every `INTERVAL` years, and are linear in between.
pub const IGRF_YEARS: RangeInclusive<f64> = 1955.0..=2030.0;
/// The end of `IGRF_YEARS`, in days since J2000.
pub const IGRF_LAST_DAY: f64 = 10_957.5;
const INTERVAL: f64 = 5.0;
const EPOCHS: usize = 16;
const DEGREE: usize = 13;

/// The coefficients [g, h] by degree n and order m, T.
type Coefficients = [[[f64; 2]; DEGREE + 1]; DEGREE + 1];

/// Each epoch's coefficients, multiplied by their Schmidt factors √(2 (n − m)!/(n + m)!) for m > 0.
static TABLE: LazyLock<Vec<Coefficients>> = LazyLock::new(|| {
    let mut table = vec![Coefficients::default(); EPOCHS];
    for line in include_str!("../../../assets/igrf14.txt").lines().skip(1) {
        let numbers: Vec<f64> = line.split(' ').map(|word| word.parse().expect("the file holds numbers")).collect();
        let (n, m) = (numbers[0] as usize, numbers[1].abs() as usize);
        let factorials: f64 = (n - m + 1..=n + m).map(|factor| factor as f64).product();
        let schmidt = if m == 0 { 1.0 } else { (2.0 / factorials).sqrt() };
        for (epoch, nanotesla) in table.iter_mut().zip(&numbers[2..]) {
            epoch[n][m][usize::from(numbers[1] < 0.0)] = 1e-9 * nanotesla * schmidt;
        }
    }
    table
});

/// The field B = −∇V at a position (m) in a decimal year, T. Both vectors are in Earth-fixed axes.
///
/// It uses Cunningham's recursion for the solid harmonics, which has no singularity at the poles (Montenbruck and Gill
/// 2000, section 3.2).
pub fn field(position: &Vector, year: f64) -> Vector {
    let intervals = (year - IGRF_YEARS.start()) / INTERVAL;
    let epoch = (intervals as usize).min(EPOCHS - 2);
    let (before, after, fraction) = (&TABLE[epoch], &TABLE[epoch + 1], intervals - epoch as f64);
    let harmonics = solid_harmonics(position);
    let mut field = Vector::zeros();
    for n in 1..=DEGREE {
        let next = &harmonics[n + 1];
        for m in 0..=n {
            let [g, h] = [0, 1].map(|part| before[n][m][part] + fraction * (after[n][m][part] - before[n][m][part]));
            let products = |[v, w]: [f64; 2]| [g * v + h * w, g * w - h * v];
            let (above, count) = (products(next[m + 1]), (n - m + 1) as f64);
            let [x, y] = match m {
                0 => above,
                _ => {
                    let below = products(next[m - 1]).map(|product| count * (count + 1.0) * product);
                    [0.5 * (above[0] - below[0]), 0.5 * (above[1] + below[1])]
                }
            };
            field += Vector::new(x, y, count * products(next[m])[0]);
        }
    }
    field
}

/// (R/r)ⁿ⁺¹ Pₙₘ(sin φ) [cos mλ, sin mλ], by degree n and order m.
fn solid_harmonics(position: &Vector) -> [[[f64; 2]; DEGREE + 2]; DEGREE + 2] {
    let scaled = position * FIELD_RADIUS / position.norm_squared();
    let mut all = [[[0.0; 2]; DEGREE + 2]; DEGREE + 2];
    all[0][0][0] = scaled.norm();
    for m in 0..=DEGREE + 1 {
        if m > 0 {
            let ([v, w], factor) = (all[m - 1][m - 1], (2 * m - 1) as f64);
            all[m][m] = [factor * (scaled.x * v - scaled.y * w), factor * (scaled.x * w + scaled.y * v)];
        }
        for n in m + 1..=DEGREE + 1 {
            let (last, earlier) = (all[n - 1][m], if n > m + 1 { all[n - 2][m] } else { [0.0; 2] });
            let weights = [(2 * n - 1) as f64 * scaled.z, (n + m - 1) as f64 * scaled.norm_squared()];
            all[n][m] = [0, 1].map(|part| (weights[0] * last[part] - weights[1] * earlier[part]) / (n - m) as f64);
        }
    }
    all
}
