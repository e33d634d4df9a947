//! Allocates a torque among one-sided thrusters with the least propellant: min Σx subject to Ax = u and x ≥ 0.
//!
//! The optimum uses three thrusters whose torques span a facet of the convex hull of all the torques, so the facets are
//! found once, and no linear programme is solved in flight.

use crate::attitude::{Matrix, Vector, inertia};
use crate::plant::device::MAX_PER_KIND;

const TOLERANCE: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub struct ThrusterAllocation(Vec<Facet>);

#[derive(Clone, Debug, PartialEq)]
struct Facet {
    /// `None` stands for a virtual thruster.
    thrusters: [Option<usize>; 3],
    /// The inverse of the matrix whose columns are those thrusters' torques.
    inverse: Matrix,
}

/// A pair of opposite torques about each axis that no thruster serves. With them the hull has facets, so that the
/// other axes are still controlled.
fn virtual_torques(torques: &[Vector]) -> Vec<Vector> {
    let gram: Matrix = torques.iter().map(|torque| torque * torque.transpose()).sum();
    let Some(principal) = inertia::principal_axes(&gram) else { return Vec::new() };
    let largest = principal.eigenvalues.max();
    let unserved = (0..3).filter(|axis| principal.eigenvalues[*axis] < 1e-12 * largest);
    unserved.map(|axis| principal.eigenvectors.column(axis) * largest.sqrt()).flat_map(|it| [it, -it]).collect()
}

impl ThrusterAllocation {
    /// `torques` has each thruster's torque while it fires, N m, which is zero if it has failed.
    pub fn new(torques: &[Vector]) -> Self {
        let real_count = torques.len();
        let torques = &[torques, &virtual_torques(torques)].concat();
        let count = torques.len();
        let triples = (0..count).flat_map(|i| (i + 1..count).flat_map(move |j| (j + 1..count).map(move |k| [i, j, k])));
        let facet = |thrusters: [usize; 3]| {
            let columns = thrusters.map(|thruster| torques[thruster]);
            let matrix = Matrix::from_columns(&columns);
            let volume: f64 = columns.iter().map(Vector::norm).product();
            let inverse = matrix.try_inverse().filter(|_| matrix.determinant().abs() > 1e-6 * volume)?;
            // No other thruster may give its torque more cheaply than these three would.
            torques
                .iter()
                .all(|torque| (inverse * torque).sum() <= 1.0 + TOLERANCE)
                .then_some(Facet { thrusters: thrusters.map(|index| (index < real_count).then_some(index)), inverse })
        };
        Self(triples.filter_map(facet).collect())
    }

    /// Each thruster's duty cycle for a torque, with no upper limit. Equally good solutions are averaged, so that a
    /// pair fires as a couple. If the torque is out of reach, the nearest facet's negative duties are left out.
    pub fn duties(&self, torque: &Vector) -> [f64; MAX_PER_KIND] {
        let solutions = || self.0.iter().map(|facet| (facet, facet.inverse * torque));
        let shortfall =
            |duties: &Vector| -duties.inf(&Vector::zeros()).sum() / duties.abs().sum().max(f64::MIN_POSITIVE);
        let least = solutions().map(|(_, duties)| shortfall(&duties)).fold(f64::INFINITY, f64::min);
        let (mut sum, mut count) = ([0.0; MAX_PER_KIND], 0.0_f64);
        for (facet, duties) in solutions().filter(|(_, duties)| shortfall(duties) <= least + TOLERANCE) {
            let real = facet.thrusters.iter().zip(&duties).filter_map(|(thruster, duty)| Some(((*thruster)?, duty)));
            real.for_each(|(thruster, duty)| sum[thruster] += duty.max(0.0));
            count += 1.0;
        }
        sum.map(|duty| duty / count.max(1.0))
    }
}
