//! Adds solids, lines and labels to a picture, in the coordinates of one spacecraft's attitude sphere (radius 1).

use std::f64::consts::TAU;

use egui::Color32;
use nalgebra::{Isometry3, Point3};

use super::outline::{self, Contour, OutlinePoint, Polygon};
use super::{BoresightMarker, Label, LineWeight, MeshKind, Paint, Picture, Polyline, ReferenceBoresight, Solid};
use crate::app::theme::ControllerSymbol;
use crate::attitude::{Rotation, Vector, rotation_between};

/// How far behind the sphere's centre a ghost (a spacecraft's outline) is drawn, so that a solid spacecraft hides it.
const GHOST_DEPTH: f64 = 1.0;

/// The line style of an arrow's shaft.
#[derive(Clone, Copy)]
pub enum ShaftPattern {
    Solid,
    Dashed,
    Dotted,
}

/// Appends shapes to a picture. It takes positions relative to one attitude sphere, and stores them in inertial axes.
pub struct Pen<'a> {
    picture: &'a mut Picture,
    /// The pose of the attitude sphere, in inertial axes.
    sphere_pose: Isometry3<f64>,
    /// The radius of the attitude sphere.
    radius: f64,
    /// Whether this is the selected spacecraft's sphere. When spheres are side by side, the others have only bold
    /// labels.
    is_selected: bool,
}

/// Points round `axis`, each at `half_angle` from it, on the unit sphere.
pub fn circle(axis: &Vector, half_angle: f64) -> impl Iterator<Item = Vector> + use<> {
    let rotation = rotation_between(&Vector::z(), axis);
    let (sine, cosine) = half_angle.sin_cos();
    let bearings = (0..=72).map(|k| TAU * f64::from(k) / 72.0);
    bearings.map(move |bearing| rotation * Vector::new(sine * bearing.cos(), sine * bearing.sin(), cosine))
}

impl<'a> Pen<'a> {
    pub fn new(picture: &'a mut Picture, sphere_pose: Isometry3<f64>, is_selected: bool) -> Self {
        Self { picture, sphere_pose, radius: 1.0, is_selected }
    }

    pub fn with_radius(self, radius: f64) -> Self {
        Self { radius, ..self }
    }

    fn to_inertial(&self, point: Vector) -> Vector {
        (self.sphere_pose * Point3::from(point * self.radius)).coords
    }

    /// The camera's attitude in this sphere's axes.
    pub fn eye_attitude(&self) -> Rotation {
        self.picture.eye.attitude
    }

    /// The camera's distance from the centre.
    pub fn eye_distance(&self) -> f64 {
        self.picture.eye.position.norm()
    }

    pub fn solid(&mut self, mesh_kind: MeshKind, position: Vector, attitude: Rotation, scale: Vector, paint: Paint) {
        self.picture.solids.push(Solid {
            mesh_kind,
            pose: self.sphere_pose * Isometry3::from_parts((position * self.radius).into(), attitude),
            scale: scale * self.radius,
            paint,
        });
    }

    pub fn dot(&mut self, position: Vector, radius: f64, colour: Color32) {
        self.solid(MeshKind::Ball, position, Rotation::identity(), Vector::repeat(radius), Paint::Flat(colour));
    }

    /// The camera's position in this sphere's coordinates.
    fn eye(&self) -> Vector {
        self.sphere_pose.inverse_transform_point(&self.picture.eye.position.into()).coords / self.radius
    }

    /// The length at `position` that projects to one point of line width.
    fn length_per_point(&self, position: Vector) -> f64 {
        let depth = self.picture.eye.depth(&self.to_inertial(position)).max(0.1);
        depth * self.picture.pixel_angle() * f64::from(self.picture.line_scale) / self.radius
    }

    /// Draws an arrow from the centre. Its width is in points, whatever the zoom.
    pub fn arrow(&mut self, tip: Vector, pattern: ShaftPattern, width: f64, colour: Color32) {
        let Some(direction) = tip.try_normalize(1e-3) else { return };
        let orientation = rotation_between(&Vector::z(), &direction);
        let radius = 0.5 * width * self.length_per_point(0.7 * tip);
        let head_radius = (1.6 + 1.1 * width) * self.length_per_point(tip);
        let head = (3.0 * head_radius).min(0.5 * tip.norm());
        let shaft = match pattern {
            ShaftPattern::Solid => MeshKind::Cylinder,
            ShaftPattern::Dashed => MeshKind::DashedCylinder,
            ShaftPattern::Dotted => MeshKind::DottedCylinder,
        };
        let paint = Paint::Shaded(colour);
        self.solid(shaft, Vector::zeros(), orientation, Vector::new(radius, radius, tip.norm() - head), paint);
        self.solid(
            MeshKind::Arrowhead,
            tip - direction * head,
            orientation,
            Vector::new(head_radius, head_radius, head),
            paint,
        );
    }

