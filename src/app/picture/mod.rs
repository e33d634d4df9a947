//! Describes the 3D view at one instant as plain data, in inertial axes, for either renderer to draw. Lengths are in
//! radii of the attitude sphere: the unit sphere round a spacecraft, on which directions such as its boresight are
//! marked. Screen lengths are in points, egui's logical pixels.

mod camera;
mod devices;
mod dynamics;
mod environment;
mod estimation;
mod faces;
mod for_bevy;
mod frames;
mod light;
mod mesh_kind;
mod momentum;
mod orbit;
mod outline;
mod pen;
mod pointing;
mod sky;
mod spacecraft;
mod stars;

use std::sync::Arc;

pub use camera::Eye;
use egui::Color32;
pub use for_bevy::{colour_from, quat_from, transform_of, vec3_from};
pub use frames::BODY_AXIS_LENGTH;
pub use light::Light;
pub use mesh_kind::MeshKind;
use nalgebra::Isometry3;
pub use sky::Sky;
pub use stars::{Star, StarFinder};

use super::lab::Lab;
use super::models::Hull;
use super::results::SceneResults;
use super::results::hardware::HardwareView;
use super::theme::{ControllerSymbol, Palette};
use crate::attitude::{Rotation, Vector};
use crate::plant::Environment;
use crate::scene::{CameraFrame, CameraPose, Overlay, Setup, ViewLayout};
use crate::sim::{Sample, Track};
use pen::Pen;

/// Everything to draw in one frame of the 3D view: a camera, a sky, meshes, lines and labels. It holds no pixels.
#[derive(bevy::prelude::Resource, Clone, Default, PartialEq)]
pub struct Picture {
    pub eye: Eye,
    pub sky: Sky,
    pub light: Light,
    /// The spacecraft model whose parts `MeshKind::Hull` indexes.
    pub hull: Arc<Hull>,
    pub solids: Vec<Solid>,
    pub lines: Vec<Polyline>,
    pub boresight_markers: Vec<BoresightMarker>,
    /// In order of priority: where labels would overlap, the earlier one keeps its place.
    pub labels: Vec<Label>,
    /// The selected spacecraft's reference boresight, which the user can drag.
    pub reference_boresight: Option<ReferenceBoresight>,
    /// The width and height of the image to render, in pixels.
    pub pixels: [u32; 2],
    /// Pixels per point of line width.
    pub line_scale: f32,
}

impl Picture {
    /// The same picture with no more than this many pixels.
    pub fn with_at_most(&self, pixel_count: f32) -> Self {
        let [width, height] = self.pixels.map(|side| side as f32);
        let scale = (pixel_count / (width * height)).sqrt().min(1.0);
        let pixels = [width, height].map(|side| (side * scale).ceil() as u32);
        Self { pixels, line_scale: self.line_scale * scale, ..self.clone() }
    }

    /// The angle that a pixel subtends at the centre of the view, rad.
    pub fn pixel_angle(&self) -> f64 {
        2.0 * (0.5 * self.eye.field_of_view).tan() / f64::from(self.pixels[1].max(1))
    }
}

/// One instance of a mesh.
#[derive(Clone, PartialEq)]
pub struct Solid {
    pub mesh_kind: MeshKind,
    pub pose: Isometry3<f64>,
    pub scale: Vector,
    pub paint: Paint,
}

/// How a solid is shaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Paint {
    /// The mesh's own colours and material, fully lit.
    OwnMaterial,
    /// One colour, shaded only enough to look round.
    Shaded(Color32),
    /// Translucent, and most opaque at the silhouette.
    Translucent {
        colour: Color32,
        /// Opacity from 0 to 255. It is separate from `colour`, since premultiplying by a low opacity would lose the
        /// hue.
        opacity: u8,
    },
    /// One colour, with no shading.
    Flat(Color32),
}

/// A polyline, in inertial axes.
#[derive(Clone, PartialEq)]
pub struct Polyline {
    pub points: Vec<Vector>,
    pub colour: Color32,
    pub weight: LineWeight,
}

/// The thickness of a line.
#[derive(Clone, Copy, PartialEq)]
pub enum LineWeight {
    Fine,
    Normal,
    Bold,
}

impl LineWeight {
    /// The line width, in points.
    pub fn width(self) -> f32 {
        match self {
            Self::Fine => 1.2,
            Self::Normal => 2.0,
            Self::Bold => 3.0,
        }
    }
}

/// The marker of a controller's boresight. Like a label, it is drawn on top of everything else.
#[derive(Clone, PartialEq)]
pub struct BoresightMarker {
    pub symbol: ControllerSymbol,
    pub position: Vector,
    pub colour: Color32,
    /// Whether the marker is on the half of the attitude sphere that faces away from the camera.
    pub is_on_far_side: bool,
}

/// Text that is anchored to a point in inertial axes.
#[derive(Clone, PartialEq)]
pub struct Label {
    pub text: String,
    pub position: Vector,
    /// The text is offset from `position` in the screen direction that leads away from this point.
    pub away_from: Vector,
    pub colour: Color32,
    pub is_bold: bool,
}

/// The direction in which the boresight would point at the reference attitude.
#[derive(Clone, PartialEq)]
pub struct ReferenceBoresight {
    /// The pose, in inertial axes, of the attitude sphere on which the direction is marked.
    pub sphere_pose: Isometry3<f64>,
    /// A unit vector, in the sphere's axes.
    pub direction: Vector,
}

/// One controller's spacecraft at the playhead.
struct DrawnSpacecraft<'a> {
    /// The controller's index in the scene.
    index: usize,
    track: &'a Track,
    /// The simulated state at the playhead.
    sample: Sample,
    colour: Color32,
    symbol: ControllerSymbol,
    hardware: HardwareView,
}

