//! Seeded random inertias, initial states and references as scene text, and a test for uniformity.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_distr::UnitSphere;
use rand_pcg::Pcg64;

use crate::support::{Matrix, Rotation, Vector, max_of};

/// A seeded source of random scene parameters.
pub struct Sampler(Pcg64);

pub fn toml_matrix(matrix: &Matrix) -> String {
    // The matrix is symmetric, so its columns are its rows.
    format!("{:?}", matrix.symmetric_part().data.0)
}

pub fn toml_vector(vector: &Vector) -> String {
    format!("{:?}", vector.as_slice())
}

/// Kolmogorov's test that the samples are uniform from 0 to 1, at a level of 0.1 %.
#[track_caller]
pub fn assert_uniform(samples: impl IntoIterator<Item = f64>) {
    let mut samples: Vec<_> = samples.into_iter().collect();
    samples.sort_by(f64::total_cmp);
    let count = samples.len() as f64;
    assert!(
        max_of(samples.iter().enumerate().map(|(k, fraction)| (fraction - (k as f64 + 0.5) / count).abs()))
            < 1.95 / count.sqrt()
    );
}

impl Sampler {
    pub fn new(seed: u64) -> Self {
        Self(Pcg64::seed_from_u64(seed))
    }

    pub fn uniform(&mut self, range: Range<f64>) -> f64 {
        self.0.random_range(range)
    }

    /// A vector with a uniform direction, and a norm in the range `size`.
    pub fn vector(&mut self, size: Range<f64>) -> Vector {
        Vector::from(self.0.sample::<[f64; 3], _>(UnitSphere)) * self.uniform(size)
    }

    /// A physically valid inertia matrix, with principal moments from 4 to 24 kg m², in any axes.
    pub fn inertia(&mut self) -> Matrix {
        let second_moments = Vector::from_fn(|_, _| self.uniform(2.0..12.0));
        self.rotated(second_moments.map(|own| second_moments.sum() - own))
    }

    /// An assumed inertia that errs by at most `fraction` of the least principal moment, in the spectral norm.
    pub fn assumed_inertia(&mut self, inertia: &Matrix, fraction: f64) -> Matrix {
        let errors = Vector::from_fn(|_, _| self.uniform(-fraction..fraction));
        inertia + self.rotated(errors * inertia.symmetric_eigenvalues().min())
    }

    fn rotated(&mut self, principal: Vector) -> Matrix {
        let axes = Rotation::from_scaled_axis(self.vector(0.0..3.1)).to_rotation_matrix();
        (axes * Matrix::from_diagonal(&principal) * axes.transpose()).symmetric_part()
    }

    pub fn attitude(&mut self, degrees: Range<f64>) -> String {
        format!("{{ axis = {}, angle = \"{} deg\" }}", toml_vector(&self.vector(1.0..2.0)), self.uniform(degrees))
    }

    /// Keys of `[spacecraft]`: a tumbling start, short of the half turn at which MRPs switch.
    pub fn initial_state(&mut self) -> String {
        let (attitude, rate) = (self.attitude(20.0..150.0), toml_vector(&self.vector(0.05..0.3)));
        format!("relative_to = \"reference\"\nattitude = {attitude}\nrate = {rate}")
    }

    /// A coning reference as an inline table. Its precession and spin rates are each at most `rate`, in rad/s.
    pub fn coning(&mut self, rate: f64) -> String {
        let (attitude, half_angle) = (self.attitude(0.0..180.0), self.uniform(0.2..1.2));
        let [precession, spin] = [(); 2].map(|()| self.uniform(0.3 * rate..rate));
        format!(
            "{{ kind = \"coning\", attitude = {attitude}, half_angle = {half_angle}, precession = {precession}, spin = {spin} }}"
        )
    }

    /// A fixed, spinning or coning reference as an inline table.
    pub fn reference(&mut self, rate: f64) -> String {
        match self.0.random_range(0..4) {
            0 => format!("{{ attitude = {} }}", self.attitude(0.0..180.0)),
            1 => format!("{{ kind = \"spin\", rate = {} }}", toml_vector(&self.vector(0.3 * rate..rate))),
            _ => self.coning(rate),
        }
    }

    /// A 10 s scene with a 2 ms step, for theorems about continuous control. `rest` continues `[spacecraft]`.
    pub fn fine_step_scene(&mut self, inertia: &Matrix, rest: &str) -> String {
        let (reference, start, inertia) = (self.reference(0.4), self.initial_state(), toml_matrix(inertia));
        format!(
            "time = {{ step = 0.002, duration = 10 }}\nreference = {reference}\n[spacecraft]\ninertia = {inertia}\n{start}\n{rest}"
        )
    }
}
