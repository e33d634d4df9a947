//! References: the attitude that a law should hold, with its rate and acceleration.

mod align;
mod equilibrium;
mod ground_target;
mod modes;
mod recorded;
mod shaper;
mod waypoints;

pub use align::Align;
pub use equilibrium::equilibrium_pitch;
pub use ground_target::GroundTarget;
pub use modes::{Mode, Modes, When};
pub use recorded::{Motion, Recorded};
pub use shaper::Shaper;
pub use waypoints::{Waypoint, Waypoints};

use crate::attitude::{Frame, Rotation, Vector};
use crate::plant::{Environment, Orbit, World};

#[derive(Clone, Debug, PartialEq)]
pub enum Reference {
    Fixed {
        attitude: Rotation,
    },
    Lvlh {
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
    Align(Align),
    Modes(Modes),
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
        let lowest = orbit.lowest();
        Self {
            rate: lowest.lvlh().rate.norm(),
            acceleration: 2.0 * orbit.eccentricity * lowest.gradient_rate().powi(2),
        }
    }

    fn max(self, other: Self) -> Self {
        Self { rate: self.rate.max(other.rate), acceleration: self.acceleration.max(other.acceleration) }
    }
}

impl Reference {
    /// `around` is the environment at that time.
    pub fn at(&self, time: f64, around: &Environment) -> Frame {
        match self {
            Self::Fixed { attitude } => Frame::fixed(*attitude),
            Self::Lvlh { offset } => around.lvlh().then(&Frame::fixed(*offset)),
            Self::Spin { attitude, rate } => Frame::fixed(*attitude).then(&Frame::spinning(*rate, time)),
            Self::Coning { attitude, half_angle, precession, spin } => Frame::fixed(*attitude)
                .then(&Frame::spinning(Vector::z() * *precession, time))
                .then(&Frame::fixed(Rotation::from_scaled_axis(Vector::x() * *half_angle)))
                .then(&Frame::spinning(Vector::z() * *spin, time)),
            Self::Waypoints(waypoints) => waypoints.at(time),
            Self::GroundTarget(target) => around.place.as_ref().map(|place| target.at(place)).unwrap_or_default(),
            Self::Recorded(recorded) => recorded.at(time),
            Self::Align(align) => align.at(around),
            Self::Modes(_) => self.flown(around).at(time, around),
        }
    }

    pub fn in_world(&self, time: f64, world: &World) -> Frame {
        self.at(time, &world.at(time))
    }

    /// Whether its quaternion is continuous in time, sign included.
    pub fn keeps_its_sign(&self) -> bool {
        !matches!(self, Self::Align(_) | Self::Modes(_))
    }

    pub fn modes(&self) -> Option<&Modes> {
        if let Self::Modes(modes) = self { Some(modes) } else { None }
    }

    /// The place of the mode that is flown, or else zero.
    pub fn mode(&self, around: &Environment) -> usize {
        self.modes().map_or(0, |modes| modes.flown(around))
    }

    /// Whether it has modes to change between.
    pub fn jumps(&self) -> bool {
        self.modes().is_some_and(|modes| modes.0.len() > 1)
    }

    /// Itself, or the mode that is flown.
    pub fn flown(&self, around: &Environment) -> &Self {
        self.in_mode(self.mode(around))
    }

    pub fn in_mode(&self, mode: usize) -> &Self {
        self.modes().map_or(self, |modes| &modes.0[mode].reference)
    }

    /// The greatest rate and acceleration within `duration`.
    pub fn peaks(&self, duration: f64, world: &World) -> Peaks {
        let at = |time: f64| Peaks::of(self.in_world(time, world));
        match self {
            Self::Waypoints(waypoints) => waypoints.peak_times().map(at).fold(Peaks::default(), Peaks::max),
            Self::GroundTarget(_) | Self::Align(_) | Self::Modes(_) => {
                // A pass takes minutes, so a sample every few seconds finds its peak.
                let most = if matches!(self, Self::GroundTarget(_)) { 8000.0 } else { 1000.0 };
                let count = (duration / 2.0).clamp(16.0, most) as u32;
                (0..=count).map(|k| at(duration * f64::from(k) / f64::from(count))).fold(Peaks::default(), Peaks::max)
            }
            Self::Recorded(recorded) => recorded.peaks(),
            Self::Lvlh { .. } => world.orbit.as_ref().map(Peaks::of_lvlh).unwrap_or_default(),
            // In the others both norms are constant.
            _ => at(0.0),
        }
    }
}

#[cfg(test)]
mod tests;