/// The inputs that every part of the picture is drawn from.
struct DrawContext<'a> {
    lab: &'a Lab,
    run: &'a SceneResults,
    setup: &'a Setup,
    /// The scene time at the playhead, s.
    time: f64,
    environment: Environment,
    camera_pose: CameraPose,
    palette: &'static Palette,
    /// Whether the camera is at the spacecraft's centre, looking along the boresight.
    is_boresight_view: bool,
}

impl DrawContext<'_> {
    fn shows(&self, overlay: Overlay) -> bool {
        self.lab.view.shows(overlay)
    }

    /// The attitude, at the time of `sample`, of the frame in which boresight trails are fixed: LVLH for the LVLH
    /// camera, the reference frame for the boresight camera, and otherwise the inertial frame.
    fn trail_frame(&self, sample: &Sample) -> Rotation {
        match (self.camera_pose.frame, &self.setup.environment_model.orbit) {
            (CameraFrame::Lvlh, Some(_)) => self.setup.environment_model.at(sample.time).lvlh().attitude,
            (CameraFrame::Boresight, _) => sample.reference(),
            _ => Rotation::identity(),
        }
    }
}

/// Builds the picture of the lab at its playhead, or of the film that it is playing.
pub fn compose(lab: &Lab) -> Picture {
    let lab = lab.films.player.as_ref().and_then(|player| player.stage.labs.first()).unwrap_or(lab);
    let run = &lab.runs.shown;
    let time = lab.playback.time;
    let palette = lab.palette();
    let camera_pose = lab.camera_pose();
    let is_boresight_view = camera_pose.frame == CameraFrame::Boresight;
    let setup = run.scene.setup_at(time);
    let environment = run.scene.setup.environment_model.at(time);
    let context = DrawContext { lab, run, setup, time, environment, camera_pose, palette, is_boresight_view };
    let spacecraft = |(index, track): (usize, _)| {
        let controller = &run.scene.setup.controllers[index];
        let colour = palette.controller(controller);
        let symbol = ControllerSymbol::of(controller);
        Some(DrawnSpacecraft {
            index,
            track,
            sample: Track::at(track, time)?,
            colour,
            symbol,
            hardware: lab.hardware_at_playhead(index),
        })
    };
    let all_spacecraft: Vec<_> = run.history.tracks.iter().enumerate().filter_map(spacecraft).collect();
    let selected = all_spacecraft
        .iter()
        .find(|spacecraft| spacecraft.index == lab.selected_in(context.setup))
        .or(all_spacecraft.first());
    let orbit_view = orbit::OrbitView::of(&context);
    let is_side_by_side = lab.view.settings.layout == ViewLayout::Row
        && !is_boresight_view
        && orbit_view.is_none()
        && all_spacecraft.len() > 1;
    let (eye, sphere_poses) =
        camera::fit_to_view(&context, selected, if is_side_by_side { all_spacecraft.len() } else { 1 });

    let size = lab.view.size * lab.view.pixels_per_point;
    let sky = Sky::of(&context, &eye, orbit_view.as_ref());
    let mut picture = Picture {
        light: Light::of(&context, &sky, is_side_by_side),
        sky,
        hull: lab.hull.clone(),
        pixels: [size.x, size.y].map(|side| (side.round() as u32).clamp(16, 8192)),
        line_scale: lab.line_width_scale() * lab.view.pixels_per_point,
        eye,
        ..Picture::default()
    };
    let Some(selected) = selected else { return picture };
    if let Some(orbit_view) = &orbit_view {
        orbit_view.draw(&mut picture, &context, selected);
    } else if is_side_by_side {
        for (spacecraft, sphere_pose) in all_spacecraft.iter().zip(sphere_poses) {
            let is_selected = spacecraft.index == selected.index;
            let mut pen = Pen::new(&mut picture, sphere_pose, is_selected);
            spacecraft::draw_caption(&mut pen, &context, spacecraft);
            draw_sphere(&mut pen, &context, spacecraft, std::slice::from_ref(spacecraft));
        }
    } else {
        draw_sphere(&mut Pen::new(&mut picture, Isometry3::identity(), true), &context, selected, &all_spacecraft);
    }
    picture
}

/// Draws one attitude sphere: `selected` as a solid model with its frames and cones, and the rest of `all_spacecraft`
/// as ghosts (outlines).
fn draw_sphere(pen: &mut Pen, context: &DrawContext, selected: &DrawnSpacecraft, all_spacecraft: &[DrawnSpacecraft]) {
    if !context.is_boresight_view {
        frames::draw_body_axes(pen, context, selected);
        spacecraft::draw_solid(pen, context, selected);
        // A ghost that coincides with the solid spacecraft would only fringe it.
        let differs = |spacecraft: &&DrawnSpacecraft| {
            spacecraft.sample.state.attitude.angle_to(&selected.sample.state.attitude) > 0.02
        };
        all_spacecraft
            .iter()
            .filter(differs)
            .for_each(|spacecraft| spacecraft::draw_ghost(pen, context, spacecraft, all_spacecraft.len()));
    }
    pointing::draw(pen, context, selected, all_spacecraft);
    environment::draw(pen, context);
    estimation::draw(pen, context, selected);
    frames::draw_sphere_grid(pen, context, selected);
    if !context.is_boresight_view {
        dynamics::draw(pen, context, selected);
        momentum::draw(pen, context, selected);
        faces::draw(pen, context, selected);
        frames::draw_other_frames(pen, context, selected);
    }
}
