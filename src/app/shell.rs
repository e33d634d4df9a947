//! The Bevy app that hosts the lab: the window, and the order of systems in a frame.

use bevy::asset::AssetEventSystems;
use bevy::camera::visibility::RenderLayers;
use bevy::core_pipeline::tonemapping::Tonemapping;
use bevy::diagnostic::FrameCount;
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::window::{RequestRedraw, WindowCloseRequested, WindowResized, WindowTheme, WindowThemeChanged};
use bevy_egui::render::EGUI_SHADER_HANDLE;
use bevy_egui::{
    EguiContexts, EguiGlobalSettings, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass, PrimaryEguiContext,
};

use super::lab::{Command, HistoryEntry, Lab, Storage, SystemPreferences};
use super::panels::Panels;
use super::render::window::{self as view, DrawView, ViewTexture};
use super::{assistive, inspection, keyboard, picture, render, update, wake};
use crate::host::{ConfigStore, NoAdapter, OpenRequest, WindowError, window};

/// Frames drawn after the last change, for layout and the renderer to catch up.
const SETTLING_FRAMES: u32 = 4;

/// Bevy's exit code after Ctrl-C in the terminal.
const INTERRUPTED: u8 = 130;

pub enum ExitReason {
    Closed,
    Interrupted,
}

/// Runs the window until it closes, or returns why it cannot open. `configure` runs before the first frame.
pub fn open(scene: crate::Scene, configure: impl FnOnce(&mut Lab)) -> Result<ExitReason, WindowError> {
    let mut lab = Lab::new(scene, Storage::new(ConfigStore::for_user()));
    configure(&mut lab);
    match build(lab)?.run() {
        AppExit::Success => Ok(ExitReason::Closed),
        AppExit::Error(code) if code.get() == INTERRUPTED => Ok(ExitReason::Interrupted),
        AppExit::Error(_) => Err(WindowError::Stopped),
    }
}

pub(super) fn build(lab: Lab) -> Result<App, WindowError> {
    let mut app = App::new();
    window::add_engine(&mut app, engine)?;
    app.add_plugins((
        EguiPlugin { bindless_mode_array_size: None },
        assistive::plugin,
        keyboard::plugin,
        wake::plugin,
        inspection::plugin,
        view::plugin,
    ))
    .insert_resource(EguiGlobalSettings { auto_create_primary_context: false, ..default() })
    .insert_resource(lab)
    .insert_non_send(Panels::default())
    // Without this ordering, a new glyph is missing from the first frame that uses it.
    .configure_sets(PostUpdate, AssetEventSystems.after(EguiPostUpdateSet::PostProcessOutput))
    .add_systems(Startup, spawn_ui_camera)
    .add_systems(Update, set_ui_shader.after(follow_system_preferences))
    .add_systems(
        Update,
        (handle_host_requests, follow_system_preferences, advance, sync_window).chain().before(DrawView),
    )
    .add_systems(EguiPrimaryContextPass, show_panels);
    Ok(app)
}

pub(super) fn engine() -> Result<impl PluginGroup, NoAdapter> {
    let primary_window = Some(Window { title: "Slewlab".to_owned(), ..window::primary_window() });
    Ok(render::bevy_plugins()?
        .set(WindowPlugin { primary_window, close_when_requested: false, ..default() })
        // OpenGL's back end complains of textures that Bevy makes and nothing here uses.
        .set(LogPlugin { level: Level::ERROR, filter: "wgpu_hal::gles=off".to_owned(), ..default() }))
}

fn spawn_ui_camera(mut commands: Commands) {
    commands.spawn((Camera2d, PrimaryEguiContext, Msaa::Off, Tonemapping::None, RenderLayers::none()));
}

