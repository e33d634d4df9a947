//! Rigid craft with ideal actuators, in plain conditions. Studies mostly fly these, so several take a step at once.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};
use nalgebra::SMatrix;

use super::motion::{Point, gyroscopic, storing, times, turning};
use super::{State, Stretch};
use crate::attitude::{Matrix, Rotation, Vector};

pub const LANES: usize = 4;

static INSTRUCTIONS: LazyLock<Level> = LazyLock::new(Level::new);

/// One craft's step.
#[derive(Clone, Copy)]
pub struct PlainStep<'a> {
    pub state: &'a State,
    /// It must be [plain](Stretch::is_plain).
    pub stretch: &'a Stretch,
    pub length: f64,
    /// u
    pub torque: &'a Vector,
    pub random: &'a Vector,
}

impl PlainStep<'_> {
    /// T + u, with a column for each moment.
    #[inline(always)]
    fn outside(&self) -> Matrix {
        let held = self.random + self.torque;
        let [start, middle, end] = &self.stretch.moments;
        [(held + start.torque).into(), (held + middle.torque).into(), (held + end.torque).into()].into()
    }

    /// `stores` says whether u comes from a store of momentum.
    #[inline(always)]
    pub fn fly(&self, stores: bool) -> State {
        let [next] = if stores { fly::<1, 3>(&[*self]) } else { fly::<1, 0>(&[*self]) };
        next
    }

    /// With the widest instructions that the processor has. None of them fuses or reorders a sum.
    #[inline(always)]
    pub fn fly_together(steps: &[Self; LANES], stores: bool) -> [State; LANES] {
        match stores {
            true => dispatch!(*INSTRUCTIONS, _ => fly::<LANES, 3>(steps)),
            false => dispatch!(*INSTRUCTIONS, _ => fly::<LANES, 0>(steps)),
        }
    }
}

/// J ω̇ = T + u − ω×Jω. The store, if there is one, has the N states.
///
/// The compiler turns the loop over the lanes into vector instructions, so each lane gets the bits that it would alone.
#[inline(always)]
fn fly<const L: usize, const N: usize>(steps: &[PlainStep; L]) -> [State; L] {
    let inertia = Lanes::gather(steps, |it| it.stretch.moments[0].mass.inertia);
    let inverse = Lanes::gather(steps, |it| it.stretch.moments[0].mass.inverse);
    let u = Lanes::gather(steps, |it| *it.torque);
    let outside = Lanes::gather(steps, PlainStep::outside);
    let length = steps.map(|it| it.length);
    let mut q = Lanes::gather(steps, |it| it.state.attitude.coords);
    let mut omega = Lanes::gather(steps, |it| it.state.rate);
    let mut h = Lanes::gather(steps, |it| it.state.stored_momentum);
    let stored = |states: &[f64; N]| Vector::from_fn(|axis, _| states.get(axis).copied().unwrap_or_default());
    for (lane, length) in length.into_iter().enumerate() {
        let states = std::array::from_fn(|axis| h.get(lane)[axis]);
        let start = Point::<N> { q: q.get(lane).into(), omega: omega.get(lane), states };
        let end = start.runge_kutta(
            length,
            #[inline(always)]
            |Point { q, omega, states }, moment| {
                let torque = Vector::from(outside.get(lane).data.0[moment as usize]);
                let filling = storing(omega, &stored(states), &u.get(lane));
                Point {
                    q: turning(q, omega),
                    omega: times(&inverse.get(lane), &(torque - gyroscopic(&inertia.get(lane), omega))),
                    states: std::array::from_fn(|axis| filling[axis]),
                }
            },
        );
        let end = end.tidied();
        q.set(lane, end.q.coords);
        omega.set(lane, end.omega);
        h.set(lane, stored(&end.states));
    }
    let mut next = [State::default(); L];
    for (lane, state) in next.iter_mut().enumerate() {
        let attitude = Rotation::new_unchecked(q.get(lane).into());
        *state = State { attitude, rate: omega.get(lane), stored_momentum: h.get(lane) };
    }
    next
}

/// L matrices, with each entry's L values side by side.
struct Lanes<const L: usize, const R: usize, const C: usize>([[[f64; L]; R]; C]);

impl<const L: usize, const R: usize, const C: usize> Lanes<L, R, C> {
    #[inline(always)]
    fn gather<'a>(steps: &[PlainStep<'a>; L], part: impl Fn(&PlainStep<'a>) -> SMatrix<f64, R, C>) -> Self {
        let mut lanes = Self([[[0.0; L]; R]; C]);
        for (lane, step) in steps.iter().enumerate() {
            lanes.set(lane, part(step));
        }
        lanes
    }

    #[inline(always)]
    fn get(&self, lane: usize) -> SMatrix<f64, R, C> {
        let mut matrix = [[0.0; R]; C];
        for (entry, lanes) in matrix.as_flattened_mut().iter_mut().zip(self.0.as_flattened()) {
            *entry = lanes[lane];
        }
        matrix.into()
    }

    #[inline(always)]
    fn set(&mut self, lane: usize, matrix: SMatrix<f64, R, C>) {
        for (lanes, entry) in self.0.as_flattened_mut().iter_mut().zip(matrix.data.0.as_flattened()) {
            lanes[lane] = *entry;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plant::device::Span;
    use crate::plant::{Body, Disturbance, Noise, Plant, Source, World};

    #[test]
    fn each_lane_gets_the_bits_that_it_would_alone_with_any_instructions() {
        let mut noise = Noise::new(1, Source::Study);
        let world = World { orbit: None, sun: Vector::x() };
        for _ in 0..200 {
            let craft: [_; LANES] = std::array::from_fn(|_| {
                let shape = Matrix::from_fn(|_, _| noise.gaussian());
                let body = Body { inertia: shape * shape.transpose() + Matrix::identity(), parts: Vec::new() };
                let disturbances = &[Disturbance::Sine { torque: noise.gaussians(), rate: 3.0, phase: 0.4 }];
                let plant = Plant { body: &body, disturbances, world: &world };
                let length = 0.1 * noise.fraction();
                let mut stretch = Stretch::new(0.0, &plant);
                stretch.advance(&Span::between(0.0, length), &plant);
                let attitude = Rotation::from_scaled_axis(noise.gaussians());
                let state = State { attitude, rate: noise.gaussians(), stored_momentum: noise.gaussians() };
                (state, stretch, length, [noise.gaussians(), noise.gaussians()])
            });
            let steps = craft.each_ref().map(|(state, stretch, length, [torque, random])| PlainStep {
                state,
                stretch,
                length: *length,
                torque,
                random,
            });
            for stores in [false, true] {
                assert_eq!(PlainStep::fly_together(&steps, stores), steps.map(|step| step.fly(stores)));
            }
            // As on a processor with none of the wider instructions.
            assert_eq!(fly::<LANES, 3>(&steps), steps.map(|step| step.fly(true)));
        }
    }
}
