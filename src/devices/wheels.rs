//! Reaction wheels, on the unit axes that are the columns of G. Their states are their speeds Ω, against the body.

use std::f64::consts::SQRT_2;

use super::shared::{COMPENSATE, numbered, nutation};
use crate::attitude::{Matrix, Vector, inertia};
use crate::plant::device::{
    About, Declared, Delivery, Device, DeviceKeys, Fitting, Gauge, Health, Layout, Look, MOST_ALIKE, Now, Objection,
    Order, Pace, Piece, Seen, Span, Torques, scale_to,
};
use crate::quantity::{Param, Readout, Report, Sizing, Unit, round_significant};

const AXES: Param = Param::new(
    "axes",
    "wheel axes",
    "A direction in body axes for each wheel, or `orthogonal` (three), `pyramid` or `tetrahedron` (four).",
)
.fixed();
const WHEEL_INERTIA: Param =
    Param::new("wheel_inertia", "wheel inertia", "Of each, about its axis. Raise it to hold more at the same speed.")
        .symbol("I_w")
        .positive(Unit::INERTIA)
        .fixed();
const SPEEDS: Param = Param::new("speeds", "first speeds", "Of each wheel against the body, at the start.")
    .symbol("Ω")
    .signed(Unit::SPIN)
    .fixed();
const MAX_TORQUE: Param = Param::new(
    "max_torque",
    "motor torque limit",
    "Of each wheel. All are scaled together, so the torque keeps its direction.",
)
.non_negative(Unit::TORQUE);
const MAX_SPEED: Param =
    Param::new("max_speed", "speed limit", "Of each wheel. At the limit, it gets no torque that would speed it up.")
        .positive(Unit::SPIN);
const FRICTION: Param =
    Param::new("friction", "wheel friction", "A drag of cΩ in each bearing, which the motors are not told of.")
        .symbol("c")
        .non_negative(Unit::MOMENTUM);
const WORKING: Param =
    Param::new("working", "working", "For each wheel. One that has failed coasts, and the rest share its work.");

const WHEEL_SPEEDS: Readout =
    Readout::new("wheels", "Wheel speeds", Unit::SPIN, numbered!("wheel"), "Of each wheel, against the body.")
        .numbered();

/// Four wheels in either of these are equally strong about every axis.
const LAYOUTS: &[Layout] = &[
    Layout { name: "orthogonal", axes: &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]] },
    Layout {
        name: "pyramid",
        axes: &[[SQRT_2, 0.0, 1.0], [0.0, SQRT_2, 1.0], [-SQRT_2, 0.0, 1.0], [0.0, -SQRT_2, 1.0]],
    },
    Layout { name: "tetrahedron", axes: &[[1.0, 1.0, 1.0], [1.0, -1.0, -1.0], [-1.0, 1.0, -1.0], [-1.0, -1.0, 1.0]] },
];

#[derive(Clone, Debug, PartialEq)]
pub struct Wheels {
    axes: Vec<Vector>,
    inertia: f64,
    first_speeds: Vec<f64>,
    max_torque: Option<f64>,
    max_speed: Option<f64>,
    friction: f64,
    working: Vec<bool>,
    compensates: bool,
    /// (GGᵀ)⁺, over the working wheels.
    spread: Matrix,
    held: Held,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Held {
    /// τ, for this period.
    asked: [f64; MOST_ALIKE],
    is_scaled: bool,
    /// The ω×h that it includes.
    gyroscopic: Vector,
    /// τ, for this step.
    given: [f64; MOST_ALIKE],
    /// The speed that each motor keeps its wheel within in this step, if it is on and has a limit.
    ceilings: [Option<f64>; MOST_ALIKE],
}

impl Wheels {
    /// Gv
    fn sum(&self, each: impl Fn(usize) -> f64) -> Vector {
        self.axes.iter().enumerate().map(|(wheel, axis)| axis * each(wheel)).sum()
    }

    /// GGᵀ
    fn gram(&self, counts: impl Fn(usize) -> bool) -> Matrix {
        self.axes.iter().enumerate().filter(|(wheel, _)| counts(*wheel)).map(|(_, axis)| axis * axis.transpose()).sum()
    }

    fn within_motor(&self, torque: f64) -> f64 {
        self.max_torque.map_or(torque, |most| torque.clamp(-most, most))
    }

