//! Benchmarks in real windows. Each prints a line every frame, for the parent process to time.

use std::time::{Duration, Instant};

use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::prelude::*;
use bevy::winit::WinitSettings;
use bevy_egui::{EguiContexts, EguiPlugin, EguiPrimaryContextPass};
use egui_plot::{Line, Plot, PlotPoints};

use crate::app::lab::{Lab, NextDocument, Storage};
use crate::app::shell;
use crate::host::WindowError;
use crate::quantity::Choice;
use crate::scene::{Card, Scene, builtin};

fn print_marker_line() {
    println!("frame");
}

/// The baseline for the window benchmark: a minimal Bevy app that draws one lit cube and a plot.
pub fn baseline_window() -> Result<(), WindowError> {
    let spawn =
        |mut commands: Commands, mut meshes: ResMut<Assets<Mesh>>, mut materials: ResMut<Assets<StandardMaterial>>| {
            let view = Transform::from_xyz(2.0, 2.0, 3.0).looking_at(Vec3::ZERO, Vec3::Y);
            commands.spawn((Camera3d::default(), Tonemapping::KhronosPbrNeutral, view));
            commands.spawn((DirectionalLight::default(), view));
            commands.spawn((Mesh3d(meshes.add(Cuboid::default())), MeshMaterial3d(materials.add(Color::WHITE))));
        };
    let plot = |mut contexts: EguiContexts| -> Result {
        let curve = Line::new("", PlotPoints::from_explicit_callback(f64::sin, 0.0..20.0, 500));
        egui::Window::new("Plot").show(contexts.ctx_mut()?, |ui| Plot::new("plot").show(ui, |plot| plot.line(curve)));
        Ok(())
    };
    App::new()
        .add_plugins((shell::engine()?, EguiPlugin::default()))
        .insert_resource(WinitSettings::continuous())
        .add_systems(Startup, spawn)
        .add_systems(EguiPrimaryContextPass, plot)
        .add_systems(First, print_marker_line)
        .run();
    Ok(())
}

/// Runs the real window on `scene`, playing or paused.
pub fn lab_window(scene: Scene, is_playing: bool) -> Result<(), WindowError> {
    let mut lab = Lab::new(scene, Storage::default());
    lab.playback.playing = is_playing;
    lab.preferences.shows_all = true;
    shell::build(lab)?.add_systems(First, print_marker_line).run();
    Ok(())
}

/// Soak test: cycles through the built-in scenes and the cards while playing and dragging a slider. Prints a line after
/// each cycle.
pub fn run_soak_test(length: Duration) -> Result<(), WindowError> {
    let (scenes, started): (Vec<_>, _) =
        (builtin::by_topic().iter().flat_map(|(_, scenes)| scenes).collect(), Instant::now());
    let lab = Lab::new(scenes[0].clone(), Storage::default());
    let act = move |mut lab: ResMut<Lab>, mut frames: Local<usize>| {
        *frames += 1;
        let visit = *frames / 30;
        let frame = *frames % 30;
        match frame {
            0 if started.elapsed() > length => lab.switch_to(NextDocument::Exit),
            0 => lab.switch_to(NextDocument::Scene(Box::new(scenes[visit % scenes.len()].clone()))),
            5 => lab.view.settings.card = Card::ALL[visit % Card::ALL.len()],
            10..25 => super::move_slider(&mut lab, frame),
            29 if (visit + 1).is_multiple_of(scenes.len()) => print_marker_line(),
            _ => {}
        }
    };
    shell::build(lab)?.add_systems(First, act).run();
    Ok(())
}
