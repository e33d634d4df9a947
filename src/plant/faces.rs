//! The torques of drag and of solar radiation pressure on flat faces. No face shades another.

use crate::attitude::Vector;

/// One side of a flat surface. Vectors are in body axes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face {
    /// In m².
    pub area: f64,
    /// The outward unit normal n.
    pub normal: Vector,
    /// The centroid's position from the centre of mass, m.
    pub centre: Vector,
    /// The shares of the light that are reflected as by a mirror, ρ_s, and diffusely, ρ_d.
    pub specular: f64,
    pub diffuse: f64,
    /// Half of two adjacent edges of the rectangle that is drawn for the face, m.
    pub half_edges: [Vector; 2],
}

/// The total torque, N m. `drag` is ½ρC_d v² along the velocity, and `sunlight` is the radiation pressure P along the
/// direction to the Sun, both in body axes and N/m².
///
/// At an angle θ from the normal, drag is F = −A cos θ `drag`, and radiation pressure is
/// F = −P A cos θ ((1 − ρ_s) ŝ + 2 (ρ_s cos θ + ρ_d/3) n) (Markley and Crassidis 2014, section 3.3.6).
pub fn torque(faces: &[Face], drag: &Vector, sunlight: &Vector) -> Vector {
    let pressure = sunlight.norm();
    // Far above the atmosphere the norm of the drag underflows to zero before its components do.
    let reciprocal = |norm: f64| if norm > 0.0 { norm.recip() } else { 0.0 };
    let (per_drag, per_sunlight) = (reciprocal(drag.norm()), reciprocal(pressure));
    let mut torque = Vector::zeros();
    for face in faces {
        let (windward, lit) = (face.normal.dot(drag) * per_drag, face.normal.dot(sunlight) * per_sunlight);
        if windward > 0.0 {
            torque -= face.area * windward * face.centre.cross(drag);
        }
        if lit > 0.0 {
            let reflected = 2.0 * pressure * (face.specular * lit + face.diffuse / 3.0) * face.normal;
            torque -= face.area * lit * face.centre.cross(&((1.0 - face.specular) * sunlight + reflected));
        }
    }
    torque
}

/// Σ A ‖centre‖, m³: the torque per unit of pressure is less than this.
pub fn torque_bound(faces: &[Face]) -> f64 {
    faces.iter().map(|face| face.area * face.centre.norm()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drag_that_is_too_small_to_square_gives_a_negligible_torque() {
        let half_edges = [0.5 * Vector::y(), 0.5 * Vector::z()];
        let face =
            Face { area: 1.0, normal: Vector::x(), centre: Vector::y(), specular: 0.0, diffuse: 0.0, half_edges };
        assert!(torque(&[face], &(1e-180 * Vector::x()), &Vector::zeros()).norm() < 1e-100);
    }
}