    /// A face for each pair of working wheels, on which all the others are at their limit.
    fn envelope(&self, speeds: &[f64], most: f64) -> Vec<Vec<Vector>> {
        let working = || (0..self.axes.len()).filter(|wheel| self.working[*wheel]);
        let pairs = working().flat_map(|i| working().filter(move |j| *j != i).map(move |j| (i, j)));
        let face = |(i, j): (usize, usize)| {
            let normal = self.axes[i].cross(&self.axes[j]);
            let speed = |wheel: usize, [a, b]: [f64; 2]| match normal.dot(&self.axes[wheel]) {
                _ if !self.working[wheel] => speeds[wheel],
                _ if wheel == i => a * most,
                _ if wheel == j => b * most,
                side => most.copysign(side),
            };
            let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]];
            corners.map(|signs| self.inertia * self.sum(|wheel| speed(wheel, signs))).into()
        };
        pairs.map(face).collect()
    }
}

impl Declared for Wheels {
    const ABOUT: About = About {
        stores_momentum: true,
        ..About::new(
            "the wheels",
            &[&WHEEL_SPEEDS],
            Some("the proof is for an ideal torque, and wheels add their own inertia, friction and spin"),
        )
    };

    fn read(keys: &mut impl DeviceKeys, craft: &Sizing) -> Self {
        let axes = keys.axes(&AXES, LAYOUTS);
        let inertia = keys.number(&WHEEL_INERTIA, round_significant(0.002 * craft.least_inertia, 1));
        let brisk = craft.damping() / inertia;
        let mut wheels = Self {
            inertia,
            first_speeds: keys.numbers(&SPEEDS, axes.len(), 0.2 * brisk),
            max_torque: keys.optional(&MAX_TORQUE, craft.torque()),
            max_speed: keys.optional(&MAX_SPEED, brisk),
            friction: keys.amount(&FRICTION, 0.01 * inertia * craft.bandwidth),
            working: keys.flags(&WORKING, axes.len()),
            compensates: keys.flag(&COMPENSATE, true),
            axes,
            spread: Matrix::zeros(),
            held: Held::default(),
        };
        wheels.spread = inertia::pseudo_inverse(&wheels.gram(|wheel| wheels.working[wheel]));
        wheels
    }

    fn resume(&mut self, old: &Self) {
        self.held = old.held;
    }
}

impl Device for Wheels {
    fn start(&self) -> Vec<f64> {
        self.first_speeds.clone()
    }

    fn count(&self) -> usize {
        self.axes.len()
    }

    /// I_w GGᵀ
    fn coupling(&self) -> Matrix {
        self.inertia * self.gram(|_| true)
    }

    /// I_w GΩ
    fn stored(&self, speeds: &[f64]) -> Vector {
        self.inertia * self.sum(|wheel| speeds[wheel])
    }

    fn energy(&self, rate: &Vector, speeds: &[f64]) -> f64 {
        rate.dot(&self.stored(speeds)) + 0.5 * self.inertia * speeds.iter().map(|speed| speed * speed).sum::<f64>()
    }

    /// τ = G⁺(−u − ω×h)
    fn command(&mut self, order: &Order, _: &[f64]) -> Vector {
        self.held.gyroscopic = if self.compensates { order.gyroscopic_torque() } else { Vector::zeros() };
        let spread = self.spread * -(order.noisy_torque() + self.held.gyroscopic);
        for (wheel, axis) in self.axes.iter().enumerate() {
            self.held.asked[wheel] = if self.working[wheel] { axis.dot(&spread) } else { 0.0 };
        }
        self.held.is_scaled = scale_to(self.max_torque, &mut self.held.asked[..self.axes.len()]);
        Vector::zeros()
    }

    fn deliver(&mut self, _: &Now, speeds: &[f64], span: &Span) -> Delivery {
        let mut is_saturated = self.held.is_scaled;
        for (wheel, speed) in speeds.iter().enumerate() {
            let asked = if self.working[wheel] { self.held.asked[wheel] } else { 0.0 };
            // A limit that an event has lowered stops a wheel speeding up; it does not brake it.
            let ceiling = self.max_speed.filter(|_| self.working[wheel]).map(|most| most.max(speed.abs()));
            let to_reach = |goal: f64| self.inertia * (goal - speed) / span.length + self.friction * speed;
            let possible = ceiling.map_or(asked, |top| asked.max(to_reach(-top)).min(to_reach(top)));
            self.held.given[wheel] = self.within_motor(possible);
            self.held.ceilings[wheel] = ceiling;
            is_saturated |= self.held.given[wheel] != asked;
        }
        Delivery::measured(-self.sum(|wheel| self.held.given[wheel]) - self.held.gyroscopic, is_saturated)
    }

