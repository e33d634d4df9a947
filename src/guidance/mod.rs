//! References: the attitude that a law should hold, with its rate and acceleration.

mod equilibrium;
mod ground_target;
mod recorded;
mod waypoints;

pub use equilibrium::equilibrium_pitch;
pub use ground_target::GroundTarget;
pub use recorded::{Motion, Recorded};
pub use waypoints::{Waypoint, Waypoints};

use crate::attitude::{Frame, Rotation, Vector};
use crate::plant::Orbit;

/// Each gives a quaternion that is continuous in time, sign included.
#[derive(Clone, Debug, PartialEq)]
pub enum Reference {
    Fixed {
        attitude: Rotation,
    },
    Lvlh {
        orbit: Orbit,
        offset: Rotation,
    },
    /// q₀⊗exp(ω t)
    Spin {
        attitude: Rotation,
        rate: Vector,
    },
    /// q₀⊗Rz(precession·t)⊗Rx(half_angle)⊗Rz(spin·t)
    Coning {
        attitude: Rotation,
        half_angle: f64,
        precession: f64,
        spin: f64,
    },
    Waypoints(Waypoints),
    GroundTarget(GroundTarget),
    Recorded(Recorded),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Peaks {
    pub rate: f64,
    pub acceleration: f64,
}

impl Peaks {
    fn of(frame: Frame) -> Self {
        Self { rate: frame.rate.norm(), acceleration: frame.acceleration.norm() }
    }

    /// θ̇ is greatest at periapsis, and |θ̈| = 2e (μ/r³) |sin ν|.
    fn of_lvlh(orbit: &Orbit) -> Self {
        let lowest = orbit.at_periapsis();
        Self {
            rate: lowest.lvlh(0.0).rate.norm(),
            acceleration: 2.0 * orbit.eccentricity * lowest.gradient_rate(0.0).powi(2),
        }
    }

    fn max(self, other: Self) -> Self {
        Self { rate: self.rate.max(other.rate), acceleration: self.acceleration.max(other.acceleration) }
    }
}

impl Reference {
    pub fn at(&self, time: f64) -> Frame {
        match self {
            Self::Fixed { attitude } => Frame::fixed(*attitude),
            Self::Lvlh { orbit, offset } => orbit.lvlh(time).then(&Frame::fixed(*offset)),
            Self::Spin { attitude, rate } => Frame::fixed(*attitude).then(&Frame::spinning(*rate, time)),
            Self::Coning { attitude, half_angle, precession, spin } => Frame::fixed(*attitude)
                .then(&Frame::spinning(Vector::z() * *precession, time))
                .then(&Frame::fixed(Rotation::from_scaled_axis(Vector::x() * *half_angle)))
                .then(&Frame::spinning(Vector::z() * *spin, time)),
            Self::Waypoints(waypoints) => waypoints.at(time),
            Self::GroundTarget(target) => target.at(time),
            Self::Recorded(recorded) => recorded.at(time),
        }
    }

    /// The greatest rate and acceleration within `duration`.
    pub fn peaks(&self, duration: f64) -> Peaks {
        let at = |time: f64| Peaks::of(self.at(time));
        match self {
            Self::Waypoints(waypoints) => waypoints.peak_times().map(at).fold(Peaks::default(), Peaks::max),
            Self::GroundTarget(_) => {
                // A pass takes minutes, so a sample every two seconds finds its peak.
                let count = (duration / 2.0).clamp(16.0, 8000.0) as u32;
                (0..=count).map(|k| at(duration * f64::from(k) / f64::from(count))).fold(Peaks::default(), Peaks::max)
            }
            Self::Recorded(recorded) => recorded.peaks(),
            Self::Lvlh { orbit, .. } => Peaks::of_lvlh(orbit),
            // In the others both norms are constant.
            _ => at(0.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::attitude::{angle_between, principal_angle, rotation_vector};

    const ORBIT: Orbit = Orbit {
        rate: 0.001,
        eccentricity: 0.08,
        inclination: 0.9,
        node: 0.0,
        periapsis: 0.7,
        anomaly: -0.7,
        longitude: 0.2,
    };

    fn tilted() -> Rotation {
        Rotation::from_scaled_axis(Vector::new(0.4, -1.0, 0.7))
    }

    fn tour() -> Waypoints {
        let far = Rotation::from_scaled_axis(Vector::y() * 5.0);
        let stops = [
            Waypoint { start: 5.0, duration: 40.0, attitude: far },
            Waypoint { start: 50.0, duration: 90.0, attitude: tilted() },
        ];
        Waypoints::new(tilted(), &stops)
    }

    fn target() -> GroundTarget {
        GroundTarget { orbit: ORBIT, latitude: 0.1, longitude: 0.25, boresight: Vector::x() }
    }

    #[test]
    fn rates_and_accelerations_are_the_derivatives_of_the_attitude() {
        for reference in [
            Reference::Lvlh { orbit: ORBIT, offset: tilted() },
            Reference::Spin { attitude: tilted(), rate: Vector::new(0.2, -0.1, 0.3) },
            Reference::Coning { attitude: tilted(), half_angle: 0.5, precession: 0.2, spin: 0.3 },
            Reference::Waypoints(tour()),
            Reference::GroundTarget(target()),
        ] {
            for time in (0..400).map(|k| 0.5 * f64::from(k)) {
                // What moves with the orbit is slow, and over a shorter time its change is lost in rounding.
                let h = if matches!(reference, Reference::GroundTarget(_)) { 1e-3 } else { 1e-5 };
                let (before, now, after) = (reference.at(time - h), reference.at(time), reference.at(time + h));
                let rate = rotation_vector(&(before.attitude.inverse() * after.attitude)) / (2.0 * h);
                let acceleration = (after.rate - before.rate) / (2.0 * h);
                assert!((rate - now.rate).norm() < 1e-9, "{reference:?} at {time}");
                assert!((acceleration - now.acceleration).norm() < 1e-8, "{reference:?} at {time}");
            }
        }
    }

    #[test]
    fn waypoints_are_reached_the_short_way() {
        let tour = tour();
        assert!(principal_angle(&(tour.at(47.0).attitude * Rotation::from_scaled_axis(Vector::y() * -5.0))) < 1e-12);
        assert!(principal_angle(&(tour.at(150.0).attitude.inverse() * tilted())) < 1e-12);
        // The quintic's peak rate is 15/8 of its mean.
        assert!(tour.at(25.0).rate.norm() <= 15.0 / 8.0 * std::f64::consts::PI / 40.0);
    }

    #[test]
    fn the_boresight_follows_a_ground_target() {
        let target = target();
        for time in [0.0, 100.0, 3000.0] {
            let sight = target.position(time) - ORBIT.position(time);
            assert!(angle_between(&(target.at(time).attitude * Vector::x()), &sight) < 1e-12);
        }
    }
}
