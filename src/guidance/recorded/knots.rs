//! The rate and the acceleration at each row, from the rows round it.

use std::f64::consts::TAU;

use crate::attitude::{Frame, Rotation, Vector, principal_angle};
use crate::ephemeris::Record;

/// A step that is this many times both a neighbour and the usual one is a gap, and says nothing of the rate at its ends.
const GAP: f64 = 8.0;
/// How many rows a derivative is taken over.
const STENCIL: usize = 7;
/// They reach no further than this turn, since a rotation vector is singular at 2π, rad.
const WIDEST_TURN: f64 = 4.0;

pub struct Knot {
    pub time: f64,
    pub frame: Frame,
    /// The steady rate that carries it most of the way to the next; `None` at a segment's end.
    pub onward: Option<Vector>,
    /// For how long its own rate is felt on the way to the next, and the next one's before that is reached, s.
    pub reach: f64,
}

pub fn usual_step(rows: &[Record]) -> f64 {
    let mut steps: Vec<_> = rows.windows(2).map(|pair| pair[1].time - pair[0].time).collect();
    let quarter = steps.len() / 4;
    if steps.is_empty() { f64::INFINITY } else { *steps.select_nth_unstable_by(quarter, f64::total_cmp).1 }
}

/// Adds one segment.
pub fn extend(knots: &mut Vec<Knot>, rows: &[Record], usual: f64) {
    let step = |k: usize| rows.get(k).zip(rows.get(k.wrapping_add(1))).map_or(f64::INFINITY, |(a, b)| b.time - a.time);
    let nearby = |k: usize| step(k.wrapping_sub(1)).min(step(k + 1)).max(usual);
    let is_gap = |k: usize| step(k) > GAP * nearby(k);
    let turns: Vec<_> =
        rows.windows(2).map(|pair| (pair[0].attitude.inverse() * pair[1].attitude).scaled_axis()).collect();
    knots.reserve(rows.len());
    for (k, row) in rows.iter().enumerate() {
        let mut frame = derivatives(rows, &turns, k, |k| k < turns.len() && !is_gap(k));
        // The sign that the motion arrives with, which after more than half a turn is not the nearer one.
        if let Some(last) = knots.last() {
            let carried = last.frame.attitude
                * Rotation::from_scaled_axis(last.onward.unwrap_or_default() * (row.time - last.time));
            if carried.dot(&frame.attitude) < 0.0 {
                frame.attitude = Rotation::new_unchecked(-frame.attitude.into_inner());
            }
        }
        let is_steady = |spin: &Vector| {
            let missed = Rotation::from_scaled_axis(-spin * step(k)) * Rotation::from_scaled_axis(turns[k]);
            spin.norm() * step(k) > 2.0 && (!is_gap(k) || principal_angle(&missed) < 0.5)
        };
        let onward = rows.get(k + 1).map(|next| {
            let stated = row.rate.zip(next.rate).map(|(first, second)| 0.5 * (first + second));
            stated.filter(is_steady).unwrap_or(turns[k] / step(k))
        });
        knots.push(Knot {
            time: row.time,
            frame,
            onward,
            reach: if is_gap(k) { 0.5 * GAP * nearby(k) } else { step(k) },
        });
    }
}

/// Of the polynomial through the rows round row `k`: through their stated rates in its axes, or else their turns from it.
fn derivatives(rows: &[Record], turns: &[Vector], k: usize, is_joined: impl Fn(usize) -> bool) -> Frame {
    let own = &rows[k];
    let mut points = [(0.0, own.rate.unwrap_or_default()); STENCIL];
    let mut count = 1;
    let mut ends = [k, k];
    let mut carried = [Vector::zeros(); 2];
    for side in [0, 1].into_iter().cycle().take(2 * STENCIL) {
        let (link, next, sign) = if side == 0 {
            (ends[0].wrapping_sub(1), ends[0].wrapping_sub(1), -1.0)
        } else {
            (ends[1], ends[1] + 1, 1.0)
        };
        // A polynomial that is all on one side swings, so it is kept shorter.
        if count == STENCIL || ends[side].abs_diff(k) == 4 || !is_joined(link) {
            continue;
        }
        let guess = carried[side] + sign * turns[link];
        let value = match rows[next].rate {
            Some(rate) => own.attitude.inverse() * (rows[next].attitude * rate),
            None if ends[side] == k => guess,
            None if guess.norm() > WIDEST_TURN => continue,
            None => nearest_turn((own.attitude.inverse() * rows[next].attitude).scaled_axis(), &guess),
        };
        points[count] = (rows[next].time - own.time, value);
        count += 1;
        ends[side] = next;
        carried[side] = guess;
    }
    // Through rough rows a long polynomial swings, which shows as a slope that is far steeper than any chord.
    let steepest =
        points[1..count].iter().map(|(time, value)| ((value - points[0].1) / *time).norm()).fold(0.0, f64::max);
    let [slope, curvature] = Some(at_first(&mut { points }[..count]))
        .filter(|[slope, _]| slope.norm() <= 2.0 * steepest)
        .unwrap_or_else(|| at_first(&mut points[..count.min(3)]));
    match own.rate {
        Some(rate) => Frame { attitude: own.attitude, rate, acceleration: slope },
        None => Frame { attitude: own.attitude, rate: slope, acceleration: curvature },
    }
}

/// The same turn, the long way round if that is nearer the guess.
fn nearest_turn(short: Vector, guess: &Vector) -> Vector {
    let long = short - TAU * short.try_normalize(0.0).unwrap_or_default();
    if (long - guess).norm() < (short - guess).norm() { long } else { short }
}

/// The first two derivatives at the first point, whose time is zero, by Newton's divided differences.
fn at_first(points: &mut [(f64, Vector)]) -> [Vector; 2] {
    for order in 1..points.len() {
        for at in (order..points.len()).rev() {
            points[at].1 = (points[at].1 - points[at - 1].1) / (points[at].0 - points[at - order].0);
        }
    }
    let horner = |[value, slope, curvature]: [Vector; 3], (time, term): &(f64, Vector)| {
        [term - *time * value, value - *time * slope, 2.0 * slope - *time * curvature]
    };
    let [_, slope, curvature] = points.iter().rev().fold([Vector::zeros(); 3], horner);
    [slope, curvature]
}