fn set_ui_shader(
    lab: Res<Lab>,
    mut shaders: ResMut<Assets<Shader>>,
    mut shader_is_for_light_theme: Local<Option<bool>>,
) -> Result {
    let on_white = !lab.palette().dark;
    if shader_is_for_light_theme.replace(on_white) != Some(on_white) {
        let source = format!("const ON_WHITE: bool = {on_white};\n{}", include_str!("../../assets/ui.wgsl"));
        shaders.insert(&EGUI_SHADER_HANDLE, Shader::from_wgsl(source, "ui.wgsl"))?;
    }
    Ok(())
}

fn handle_host_requests(mut lab: ResMut<Lab>, frames: Res<FrameCount>) {
    let mut dropped = Vec::new();
    while let Some(request) = window::next_open_request() {
        match request {
            OpenRequest::File(path) => dropped.push(path),
            // The page's first address opens before anything is drawn.
            OpenRequest::Url(link) if frames.0 == 0 => lab.apply(Command::OpenLink(link)),
            OpenRequest::Url(link) => lab.send(Command::OpenLink(link)),
            OpenRequest::CourseLaunch(launch) => lab.launch_from_course_site(&launch),
        }
    }
    lab.send_if(!dropped.is_empty(), Command::OpenPaths(dropped));
    lab.send_if(window::take_full_screen_exit() && lab.presenting, Command::LeavePresent);
    if let Some(refusal) = window::take_refusal().filter(|_| !lab.is_embedded) {
        lab.notify(refusal);
    }
    if let Some(entry) = lab.address.pending.take() {
        window::set_address_fragment(&lab.address.shown.to_string(), entry == HistoryEntry::New);
    }
    if frames.0 == SETTLING_FRAMES {
        window::notify_frame_drawn();
    }
}

fn follow_system_preferences(
    mut lab: ResMut<Lab>,
    window: Single<&Window>,
    mut changes: MessageReader<WindowThemeChanged>,
    mut changed_theme: Local<Option<WindowTheme>>,
) {
    // The window's own field holds only the theme that it opened with.
    *changed_theme = changes.read().last().map(|change| change.theme).or(*changed_theme);
    lab.system = SystemPreferences {
        light_theme: changed_theme.or(window.window_theme) == Some(WindowTheme::Light),
        reduced_motion: window::prefers_reduced_motion(),
    };
}

fn advance(
    time: Res<Time<Real>>,
    mut lab: ResMut<Lab>,
    mut shown: ResMut<picture::Picture>,
    mut settling: Local<u32>,
    mut resized: MessageReader<WindowResized>,
    mut redraw: MessageWriter<RequestRedraw>,
) {
    update::advance(&mut lab, time.delta_secs_f64());
    let is_resized = resized.read().count() > 0;
    if shown.set_if_neq(picture::compose(&lab)) || is_resized || lab.needs_continuous_frames() {
        *settling = SETTLING_FRAMES;
    }
    if *settling > 0 {
        *settling -= 1;
        redraw.write(RequestRedraw);
    }
}

fn sync_window(
    lab: Res<Lab>,
    mut window: Single<&mut Window>,
    mut closing: MessageReader<WindowCloseRequested>,
    mut exit: MessageWriter<AppExit>,
    mut was_presenting: Local<bool>,
) {
    lab.send_if(closing.read().count() > 0, Command::Quit);
    if lab.files.should_exit {
        exit.write(AppExit::Success);
    }
    let title = lab.document.window_title();
    if window.title != title {
        window.title = title;
    }
    if std::mem::replace(&mut *was_presenting, lab.presenting) != lab.presenting {
        window::set_full_screen(&mut window, lab.presenting);
    }
}

fn show_panels(
    mut contexts: EguiContexts,
    mut panels: NonSendMut<Panels>,
    mut lab: ResMut<Lab>,
    shown: Res<picture::Picture>,
    image: Res<ViewTexture>,
) -> Result {
    let context = contexts.ctx_mut()?;
    let root_builder = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    let commands = panels.show(&mut egui::Ui::new(context.clone(), "root".into(), root_builder), &lab, &shown, image.0);
    lab.apply_all(commands);
    Ok(())
}
