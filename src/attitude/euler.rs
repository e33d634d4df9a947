//! Intrinsic Euler angles, and their conversion to and from rotations.

use super::{Frame, Rotation, Vector, WithDerivatives};

/// The body axes (0, 1 or 2) of three successive rotations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct EulerSequence([usize; 3]);

impl EulerSequence {
    pub const YAW_PITCH_ROLL: Self = Self([2, 1, 0]);
    pub const PITCH_YAW_ROLL: Self = Self([1, 2, 0]);
    pub const ZXZ: Self = Self([2, 0, 2]);

    /// Parses "321", "3-2-1" or "ZYX".
    pub fn parse(text: &str) -> Option<Self> {
        let axes = text.chars().filter(|c| *c != '-').map(|c| "123".find(c).or("xyz".find(c.to_ascii_lowercase())));
        let axes: [usize; 3] = axes.collect::<Option<Vec<_>>>()?.try_into().ok()?;
        (axes[0] != axes[1] && axes[1] != axes[2]).then_some(Self(axes))
    }

    /// Whether the first and third axes are the same, as in 3-1-3.
    pub fn is_symmetric(self) -> bool {
        self.0[0] == self.0[2]
    }

    /// The rotation for three angles, given in the sequence's order.
    pub fn rotation(self, angles: &Vector) -> Rotation {
        let rotation = |k: usize| Rotation::from_scaled_axis(Vector::ith(self.0[k], angles[k]));
        rotation(0) * rotation(1) * rotation(2)
    }

    /// The moving frame for three angles and their derivatives, in the sequence's order.
    pub fn frame(self, angles: &WithDerivatives) -> Frame {
        (0..3).fold(Frame::default(), |parent, k| {
            let [angle, rate, acceleration] =
                [angles.value, angles.rate, angles.acceleration].map(|each| Vector::ith(self.0[k], each[k]));
            parent.compose(&Frame { attitude: Rotation::from_scaled_axis(angle), rate, acceleration })
        })
    }

    /// The inverse of [`Self::rotation`]. The middle angle is within ±90°, or from 0 to 180° for a symmetric
    /// sequence.
    pub fn angles(self, q: &Rotation) -> Vector {
        let [i, j, _] = self.0;
        if !self.is_symmetric() {
            let by_axis = self.roll_pitch_yaw(q);
            return self.0.map(|axis| by_axis[axis]).into();
        }
        let k = 3 - i - j;
        let r = q.to_rotation_matrix().into_inner();
        let parity = if (i + 1) % 3 == j { 1.0 } else { -1.0 };
        let sine = r[(i, j)].hypot(r[(i, k)]);
        let middle = sine.atan2(r[(i, i)]);
        if sine > 1e-9 {
            Vector::new(r[(j, i)].atan2(-parity * r[(k, i)]), middle, r[(i, j)].atan2(parity * r[(i, k)]))
        } else {
            Vector::new((parity * r[(k, j)]).atan2(r[(j, j)]), middle, 0.0)
        }
    }

    /// Parses a sequence that names each axis once, as roll, pitch and yaw require.
    pub fn parse_asymmetric(text: &str) -> Option<Self> {
        Self::parse(text).filter(|sequence| !sequence.is_symmetric())
    }

    /// The angular velocity in body axes, from the angles and their rates in the sequence's order.
    pub fn body_rate(self, angles: &Vector, rates: &Vector) -> Vector {
        (0..3).fold(Vector::zeros(), |rate, k| {
            Rotation::from_scaled_axis(Vector::ith(self.0[k], -angles[k])) * rate + Vector::ith(self.0[k], rates[k])
        })
    }

    /// The rotation for (roll, pitch, yaw), the angles about axes 1, 2 and 3. The sequence must not be symmetric.
    pub fn rotation_from_roll_pitch_yaw(self, angles: &Vector) -> Rotation {
        self.rotation(&Vector::from(self.0.map(|axis| angles[axis])))
    }

    /// The inverse of [`Self::rotation_from_roll_pitch_yaw`], with the middle angle within ±90°.
    pub fn roll_pitch_yaw(self, q: &Rotation) -> Vector {
        let [i, j, k] = self.0;
        let r = q.to_rotation_matrix().into_inner();
        let parity = if (i + 1) % 3 == j { 1.0 } else { -1.0 };
        let cosine = r[(i, i)].hypot(r[(i, j)]);
        let mut angles = Vector::zeros();
        angles[j] = (parity * r[(i, k)]).atan2(cosine);
        if cosine > 1e-9 {
            angles[i] = (-parity * r[(j, k)]).atan2(r[(k, k)]);
            angles[k] = (-parity * r[(i, j)]).atan2(r[(i, i)]);
        } else {
            // Gimbal lock: the first and third rotations share an axis, so the third angle is left at zero.
            angles[i] = (parity * r[(k, j)]).atan2(r[(j, j)]);
        }
        angles
    }
}

impl std::fmt::Display for EulerSequence {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.iter().try_for_each(|axis| write!(f, "{}", axis + 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attitude::principal_angle;

    #[test]
    fn roll_pitch_yaw_recovers_the_rotation_even_in_gimbal_lock() {
        for name in ["123", "132", "213", "231", "312", "321"] {
            let sequence = EulerSequence::parse(name).unwrap();
            for middle in [-0.7, 0.3, std::f64::consts::FRAC_PI_2] {
                let q = sequence.rotation(&Vector::new(2.5, middle, -1.1));
                let again = sequence.rotation_from_roll_pitch_yaw(&sequence.roll_pitch_yaw(&q));
                assert!(principal_angle(&(q.inverse() * again)) < 1e-12, "{name} at {middle}");
            }
        }
    }

    #[test]
    fn every_sequence_recovers_its_angles_and_in_gimbal_lock_its_rotation() {
        for sequence in (111..=333).filter_map(|name| EulerSequence::parse(&name.to_string())) {
            let angles = Vector::new(2.5, 0.7, -1.1);
            assert!((sequence.angles(&sequence.rotation(&angles)) - angles).amax() < 1e-12, "{sequence}");
            for quarters in [0.0, 1.0, 2.0] {
                let q = sequence.rotation(&Vector::new(2.5, quarters * std::f64::consts::FRAC_PI_2, -1.1));
                assert!(
                    principal_angle(&(q.inverse() * sequence.rotation(&sequence.angles(&q)))) < 1e-12,
                    "{sequence}"
                );
            }
        }
    }

    #[test]
    fn euler_angles_match_cristi_1994() {
        let q = EulerSequence::YAW_PITCH_ROLL.rotation(&Vector::new(1.9168, -0.4876, 1.9168));
        assert!((q.coords.abs() - nalgebra::Vector4::new(0.57, 0.57, 0.57, 0.159)).amax() < 1e-3);
    }
}
