//! Frame pacing. An idle window draws nothing until the host wakes it, for a changed file or a request to open one.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bevy::a11y::AccessibilityRequested;
use bevy::prelude::*;
use bevy::time::{TimeSystems, TimeUpdateStrategy};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};

use super::lab::{Lab, WATCH_PERIOD};
use crate::host::{Instant, window};

/// Frame interval while a notice or a recording's progress is shown.
const SLOW_FRAME_INTERVAL: Duration = Duration::from_millis(500);
const IDLE_FRAME_INTERVAL: Duration = Duration::from_secs(3600);

#[derive(Resource, Default)]
struct WatchedFiles(Arc<Mutex<Vec<PathBuf>>>);

pub fn plugin(app: &mut App) {
    app.init_resource::<WatchedFiles>().add_systems(Startup, listen).add_systems(Last, set_update_mode);
    app.add_systems(First, read_clock.before(TimeSystems));
}

/// By default Bevy uses the time at which the last frame ended. A press after an idle period would then seem to have
/// been held throughout, and would not count as a click.
fn read_clock(mut clock: ResMut<TimeUpdateStrategy>) {
    *clock = TimeUpdateStrategy::ManualInstant(Instant::now());
}

fn listen(watched: Res<WatchedFiles>, event_loop: Res<EventLoopProxyWrapper>, reader: Res<AccessibilityRequested>) {
    let watched = watched.0.clone();
    let event_loop = (**event_loop).clone();
    let wake = move || event_loop.send_event(WinitUserEvent::WakeUp).is_ok();
    let reader = reader.clone();
    window::wake_for_screen_reader(wake.clone(), move || reader.get());
    window::wake_on_changes(
        wake,
        move || watched.lock().map(|paths| paths.clone()).unwrap_or_default(),
        Duration::from_secs_f64(WATCH_PERIOD),
    );
}

fn set_update_mode(lab: Res<Lab>, watched: Res<WatchedFiles>, mut settings: ResMut<WinitSettings>) {
    if let Ok(mut paths) = watched.0.lock() {
        *paths = lab.document.scene.input_paths();
    }
    let mode = UpdateMode::Reactive {
        wait: if lab.needs_occasional_frames() { SLOW_FRAME_INTERVAL } else { IDLE_FRAME_INTERVAL },
        react_to_device_events: false,
        react_to_user_events: true,
        react_to_window_events: true,
    };
    *settings = WinitSettings { focused_mode: mode, unfocused_mode: mode };
}
