//! Second-order notch and low-pass filters on a law's torque. They are discretised by Tustin's method, prewarped at
//! each filter's own frequency.

use crate::attitude::{Vector, flush_to_zero};
use crate::quantity::{Choice, KeyReader, Param, TypicalScales, Unit, choices};

const NOTCH_FREQUENCY: Param = Param::new(
    "frequency",
    "notch frequency",
    "Centre frequency of the notch, in rad/s. \
     Put it at the mode's free-free frequency, which is above its cantilever frequency.",
)
.positive(Unit::PER_SECOND);
const WIDTH: Param = Param::new(
    "width",
    "notch width",
    "Width of the notch, as a fraction of its centre frequency. \
     Raise it to tolerate a frequency error, with more phase lag below the notch.",
)
.positive(Unit::NONE);
const DEPTH: Param =
    Param::new("depth", "notch depth", "The fraction of the signal that the notch removes at its centre frequency.")
        .within(0.0, 1.0, Unit::FRACTION);
const CORNER: Param = Param::new(
    "frequency",
    "low-pass corner",
    "Corner frequency of the low-pass filter, in rad/s. \
     Lower it to attenuate more noise and more flexible modes, with more phase lag.",
)
.positive(Unit::PER_SECOND);
const DAMPING: Param = Param::new(
    "damping",
    "low-pass damping",
    "Damping ratio of the low-pass filter. Below 0.71 it has a resonant peak. \
         Raise it for a softer corner, with more phase lag.",
)
.positive(Unit::NONE);

choices! {
    /// The filters that a controller may have, by the names of their tables.
    pub enum FilterKind {
        Notch = "notch",
        SecondNotch = "notch_2",
        ThirdNotch = "notch_3",
        LowPass = "low_pass",
    }
}

impl FilterKind {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn title(self) -> &'static str {
        ["notch", "second notch", "third notch", "low-pass filter"][self.index()]
    }

    pub fn frequency(self) -> &'static Param {
        if self == Self::LowPass { &CORNER } else { &NOTCH_FREQUENCY }
    }
}

/// (b₀ + b₁z⁻¹ + b₂z⁻²)/(1 + a₁z⁻¹ + a₂z⁻²)
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    /// rad/s
    pub frequency: f64,
    b: [f64; 3],
    a: [f64; 3],
}

impl Filter {
    /// With p = s/ω, a notch is (p² + (1 − depth) width p + 1)/(p² + width p + 1), and a low-pass 1/(p² + 2ζp + 1).
    pub fn read(kind: FilterKind, keys: &mut impl KeyReader, scales: &TypicalScales) -> Self {
        let frequency = keys.number(kind.frequency(), 10.0 * scales.bandwidth);
        let [numerator, denominator] = if kind == FilterKind::LowPass {
            [[0.0, 0.0, 1.0], [1.0, 2.0 * keys.number(&DAMPING, 0.71), 1.0]]
        } else {
            let width = keys.number(&WIDTH, 1.0);
            [[1.0, (1.0 - keys.number(&DEPTH, 1.0)) * width, 1.0], [1.0, width, 1.0]]
        };
        // p = (z − 1)/(t (z + 1))
        let t = (0.5 * frequency * scales.period).tan();
        let discrete =
            |[p2, p1, p0]: [f64; 3]| [p2 + p1 * t + p0 * t * t, 2.0 * (p0 * t * t - p2), p2 - p1 * t + p0 * t * t];
        let [b, a] = [numerator, denominator].map(discrete);
        Self { frequency, b: b.map(|each| each / a[0]), a: a.map(|each| each / a[0]) }
    }

    fn apply(&self, [first, second]: &mut [Vector; 2], input: Vector) -> Vector {
        let output = self.b[0] * input + *first;
        *first = (self.b[1] * input - self.a[1] * output + *second).map(flush_to_zero);
        *second = (self.b[2] * input - self.a[2] * output).map(flush_to_zero);
        output
    }
}

/// In the order of [`FilterKind`].
pub type Filters = [Option<Filter>; FilterKind::ALL.len()];

/// The internal states of one spacecraft's filters. They start at zero.
#[derive(Default)]
pub struct FilterStates([[Vector; 2]; FilterKind::ALL.len()]);

impl FilterStates {
    /// Passes a torque through each filter in turn. Call it once each control period.
    pub fn filter(&mut self, filters: &Filters, torque: Vector) -> Vector {
        self.active_filters(filters).fold(torque, |torque, (filter, state)| filter.apply(state, torque))
    }

    /// Visits the filters' states, as [`super::Law::visit_state`] does a law's.
    pub fn visit_state(&mut self, filters: &Filters, visit: &mut dyn FnMut(&mut [f64])) {
        self.active_filters(filters).flat_map(|(_, state)| state).for_each(|lagged| visit(lagged.as_mut_slice()));
    }

    fn active_filters<'a>(
        &'a mut self,
        filters: &'a Filters,
    ) -> impl Iterator<Item = (&'a Filter, &'a mut [Vector; 2])> {
        filters.iter().zip(&mut self.0).filter_map(|(filter, state)| Some((filter.as_ref()?, state)))
    }
}
