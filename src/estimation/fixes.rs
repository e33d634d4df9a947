//! Each sensor's last reading, carried forward on the gyro, so that sensors of different periods can be combined.

use super::belief::Residual;
use crate::attitude::{Matrix, Rotation, Vector, turn_between};

/// Two directions that are closer than this sine, that of 1°, fix no attitude.
const PARALLEL: f64 = 0.017_45;
/// An exact sensor is given this, so that nothing is divided by zero, rad².
const LEAST_VARIANCE: f64 = 1e-18;
/// No variance is taken for less than this share of the greatest, since rounding would hide the poorer sensor.
const WIDEST_RATIO: f64 = 1e-8;

#[derive(Clone, Copy)]
pub struct Fix {
    pub measured: Measured,
    /// σ about each axis, rad.
    pub noise: f64,
    /// Of its sensor, s.
    pub period: f64,
    pub is_new: bool,
}

#[derive(Clone, Copy)]
pub enum Measured {
    Attitude(Rotation),
    Direction(Pair),
}

/// One direction, as measured and as it is known to be.
#[derive(Clone, Copy)]
pub struct Pair {
    pub body: Vector,
    pub inertial: Vector,
}

/// Why the fixes do not give the whole attitude.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coast {
    Blind,
    OneDirection,
    Parallel,
}

/// One place for each sensor, which is empty while it is blind or off. Those that give a whole attitude come first.
#[derive(Default)]
pub struct Fixes(pub Vec<Option<Fix>>);

impl Coast {
    /// Continues "… coasts on its gyro, since".
    pub fn reason(self) -> &'static str {
        match self {
            Self::Blind => "no sensor sees anything",
            Self::OneDirection => "only one direction is measured",
            Self::Parallel => "the measured directions are parallel",
        }
    }
}

impl Pair {
    /// I − nnᵀ
    pub fn across(&self) -> Matrix {
        Matrix::identity() - self.inertial * self.inertial.transpose()
    }

    fn is_apart_from(&self, other: &Self) -> bool {
        self.body.cross(&other.body).norm().min(self.inertial.cross(&other.inertial).norm()) > PARALLEL
    }
}

impl Fix {
    pub fn variance(&self) -> f64 {
        self.noise.powi(2).max(LEAST_VARIANCE)
    }

    pub fn pair(&self) -> Option<Pair> {
        if let Measured::Direction(pair) = self.measured { Some(pair) } else { None }
    }

    /// Each with its variance. A whole attitude is worth its three axes, at twice its own.
    fn pairs(&self) -> impl Iterator<Item = (Pair, f64)> {
        let axis = move |index: usize| match self.measured {
            Measured::Direction(pair) => (index == 0).then_some((pair, self.variance())),
            Measured::Attitude(attitude) => {
                let body = Vector::ith(index, 1.0);
                Some((Pair { body, inertial: attitude * body }, 2.0 * self.variance()))
            }
        };
        (0..3).filter_map(axis)
    }

    pub fn against(&self, estimate: &Rotation) -> Residual {
        let (turn, seen) = match self.measured {
            Measured::Attitude(attitude) => (attitude * estimate.inverse(), Matrix::identity()),
            Measured::Direction(pair) => (turn_between(&(estimate * pair.body), &pair.inertial), pair.across()),
        };
        Residual { turn: turn.scaled_axis(), seen, variance: self.variance() }
    }
}

impl Fixes {
    pub fn all(&self) -> impl Iterator<Item = &Fix> + Clone {
        self.0.iter().flatten()
    }

    pub fn fresh(&self) -> impl Iterator<Item = &Fix> {
        self.all().filter(|fix| fix.is_new)
    }

    pub fn greatest_variance(&self) -> f64 {
        self.all().map(Fix::variance).fold(0.0, f64::max)
    }

    /// The terms of Wahba's problem. Each weight is the greatest variance over its own.
    pub fn weighted(&self) -> impl Iterator<Item = (Pair, f64)> {
        let greatest = self.greatest_variance();
        self.all()
            .flat_map(Fix::pairs)
            .map(move |(pair, variance)| (pair, 1.0 / (variance / greatest).max(WIDEST_RATIO)))
    }

    /// The first that is not parallel to the very first.
    pub fn second(&self) -> Option<&Fix> {
        let first = self.all().next()?.pair()?;
        self.all().find(|fix| fix.pair().is_some_and(|pair| pair.is_apart_from(&first)))
    }

    pub fn lack(&self) -> Option<Coast> {
        match self.all().next() {
            None => Some(Coast::Blind),
            Some(first) if first.pair().is_none() || self.second().is_some() => None,
            Some(_) if self.all().count() == 1 => Some(Coast::OneDirection),
            Some(_) => Some(Coast::Parallel),
        }
    }

    /// The body has turned by this since the last step.
    pub fn carry(&mut self, turn: &Rotation) {
        for fix in self.0.iter_mut().flatten() {
            fix.is_new = false;
            match &mut fix.measured {
                Measured::Attitude(attitude) => *attitude *= turn,
                Measured::Direction(pair) => pair.body = turn.inverse_transform_vector(&pair.body),
            }
        }
    }
}
