//! What Bevy draws, off screen, on whatever adapter there is.

use egui::{Pos2, Rect, Vec2, pos2, vec2};
use image::RgbImage;
use nalgebra::Isometry3;

use super::simulated_lab;
use crate::app::lab::Lab;
use crate::app::picture::{Eye, MeshKind, Paint, Picture, Solid, compose};
use crate::app::raster::CpuRenderer;
use crate::app::render::OffscreenRenderer;
use crate::attitude::{Rotation, Vector};
use crate::host::work::block_on;
use crate::scene::Overlay;

const SIZE: Vec2 = vec2(480.0, 400.0);
const VIEW: Rect = Rect::from_min_max(Pos2::ZERO, pos2(SIZE.x, SIZE.y));

fn picture_at(lab: &mut Lab, time: f64) -> Picture {
    lab.view.size = SIZE;
    lab.seek(time);
    compose(lab)
}

fn bevy_renderer() -> impl FnMut(&Picture) -> RgbImage {
    let mut bevy_renderer = block_on(OffscreenRenderer::open()).unwrap();
    move |picture| block_on(bevy_renderer.draw(picture.clone())).unwrap()
}

/// The centres of the pixels whose colours in the two images satisfy `predicate`.
fn pixels(a: &RgbImage, b: &RgbImage, predicate: impl Fn([u8; 3], [u8; 3]) -> bool) -> Vec<Pos2> {
    let found = a.enumerate_pixels().zip(b.pixels()).filter(|((.., a), b)| predicate(a.0, b.0));
    found.map(|((x, y, _), _)| pos2(x as f32 + 0.5, y as f32 + 0.5)).collect()
}

fn differs(a: [u8; 3], b: [u8; 3]) -> bool {
    (0..3).any(|channel| a[channel].abs_diff(b[channel]) > 40)
}

fn centroid(places: &[Pos2]) -> Pos2 {
    (places.iter().fold(Vec2::ZERO, |sum, place| sum + place.to_vec2()) / places.len() as f32).to_pos2()
}

/// An arrow's pixels are those that change when it is taken away.
#[test]
fn both_renderers_put_the_body_axes_on_the_same_pixels() {
    let (mut lab, _folder) = simulated_lab("flip");
    lab.view.settings.overlays = vec![Overlay::Body];
    let mut bevy = bevy_renderer();
    let mut renderer = CpuRenderer::default();
    for time in [0.0, 3.0, 7.0] {
        let whole = picture_at(&mut lab, time);
        for colour in lab.palette().axes {
            let mut with = Picture { lines: Vec::new(), ..whole.clone() };
            with.solids.retain(|solid| solid.paint == Paint::Shaded(colour));
            let without = Picture { solids: Vec::new(), ..with.clone() };
            let by_bevy = pixels(&bevy(&with), &bevy(&without), differs);
            let by_cpu = pixels(&renderer.draw(&with), &renderer.draw(&without), differs);
            assert!(by_bevy.len() > 60, "the axis is not drawn");
            for (own, other) in [(&by_bevy, &by_cpu), (&by_cpu, &by_bevy)] {
                let has_match = |pixel: &Pos2| other.iter().any(|it| (*it - *pixel).abs().max_elem() <= 1.0);
                assert!(own.iter().all(has_match), "at {time} s they are more than a pixel apart");
            }
        }
    }
}

/// A cube floats over a floor, and is seen from straight above.
#[test]
fn a_shadow_falls_away_from_the_sun() {
    const HEIGHT: f64 = 0.5;
    let (mut lab, _folder) = simulated_lab("flip");
    let block = |height: f64, scale: Vector| Solid {
        mesh_kind: MeshKind::Payload,
        pose: Isometry3::translation(0.0, 0.0, height),
        scale,
        paint: Paint::OwnMaterial,
    };
    let floor = block(0.0, Vector::new(18.0, 18.0, 0.02));
    let cube = block(HEIGHT, Vector::repeat(1.0));
    let eye = Eye { position: Vector::z() * 4.0, attitude: Rotation::identity(), field_of_view: 0.6 };
    let mut bare = Picture { eye, solids: vec![floor], lines: Vec::new(), ..picture_at(&mut lab, 0.0) };
    let mut bevy = bevy_renderer();
    let mut shadow = |bare: &Picture| {
        let whole = Picture { solids: [&bare.solids[..], std::slice::from_ref(&cube)].concat(), ..bare.clone() };
        let mut darker = pixels(&bevy(bare), &bevy(&whole), |before, after| before[0].saturating_sub(after[0]) > 40);
        // The cube itself is no wider than this.
        darker.retain(|place| place.distance(VIEW.center()) > 20.0);
        darker
    };
    for sun in [Vector::new(1.0, 0.0, 1.0), Vector::new(-0.5, 0.8, 1.0), Vector::new(0.1, -0.9, 1.0)] {
        bare.sky.sun = sun.normalize();
        let expected = bare.eye.project(&(HEIGHT * (Vector::z() - sun)), VIEW).unwrap();
        let found = shadow(&bare);
        assert!(
            found.len() > 200 && centroid(&found).distance(expected) < 2.0,
            "{:?}, not {expected:?}",
            centroid(&found)
        );
    }
    bare.light.is_sunlit = false;
    assert_eq!(shadow(&bare), [], "there is a shadow in eclipse");
}

/// If any part of a frame lagged, drawing it again would let that catch up.
#[test]
fn a_picture_is_whole_the_first_time_that_it_is_drawn() {
    let mut bevy = bevy_renderer();
    for name in ["limit-cycle", "mars", "eclipse"] {
        let (mut lab, _folder) = simulated_lab(name);
        for fraction in [0.0, 0.01, 0.02, 0.3, 0.5, 0.51, 0.8] {
            let time = fraction * lab.document.scene.timing.duration();
            let picture = picture_at(&mut lab, time);
            let first = bevy(&picture);
            bevy(&picture);
            assert!(first == bevy(&picture), "{name} at {time} s");
        }
    }
}
