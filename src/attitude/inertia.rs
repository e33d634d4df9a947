//! Symmetric 3×3 matrices: their eigenvalues, and the regressors that adaptive control laws use.

use nalgebra::{Matrix3x6, SymmetricEigen, U3, Vector6};

use super::{Matrix, Vector};

/// The inertia parameter vector θ(J) = (J11, J22, J33, J12, J13, J23).
pub fn parameters(j: &Matrix) -> Vector6<f64> {
    Vector6::new(j.m11, j.m22, j.m33, j.m12, j.m13, j.m23)
}

/// The symmetric matrix J with the parameter vector θ: the inverse of [`parameters`].
pub fn from_parameters(theta: &Vector6<f64>) -> Matrix {
    let [j11, j22, j33, j12, j13, j23] = (*theta).into();
    Matrix::new(j11, j12, j13, j12, j22, j23, j13, j23, j33)
}

/// The regressor L(v), with L(v)θ(J) = Jv.
#[rustfmt::skip]
pub fn product_regressor(v: &Vector) -> Matrix3x6<f64> {
    Matrix3x6::new(
        v.x, 0.0, 0.0, v.y, v.z, 0.0,
        0.0, v.y, 0.0, v.x, 0.0, v.z,
        0.0, 0.0, v.z, 0.0, v.x, v.y,
    )
}

/// The regressor v×L(v), whose product with θ(J) is v×Jv.
pub fn gyroscopic_regressor(v: &Vector) -> Matrix3x6<f64> {
    v.cross_matrix() * product_regressor(v)
}

/// The quadratic terms φ(v) = (v1², v2², v3², v1v2, v1v3, v2v3).
pub fn quadratic_terms(v: &Vector) -> Vector6<f64> {
    parameters(&(v * v.transpose()))
}

/// The matrix G(J), with G(J)φ(v) = v×Jv.
pub fn gyroscopic_coefficients(j: &Matrix) -> Matrix3x6<f64> {
    let term = |a: usize, b: usize| Vector::ith(a, 1.0).cross(&j.column(b));
    let mixed = |a, b| term(a, b) + term(b, a);
    Matrix3x6::from_columns(&[term(0, 0), term(1, 1), term(2, 2), mixed(0, 1), mixed(0, 2), mixed(1, 2)])
}

/// The eigendecomposition, or `None` if the matrix is not finite. The iteration is capped so that no input hangs
/// it.
pub fn principal_axes(symmetric: &Matrix) -> Option<SymmetricEigen<f64, U3>> {
    symmetric.iter().all(|x| x.is_finite()).then(|| symmetric.try_symmetric_eigen(f64::EPSILON, 200))?
}

/// The eigenvalues in ascending order. They are NaN if they cannot be found, so that every comparison with them
/// fails.
pub fn principal_values(symmetric: &Matrix) -> [f64; 3] {
    let mut values: [f64; 3] = principal_axes(symmetric).map_or([f64::NAN; 3], |eigen| eigen.eigenvalues.into());
    values.sort_by(f64::total_cmp);
    values
}

pub fn is_positive_definite(symmetric: &Matrix) -> bool {
    let [least, _, greatest] = principal_values(symmetric);
    least > 1e-12 * greatest && least > 1e-30
}

/// The spectral norm ‖M‖₂: the largest magnitude of an eigenvalue.
pub fn spectral_norm(symmetric: &Matrix) -> f64 {
    let [least, _, greatest] = principal_values(symmetric);
    greatest.max(-least)
}

/// The Moore-Penrose pseudo-inverse M⁺, which treats negligible eigenvalues as zero.
pub fn pseudo_inverse(symmetric: &Matrix) -> Matrix {
    let Some(mut principal) = principal_axes(symmetric) else { return Matrix::zeros() };
    let least = 1e-12 * principal.eigenvalues.amax();
    principal.eigenvalues.apply(|value| *value = if value.abs() > least { value.recip() } else { 0.0 });
    principal.recompose()
}
