//! Seeded random craft, starts and references, as pieces of scene text, and a test of what is drawn.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_distr::UnitSphere;
use rand_pcg::Pcg64;

use crate::support::{Matrix, Rotation, Vector, greatest};

pub struct Dice(Pcg64);

pub fn rows(matrix: &Matrix) -> String {
    // Its columns are its rows.
    format!("{:?}", matrix.symmetric_part().data.0)
}

pub fn list(vector: &Vector) -> String {
    format!("{:?}", vector.as_slice())
}

/// Kolmogorov's test that these are uniform from 0 to 1, at a level of 0.1 %.
#[track_caller]
pub fn assert_uniform(shares: impl IntoIterator<Item = f64>) {
    let mut shares: Vec<_> = shares.into_iter().collect();
    shares.sort_by(f64::total_cmp);
    let count = shares.len() as f64;
    assert!(
        greatest(shares.iter().enumerate().map(|(k, share)| (share - (k as f64 + 0.5) / count).abs()))
            < 1.95 / count.sqrt()
    );
}

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    pub fn within(&mut self, range: Range<f64>) -> f64 {
        self.0.random_range(range)
    }

    /// In any direction.
    pub fn vector(&mut self, size: Range<f64>) -> Vector {
        Vector::from(self.0.sample::<[f64; 3], _>(UnitSphere)) * self.within(size)
    }

    /// A body that can exist, with moments from 4 to 24 kg m², in any axes.
    pub fn inertia(&mut self) -> Matrix {
        let spread = Vector::from_fn(|_, _| self.within(2.0..12.0));
        self.turned(spread.map(|own| spread.sum() - own))
    }

    /// Off by at most `share` of its least moment, in the spectral norm.
    pub fn guess(&mut self, inertia: &Matrix, share: f64) -> Matrix {
        let errors = Vector::from_fn(|_, _| self.within(-share..share));
        inertia + self.turned(errors * inertia.symmetric_eigenvalues().min())
    }

    fn turned(&mut self, principal: Vector) -> Matrix {
        let axes = Rotation::from_scaled_axis(self.vector(0.0..3.1)).to_rotation_matrix();
        (axes * Matrix::from_diagonal(&principal) * axes.transpose()).symmetric_part()
    }

    pub fn attitude(&mut self, degrees: Range<f64>) -> String {
        format!("{{ axis = {}, angle = \"{} deg\" }}", list(&self.vector(1.0..2.0)), self.within(degrees))
    }

    /// Keys of `[spacecraft]`: a tumbling start, short of the half turn at which MRPs switch.
    pub fn start(&mut self) -> String {
        let (attitude, rate) = (self.attitude(20.0..150.0), list(&self.vector(0.05..0.3)));
        format!("relative_to = \"reference\"\nattitude = {attitude}\nrate = {rate}")
    }

    /// An inline table. Each of its two rates is at most `rate`.
    pub fn coning(&mut self, rate: f64) -> String {
        let (attitude, half_angle) = (self.attitude(0.0..180.0), self.within(0.2..1.2));
        let [precession, spin] = [(); 2].map(|()| self.within(0.3 * rate..rate));
        format!(
            "{{ kind = \"coning\", attitude = {attitude}, half_angle = {half_angle}, precession = {precession}, spin = {spin} }}"
        )
    }

    /// Fixed, spinning or coning.
    pub fn reference(&mut self, rate: f64) -> String {
        match self.0.random_range(0..4) {
            0 => format!("{{ attitude = {} }}", self.attitude(0.0..180.0)),
            1 => format!("{{ kind = \"spin\", rate = {} }}", list(&self.vector(0.3 * rate..rate))),
            _ => self.coning(rate),
        }
    }

    /// Ten seconds at 2 ms, for theorems that are about continuous control. `rest` goes on from `[spacecraft]`.
    pub fn fine_scene(&mut self, inertia: &Matrix, rest: &str) -> String {
        let (reference, start, inertia) = (self.reference(0.4), self.start(), rows(inertia));
        format!(
            "time = {{ step = 0.002, duration = 10 }}\nreference = {reference}\n[spacecraft]\ninertia = {inertia}\n{start}\n{rest}"
        )
    }
}
