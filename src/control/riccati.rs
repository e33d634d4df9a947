//! The continuous linear-quadratic regulator, by the matrix sign function (Roberts 1980).

use nalgebra::DMatrix;

const MAX_ITERATIONS: usize = 100;

/// The gain G for which u = −Gx minimises ∫(xᵀx + uᵀu) dt, given ẋ = Ax + Bu. `None` if (A, B) is not stabilisable.
pub fn gain(a: &DMatrix<f64>, b: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    weighted_gain(a, b, &DMatrix::identity(a.nrows(), a.nrows()))
}

/// As [`gain`], for the cost ∫(xᵀQx + uᵀu) dt.
pub fn weighted_gain(a: &DMatrix<f64>, b: &DMatrix<f64>, weight: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    let size = a.nrows();
    let b_bt = b * b.transpose();
    let mut hamiltonian = DMatrix::zeros(2 * size, 2 * size);
    for (corner, block) in [((0, 0), a), ((0, size), &-&b_bt), ((size, 0), &-weight), ((size, size), &-a.transpose())] {
        hamiltonian.view_mut(corner, (size, size)).copy_from(block);
    }
    // The stable subspace is the columns of [1; P], on which sign + 1 is zero.
    let shifted = sign(hamiltonian)? + DMatrix::identity(2 * size, 2 * size);
    let left = shifted.columns(0, size);
    let right = shifted.columns(size, size);
    let (q, r) = right.qr().unpack();
    let p = -r.solve_upper_triangular(&q.tr_mul(&left))?;
    // AᵀP + PA − PBBᵀP + Q = 0
    let effort = &p * b_bt * &p;
    let residual = a.tr_mul(&p) + &p * a - &effort + weight;
    (residual.norm() < 1e-5 * (effort + weight).norm()).then(|| b.tr_mul(&p))
}

/// The matrix sign function, by Newton's iteration with norm scaling.
fn sign(mut z: DMatrix<f64>) -> Option<DMatrix<f64>> {
    for _ in 0..MAX_ITERATIONS {
        let inverse = z.clone().try_inverse()?;
        let scale = (z.norm() / inverse.norm()).sqrt();
        let next = 0.5 * (&z / scale + inverse * scale);
        if (&next - z).norm() < 1e-9 * next.norm() {
            return Some(next);
        }
        z = next;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_double_integrator_has_the_textbook_gain() {
        let found =
            gain(&DMatrix::from_row_slice(2, 2, &[0.0, 1.0, 0.0, 0.0]), &DMatrix::from_row_slice(2, 1, &[0.0, 1.0]))
                .unwrap();
        assert!((found - DMatrix::from_row_slice(1, 2, &[1.0, 3f64.sqrt()])).norm() < 1e-12);
    }

    #[test]
    fn a_state_that_cannot_be_reached_and_does_not_decay_has_none() {
        for growth in [0.0, 1.0] {
            assert_eq!(
                gain(
                    &DMatrix::from_row_slice(2, 2, &[growth, 0.0, 0.0, -1.0]),
                    &DMatrix::from_row_slice(2, 1, &[0.0, 1.0])
                ),
                None
            );
        }
    }
}