    /// Draws a cone from the centre to the sphere, with its two silhouette lines. The caller draws the rim.
    pub fn cone(&mut self, axis: &Vector, half_angle: f64, colour: Color32, opacity: f32) {
        let (sine, cosine) = half_angle.sin_cos();
        let orientation = rotation_between(&Vector::z(), &(axis * cosine.signum()));
        let size = Vector::new(sine, sine, cosine.abs()).map(|size| size.max(1e-4));
        self.solid(MeshKind::Cone, Vector::zeros(), orientation, size, Paint::translucent(colour, opacity));
        // The silhouette is where the normal is perpendicular to the line of sight. From inside the cone there is none.
        let eye = orientation.inverse_transform_vector(&self.eye());
        let offset = (eye.z * size.x / (eye.xy().norm() * size.z)).acos();
        for bearing in [offset, -offset]
            .map(|offset| eye.y.atan2(eye.x) + offset)
            .into_iter()
            .filter(|bearing| bearing.is_finite())
        {
            let end = orientation * Vector::new(bearing.cos(), bearing.sin(), 1.0).component_mul(&size);
            self.line([Vector::zeros(), end], colour.gamma_multiply(0.55), LineWeight::Fine);
        }
    }

    /// Outlines convex pieces, each given by its vertices. Edges between pieces are drawn only if `inner_colour` is
    /// given.
    pub fn outline(
        &mut self,
        convex_pieces: impl Iterator<Item = impl Iterator<Item = Vector>>,
        outer_colour: Color32,
        inner_colour: Option<Color32>,
    ) {
        let eye = self.eye();
        let facing = rotation_between(&Vector::z(), &-eye);
        let polygon = |corners: Vec<Vector>| {
            let depth = corners.iter().map(|corner| corner.z).sum::<f64>() / corners.len() as f64;
            Polygon::convex_hull(corners.iter().map(|corner| corner.xy() / corner.z.max(0.1)).collect(), depth)
        };
        let in_eye_space = convex_pieces
            .map(|convex_piece| convex_piece.map(|corner| facing.inverse_transform_vector(&(corner - eye))).collect());
        let polygons: Vec<_> = in_eye_space.map(polygon).collect();
        let behind = |point: OutlinePoint| eye + facing * point.push(1.0) * (eye.norm() + GHOST_DEPTH);
        for (contour, points) in outline::contours(&polygons) {
            match (contour, inner_colour) {
                (Contour::Outer, _) => self.line(points.into_iter().map(behind), outer_colour, LineWeight::Normal),
                (Contour::Inner, Some(inner_colour)) => {
                    self.line(points.into_iter().map(behind), inner_colour, LineWeight::Fine)
                }
                (Contour::Inner, None) => {}
            }
        }
    }

    /// Adds a boresight marker on the sphere.
    pub fn boresight_marker(&mut self, symbol: ControllerSymbol, position: Vector, colour: Color32) {
        let is_on_far_side = position.dot(&self.eye()) < 0.0;
        self.picture.boresight_markers.push(BoresightMarker {
            symbol,
            position: self.to_inertial(position),
            colour,
            is_on_far_side,
        });
    }

    pub fn line(&mut self, points: impl IntoIterator<Item = Vector>, colour: Color32, weight: LineWeight) {
        let points: Vec<_> = points.into_iter().map(|point| self.to_inertial(point)).collect();
        if points.len() > 1 {
            self.picture.lines.push(Polyline { points, colour, weight });
        }
    }

    /// Draws a dashed polyline, which has a dash for every four points.
    pub fn dashed(&mut self, points: impl IntoIterator<Item = Vector>, colour: Color32, weight: LineWeight) {
        for dash in points.into_iter().collect::<Vec<_>>().chunks(4) {
            self.line(dash.iter().take(3).copied(), colour, weight);
        }
    }

    /// Adds a label, if this is the selected spacecraft's sphere.
    pub fn label(&mut self, text: impl Into<String>, position: Vector, colour: Color32) {
        if self.is_selected {
            self.push_label(text.into(), position, colour, false);
        }
    }

    /// Adds a bold label, whether or not this sphere is selected.
    pub fn bold_label(&mut self, text: impl Into<String>, position: Vector, colour: Color32) {
        self.push_label(text.into(), position, colour, true);
    }

    fn push_label(&mut self, text: String, position: Vector, colour: Color32, is_bold: bool) {
        self.picture.labels.push(Label {
            text,
            position: self.to_inertial(position),
            away_from: self.to_inertial(Vector::zeros()),
            colour,
            is_bold,
        });
    }

    /// Records the direction that the user can drag, if this is the selected spacecraft's sphere.
    pub fn set_reference_boresight(&mut self, direction: Vector) {
        if self.is_selected {
            self.picture.reference_boresight = Some(ReferenceBoresight { sphere_pose: self.sphere_pose, direction });
        }
    }
}
