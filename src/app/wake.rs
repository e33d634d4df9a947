//! An idle window draws nothing. A thread looks at its files, and wakes it when one changes. So does Ctrl-C.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use bevy::app::TerminalCtrlCHandlerPlugin;
use bevy::prelude::*;
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};

use super::lab::{Lab, WATCH_PERIOD};
use crate::text::Stamp;

/// Between frames while a notice or a recording's progress is shown.
const WAITING: Duration = Duration::from_millis(500);
const IDLE: Duration = Duration::from_secs(3600);

#[derive(Resource, Default)]
struct Watched(Arc<Mutex<Vec<PathBuf>>>);

pub fn plugin(app: &mut App) {
    app.init_resource::<Watched>()
        .add_systems(Startup, (start_watching, listen_for_interrupts))
        .add_systems(Update, TerminalCtrlCHandlerPlugin::exit_on_flag)
        .add_systems(Last, pace);
}

/// In place of Bevy's own handler, which waits for a frame that an idle window never draws.
fn listen_for_interrupts(event_loop: Res<EventLoopProxyWrapper>) {
    let event_loop = (**event_loop).clone();
    // With no handler, Ctrl-C still ends the program.
    _ = ctrlc::set_handler(move || {
        TerminalCtrlCHandlerPlugin::gracefully_exit();
        _ = event_loop.send_event(WinitUserEvent::WakeUp);
    });
}

fn start_watching(watched: Res<Watched>, event_loop: Res<EventLoopProxyWrapper>) {
    let (watched, event_loop) = (watched.0.clone(), (**event_loop).clone());
    std::thread::spawn(move || {
        let (mut stamps, mut wakes_due) = (HashMap::new(), 0_u8);
        loop {
            std::thread::sleep(Duration::from_secs_f64(WATCH_PERIOD));
            let paths = watched.lock().ok()?.clone();
            let now: HashMap<_, _> = paths.into_iter().map(|path| (path.clone(), Stamp::of(&path))).collect();
            // The lab looks at most once a period, so one wake might come too soon.
            wakes_due = if now == stamps { wakes_due.saturating_sub(1) } else { 2 };
            stamps = now;
            if wakes_due > 0 && event_loop.send_event(WinitUserEvent::WakeUp).is_err() {
                return Some(());
            }
        }
    });
}

fn pace(lab: Res<Lab>, watched: Res<Watched>, mut settings: ResMut<WinitSettings>) {
    if let Ok(mut paths) = watched.0.lock() {
        *paths = lab.document.scene.inputs();
    }
    let mode = UpdateMode::Reactive {
        wait: if lab.is_waiting() { WAITING } else { IDLE },
        react_to_device_events: false,
        react_to_user_events: true,
        react_to_window_events: true,
    };
    *settings = WinitSettings { focused_mode: mode, unfocused_mode: mode };
}
