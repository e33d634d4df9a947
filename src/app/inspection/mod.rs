//! A test hook for the browser, where a canvas has no DOM elements to query. If the page defines `slewlabInspector`, it
//! receives the lab's state and the bounds of its widgets as JSON every frame, and may reply with a command.

pub mod timing;

use bevy::prelude::*;
use bevy_egui::{EguiContext, EguiOutput};
use serde_json::{Value, json};

use super::lab::Lab;
use crate::host::window;

/// How many slider moves are timed in each scene.
const MOVES: usize = 21;

pub fn plugin(app: &mut App) {
    if window::has_test_inspector() {
        app.add_systems(Last, report);
    }
}

fn report(lab: Res<Lab>, egui: Single<(&mut EguiContext, &EguiOutput)>, mut slider_times: Local<Value>) {
    let (mut context, output) = egui.into_inner();
    let zoom = f64::from(context.get_mut().zoom_factor());
    let nodes = output.platform_output.accesskit_update.iter().flat_map(|tree| &tree.nodes);
    let widgets = nodes.filter_map(|(_, node)| {
        let name = node.label().or(node.value())?;
        let bounds = node.bounds()?;
        let edges = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|edge| edge * zoom);
        Some(json!({ "name": name, "value": node.value(), "role": format!("{:?}", node.role()), "edges": edges }))
    });
    let run = &lab.runs.shown;
    let state = json!({
        "title": lab.document.scene.title,
        // The scene's TOML source.
        "text": lab.document.file().text,
        "time": lab.playback.time,
        "film": lab.films.player.as_ref().map(|player| {
            let text = &player.stage.labs[0].document.file().text;
            json!({ "time": player.time, "isPlaying": player.is_playing, "shot": player.moment.shot, "text": text })
        }),
        "scores": (run.is_complete && !lab.runs.is_running()).then_some(&run.scores),
        "widgets": widgets.collect::<Vec<_>>(),
        "sliderTimes": *slider_times,
    });
    match window::exchange_with_inspector(&state.to_string()).as_deref() {
        Some("time the sliders") => *slider_times = json!(timing::slider_times(MOVES)),
        Some("panic") => panic!("the inspector asked for a panic, to see what the page then says"),
        _ => {}
    }
}
