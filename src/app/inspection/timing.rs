//! The slider latency benchmark, shared by the desktop and the browser. Times are in milliseconds.

use crate::app::lab::{Lab, Storage};
use crate::host::Instant;
use crate::scene::{Scene, builtin};

/// A lab with the scene simulated to its end.
pub fn simulated_lab(scene: Scene) -> Lab {
    let mut lab = Lab::new(scene, Storage::default());
    wait_for_run(&mut lab);
    lab
}

fn wait_for_run(lab: &mut Lab) {
    while lab.runs.is_running() {
        lab.runs.wait();
    }
}

pub fn time_in_ms(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    1e3 * started.elapsed().as_secs_f64()
}

/// Moves the scene's first pinned slider, or else its first gain, to one of five positions near its middle.
pub fn move_slider(lab: &mut Lab, move_index: usize) {
    let scene = lab.document.as_opened.clone();
    let pinned = scene.view.pinned.iter().filter_map(|key| scene.setup.setting(key));
    let settings = pinned.chain(scene.setup.gains_of(&scene.setup.controllers[0]));
    if let Some((setting, slider)) = settings.filter_map(|setting| Some((setting, lab.slider(setting)?))).next() {
        lab.set(setting, &slider.value_at(0.46 + 0.02 * (move_index % 5) as f64), crate::app::lab::EditTime::Start);
    }
}

/// For each built-in scene, the latency from a slider move to the complete run with its scores and guarantees.
pub fn slider_times(moves: usize) -> Vec<(String, Vec<f64>)> {
    let times = |scene: &Scene| {
        let mut lab = simulated_lab(scene.clone());
        let time = |move_index| {
            time_in_ms(|| {
                move_slider(&mut lab, move_index);
                wait_for_run(&mut lab);
            })
        };
        (scene.file.name.clone(), (0..moves).map(time).collect())
    };
    builtin::by_topic().iter().flat_map(|(_, scenes)| scenes).map(times).collect()
}