    /// The body's own acceleration changes Ω a little, which no command can foresee.
    fn correct(&mut self, speeds: &[f64], span: &Span) -> bool {
        if self.max_speed.is_none() {
            return false;
        }
        let before = self.held.given;
        for (wheel, speed) in speeds.iter().enumerate() {
            let Some(ceiling) = self.held.ceilings[wheel].filter(|ceiling| speed.abs() > *ceiling) else { continue };
            let excess = 1.1 * (speed.abs() - ceiling) + 1e-9 * ceiling;
            self.held.given[wheel] =
                self.within_motor(before[wheel] - self.inertia * excess.copysign(*speed) / span.length);
        }
        self.held.given != before
    }

    /// f = G(τ − cΩ)
    fn act(&self, now: &Now, speeds: &[f64], torques: &mut Torques) {
        let f = self.sum(|wheel| self.held.given[wheel] - self.friction * speeds[wheel]);
        torques.exchange(now, &self.stored(speeds), &f);
    }

    /// Ω̇ = (τ − cΩ)/I_w − Gᵀω̇
    fn rates(&self, _: &Now, speeds: &[f64], acceleration: &Vector, rates: &mut [f64]) {
        for (wheel, axis) in self.axes.iter().enumerate() {
            rates[wheel] =
                (self.held.given[wheel] - self.friction * speeds[wheel]) / self.inertia - axis.dot(acceleration);
        }
    }

    fn report(&self, speeds: &[f64], out: &mut Report) {
        out.values(speeds);
    }

    fn limit(&self, _: &Readout) -> Option<f64> {
        self.max_speed
    }

    fn show(&self, seen: &Seen, look: &mut Look) {
        for (wheel, axis) in self.axes.iter().enumerate() {
            let health =
                if self.working[wheel] { Health::against(seen.now[wheel], self.max_speed) } else { Health::Failed };
            look.pieces.push(Piece::Wheel { number: Some(wheel + 1), axis: *axis, turn: seen.turns[wheel], health });
            look.gauges.push(Gauge { readout: &WHEEL_SPEEDS, column: wheel, health, is_signed: true });
        }
        look.envelope.extend(self.max_speed.into_iter().flat_map(|most| self.envelope(seen.now, most)));
    }

    fn pace(&self, free: &Matrix) -> Option<Pace> {
        let drag = Pace { what: "the wheels' friction", rate: self.friction / self.inertia };
        let wobble = nutation(self.stored(&self.first_speeds).norm(), free);
        Some(if drag.rate > wobble.rate { drag } else { wobble })
    }

    fn refusal(&self, _: &Fitting) -> Option<Objection> {
        let most = self.max_speed?;
        let wheel = self.first_speeds.iter().position(|speed| speed.abs() > most)?;
        let [speed, most] = [self.first_speeds[wheel], most].map(|speed| Unit::SPIN.show(speed));
        let message = format!("starts wheel {} at {speed}, which is past `max_speed`, {most}", wheel + 1);
        Some(Objection::new(&SPEEDS, message, "a bare number is in rad/s; write turns a minute as \"3000 rpm\""))
    }

    fn warning(&self, _: &Fitting) -> Option<Objection> {
        let blind = |gram: Matrix| {
            let principal = inertia::principal_axes(&gram).filter(|it| it.eigenvalues.min() < 1e-6)?;
            let axis = principal.eigenvectors.column(principal.eigenvalues.imin());
            let [x, y, z]: [f64; 3] =
                (axis * axis[axis.iamax()].signum()).map(|it| (it * 100.0).round() / 100.0 + 0.0).into();
            Some(format!("so they can give no torque about ({x}, {y}, {z})"))
        };
        if let Some(lack) = blind(self.gram(|_| true)) {
            let help = "use three wheels or more that are not in one plane, such as `axes = \"pyramid\"`";
            return Some(Objection::new(&AXES, format!("do not span space, {lack}"), help));
        }
        let lack = blind(self.gram(|wheel| self.working[wheel]))?;
        let help = "a fourth wheel, as in `axes = \"pyramid\"`, lets any one fail";
        Some(Objection::new(&WORKING, format!("leaves wheels whose axes do not span space, {lack}"), help))
    }
}
