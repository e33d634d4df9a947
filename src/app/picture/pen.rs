//! Drawing on and inside one attitude sphere.

use std::f64::consts::TAU;

use egui::Color32;
use nalgebra::{Isometry3, Point3};

use super::{Form, Label, Line, Paint, Picture, Solid, Target, Weight};
use crate::attitude::{Rotation, Vector, turn_between};

#[derive(Clone, Copy)]
pub enum Pattern {
    Solid,
    Dashed,
    Dotted,
}

pub struct Pen<'a> {
    picture: &'a mut Picture,
    place: Isometry3<f64>,
    /// Of the sphere.
    radius: f64,
    /// In a row, only the selected sphere has the lesser labels.
    is_selected: bool,
}

/// Points round `axis`, each at `half_angle` from it, on the unit sphere.
pub fn circle(axis: &Vector, half_angle: f64) -> impl Iterator<Item = Vector> + use<> {
    let (turn, (sine, cosine)) = (turn_between(&Vector::z(), axis), half_angle.sin_cos());
    let bearings = (0..=72).map(|k| TAU * f64::from(k) / 72.0);
    bearings.map(move |bearing| turn * Vector::new(sine * bearing.cos(), sine * bearing.sin(), cosine))
}

impl<'a> Pen<'a> {
    pub fn new(picture: &'a mut Picture, place: Isometry3<f64>, is_selected: bool) -> Self {
        Self { picture, place, radius: 1.0, is_selected }
    }

    pub fn shrunk(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    fn placed(&self, point: Vector) -> Vector {
        (self.place * Point3::from(point * self.radius)).coords
    }

    /// The camera's attitude, as this sphere sees it.
    pub fn eye_attitude(&self) -> Rotation {
        self.picture.eye.attitude
    }

    /// The camera's distance from the centre.
    pub fn eye_distance(&self) -> f64 {
        self.picture.eye.position.norm()
    }

    pub fn solid(&mut self, form: Form, at: Vector, attitude: Rotation, scale: Vector, paint: Paint) {
        self.picture.solids.push(Solid {
            form,
            pose: self.place * Isometry3::from_parts((at * self.radius).into(), attitude),
            scale: scale * self.radius,
            paint,
        });
    }

    pub fn dot(&mut self, at: Vector, radius: f64, colour: Color32) {
        self.solid(Form::Ball, at, Rotation::identity(), Vector::repeat(radius), Paint::Flat(colour));
    }

    /// From the centre.
    pub fn arrow(&mut self, tip: Vector, radius: f64, colour: Color32) {
        let Some(direction) = tip.try_normalize(1e-3) else { return };
        let (aim, head) = (turn_between(&Vector::z(), &direction), (9.0 * radius).min(0.5 * tip.norm()));
        self.solid(
            Form::Rod,
            Vector::zeros(),
            aim,
            Vector::new(radius, radius, tip.norm() - head),
            Paint::Flat(colour),
        );
        self.solid(
            Form::Spike,
            tip - direction * head,
            aim,
            Vector::new(3.0 * radius, 3.0 * radius, head),
            Paint::Flat(colour),
        );
    }

    /// From the centre to the sphere.
    pub fn cone(&mut self, axis: &Vector, half_angle: f64, colour: Color32) {
        let (sine, cosine) = half_angle.sin_cos();
        let aim = turn_between(&Vector::z(), &(axis * cosine.signum()));
        self.solid(
            Form::Cone,
            Vector::zeros(),
            aim,
            Vector::new(sine, sine, cosine.abs()).map(|size| size.max(1e-4)),
            Paint::Flat(colour),
        );
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Vector>, colour: Color32, weight: Weight) {
        let points: Vec<_> = points.into_iter().map(|point| self.placed(point)).collect();
        if points.len() > 1 {
            self.picture.lines.push(Line { points, colour, weight });
        }
    }

    /// A curve with every other piece left out.
    pub fn dashed(&mut self, points: impl IntoIterator<Item = Vector>, colour: Color32, weight: Weight) {
        for dash in points.into_iter().collect::<Vec<_>>().chunks(4) {
            self.line(dash.iter().take(3).copied(), colour, weight);
        }
    }

    /// From the centre.
    pub fn spoke(&mut self, tip: Vector, pattern: Pattern, colour: Color32, weight: Weight) {
        let (pitch, inked) = match pattern {
            Pattern::Solid => return self.line([Vector::zeros(), tip], colour, weight),
            Pattern::Dashed => (0.09, 0.6),
            Pattern::Dotted => (0.036, 0.32),
        };
        let count = (tip.norm() / pitch).round().max(1.0);
        for end in (1..=count as u32).map(f64::from) {
            self.line([tip * (end - inked) / count, tip * end / count], colour, weight);
        }
    }

    pub fn label(&mut self, text: impl Into<String>, at: Vector, colour: Color32) {
        if self.is_selected {
            self.push_label(text.into(), at, colour, false);
        }
    }

    pub fn bold_label(&mut self, text: impl Into<String>, at: Vector, colour: Color32) {
        self.push_label(text.into(), at, colour, true);
    }

    fn push_label(&mut self, text: String, at: Vector, colour: Color32, is_bold: bool) {
        self.picture.labels.push(Label {
            text,
            at: self.placed(at),
            away_from: self.placed(Vector::zeros()),
            colour,
            is_bold,
        });
    }

    pub fn mark_target(&mut self, direction: Vector) {
        if self.is_selected {
            self.picture.target = Some(Target { place: self.place, direction });
        }
    }
}
