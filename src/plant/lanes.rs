//! Rigid craft with ideal actuators, in plain conditions. Studies mostly fly these, so several take a step at once.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};
use nalgebra::{SMatrix, Vector3};
use simba::simd::AutoF64x4;

use super::motion::{Point, gyroscopic, storing, times, turning};
use super::{State, Stretch};
use crate::attitude::{Real, Rotation, Vector};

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
    /// `stores` says whether u comes from a store of momentum.
    #[inline(always)]
    pub fn fly(&self, stores: bool) -> State {
        let [next] = if stores { fly::<f64, 1, 3>(&[*self]) } else { fly::<f64, 1, 0>(&[*self]) };
        next
    }

    /// With the widest instructions that the processor has. None of them fuses or reorders a sum.
    #[inline(always)]
    pub fn fly_together(steps: &[Self; LANES], stores: bool) -> [State; LANES] {
        match stores {
            true => dispatch!(*INSTRUCTIONS, _ => fly::<AutoF64x4, LANES, 3>(steps)),
            false => dispatch!(*INSTRUCTIONS, _ => fly::<AutoF64x4, LANES, 0>(steps)),
        }
    }
}

/// J ω̇ = T + u − ω×Jω. The store, if there is one, has the N states.
#[inline(always)]
fn fly<T: Packed<L>, const L: usize, const N: usize>(steps: &[PlainStep; L]) -> [State; L] {
    let inertia = gather::<T, L, 3, 3>(steps, |it| &it.stretch.moments[0].mass.inertia);
    let inverse = gather::<T, L, 3, 3>(steps, |it| &it.stretch.moments[0].mass.inverse);
    let u = gather::<T, L, 3, 1>(steps, |it| it.torque);
    let held = gather::<T, L, 3, 1>(steps, |it| it.random) + u;
    let outside = [
        held + gather(steps, |it| &it.stretch.moments[0].torque),
        held + gather(steps, |it| &it.stretch.moments[1].torque),
        held + gather(steps, |it| &it.stretch.moments[2].torque),
    ];
    let stored = gather::<T, L, 3, 1>(steps, |it| &it.state.stored_momentum);
    let start = Point::<T, N> {
        q: gather(steps, |it| &it.state.attitude.quaternion().coords).into(),
        omega: gather(steps, |it| &it.state.rate),
        states: std::array::from_fn(|axis| stored[axis]),
    };
    let h = |states: &[T; N]| Vector3::from_fn(|axis, _| states.get(axis).copied().unwrap_or(T::zero()));
    let end = start.runge_kutta(
        T::pack(|lane| steps[lane].length),
        #[inline(always)]
        |Point { q, omega, states }, moment| {
            let filling = storing(omega, &h(states), &u);
            Point {
                q: turning(q, omega),
                omega: times(&inverse, &(outside[moment as usize] - gyroscopic(&inertia, omega))),
                states: std::array::from_fn(|axis| filling[axis]),
            }
        },
    );
    let end = end.tidied();
    let mut next = [State::default(); L];
    for (lane, state) in next.iter_mut().enumerate() {
        state.attitude = Rotation::new_unchecked(end.q.coords.map(|part| part.lane(lane)).into());
        state.rate = end.omega.map(|part| part.lane(lane));
        state.stored_momentum = h(&end.states).map(|part| part.lane(lane));
    }
    next
}

#[inline(always)]
fn gather<'a, T: Packed<L>, const L: usize, const R: usize, const C: usize>(
    steps: &[PlainStep<'a>; L],
    part: impl Fn(&PlainStep<'a>) -> &'a SMatrix<f64, R, C>,
) -> SMatrix<T, R, C> {
    let mut packed = [[T::zero(); R]; C];
    for (column, entries) in packed.iter_mut().enumerate() {
        for (row, entry) in entries.iter_mut().enumerate() {
            *entry = T::pack(|lane| part(&steps[lane]).data.0[column][row]);
        }
    }
    packed.into()
}

/// L numbers side by side.
trait Packed<const L: usize>: Real {
    fn pack(each: impl Fn(usize) -> f64) -> Self;
    fn lane(self, lane: usize) -> f64;
}

impl Packed<1> for f64 {
    #[inline(always)]
    fn pack(each: impl Fn(usize) -> f64) -> Self {
        each(0)
    }

    #[inline(always)]
    fn lane(self, _: usize) -> f64 {
        self
    }
}

impl Packed<LANES> for AutoF64x4 {
    #[inline(always)]
    fn pack(each: impl Fn(usize) -> f64) -> Self {
        simba::simd::AutoSimd([each(0), each(1), each(2), each(3)])
    }

    #[inline(always)]
    fn lane(self, lane: usize) -> f64 {
        self.0[lane]
    }
}
