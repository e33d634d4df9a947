//! One shot of a film, and what it shows at each moment.

use std::ops::Range;
use std::sync::Arc;

use super::Track;
use crate::control::Term;
use crate::quantity::{Key, choices, round_significant};
use crate::scene::{
    Baseline, CameraPose, Card, ClipLayout, Diagnostic, Easing, PlotSubject, Scene, Setting, Slider, View,
};

/// Times and swept values are rounded to this many digits, so that 0.1 + 0.2 is the setting that is written 0.3.
const DIGITS: usize = 12;

#[derive(Clone)]
pub struct Shot {
    /// The film time of the first frame, s.
    pub start: f64,
    /// A whole number of frames, s.
    pub length: f64,
    /// One view, or two side by side.
    pub panes: Vec<Pane>,
    pub layout: ClipLayout,
    /// The large text of a title shot, and the line below it.
    pub title: String,
    pub subtitle: String,
    /// The name of the chapter that starts here, if one does.
    pub chapter: String,
    /// Each caption with the seconds into the shot at which it appears, in order.
    pub captions: Vec<(f64, String)>,
    /// The seconds into the shot of each of its keyframes.
    pub keyframe_times: Vec<f64>,
    /// How long the last shot takes to dissolve into this one, s. Zero is a cut.
    pub dissolve: f64,
    pub sweep: Option<Sweep>,
    /// The keys whose sliders are in the frame.
    pub sliders: Vec<Key>,
    /// The term of the control law that is picked out.
    pub term: Option<Term>,
    pub callouts: Vec<Callout>,
    /// Whether the plots and trails show the run beyond the playhead.
    pub shows_future: bool,
    /// The scene times that the plots show, s, if not the whole run.
    pub time_window: Option<Range<f64>>,
    /// Whether the shot is a scene's `[clip]`, which has the camera keyframes and captions itself.
    pub is_clip: bool,
}

/// One scene in a shot, and how it is viewed.
#[derive(Clone)]
pub struct Pane {
    pub recipe: SceneRecipe,
    pub scene: Arc<Scene>,
    /// The scene without the film's changes. It fixes the ranges of the sliders.
    pub origin: Arc<Scene>,
    pub heading: String,
    pub view: View,
    /// The index of the selected controller.
    pub selected: usize,
    /// The scene time, s.
    pub time: Track<f64>,
    pub camera: Track<CameraPose>,
    /// Whether the shot's sweep changes this scene.
    pub is_swept: bool,
}

/// A scene as a film names it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SceneRecipe {
    pub name: String,
    /// Each changed key with its value as TOML, in the order of application.
    pub changes: Vec<(Key, String)>,
}

/// A slider that moves during a shot.
#[derive(Clone)]
pub struct Sweep {
    pub setting: Setting,
    /// The slider's number in SI units, or its natural logarithm.
    pub values: Track<f64>,
    pub is_log: bool,
    /// Whether the run of the first value stays on the plots, dashed.
    pub keeps_start: bool,
}

choices! {
    pub enum CalloutTarget {
        Spacecraft = "spacecraft",
        Boresight = "boresight",
        Target = "target",
        X = "x",
        Y = "y",
        Z = "z",
        Plot = "plot",
    }
}

/// Text with a leader line to something in the frame.
#[derive(Clone)]
pub struct Callout {
    pub text: String,
    pub target: CalloutTarget,
    /// The index of the controller whose boresight or curve is pointed at.
    pub controller: usize,
    /// The plot that is pointed at. `None` is the first.
    pub plot: Option<PlotSubject>,
    /// The scene time of the point on a plot, s. `None` is the playhead.
    pub time: Option<f64>,
}

/// All that varies within a film. Two equal moments are the same picture.
#[derive(Clone, Debug, PartialEq)]
pub struct Moment {
    /// The shot's index.
    pub shot: usize,
    /// Each pane's scene time, s, and camera.
    pub panes: Vec<(f64, CameraPose)>,
    /// The swept slider's number, in SI units.
    pub swept: Option<f64>,
    pub caption: String,
}

impl Shot {
    pub(super) fn of_clip(mut scene: Scene, selected: usize, start: f64, frame_count: u64) -> Self {
        scene.view.speed = scene.clip.speed.unwrap_or(scene.view.speed);
        let length = frame_count as f64 / scene.clip.fps;
        let mut time = Track::starting_at(start);
        time.push(length, start + length * scene.view.speed, Easing::Linear);
        let (scene, mut view) = (Arc::new(scene.clone()), scene.view);
        if view.card == Card::Clip {
            view.card = Card::None;
        }
        let pane = Pane {
            recipe: SceneRecipe::default(),
            origin: scene.clone(),
            heading: scene.title.clone(),
            camera: Track::starting_at(view.camera_pose),
            is_swept: false,
            scene,
            view,
            selected,
            time,
        };
        Self {
            start: 0.0,
            length,
            layout: pane.scene.clip.layout,
            shows_future: pane.scene.clip.layout == ClipLayout::Lab,
            panes: vec![pane],
            title: String::new(),
            subtitle: String::new(),
            chapter: String::new(),
            captions: Vec::new(),
            keyframe_times: Vec::new(),
            dissolve: 0.0,
            sweep: None,
            sliders: Vec::new(),
            term: None,
            callouts: Vec::new(),
            time_window: None,
            is_clip: true,
        }
    }

    /// The film time at which the next shot starts, s.
    pub fn end(&self) -> f64 {
        self.start + self.length
    }

    /// What the shot shows `at` seconds after its start. `index` is its place in the film.
    pub fn moment(&self, index: usize, at: f64) -> Moment {
        let at = round_significant(at, DIGITS);
        let of_pane = |pane: &Pane| (round_significant(pane.time.at(at), DIGITS), pane.camera.at(at));
        let caption = self.captions.iter().rfind(|(from, _)| *from <= at);
        Moment {
            shot: index,
            panes: self.panes.iter().map(of_pane).collect(),
            swept: self.sweep.as_ref().map(|sweep| sweep.number_at(at)),
            caption: caption.map(|(_, text)| text.clone()).unwrap_or_default(),
        }
    }

    /// The scene seconds that pass in each second of film, if that is constant. It is zero in a hold.
    pub fn speed(&self) -> Option<f64> {
        let time = &self.panes[0].time;
        (time.keyframe_count() <= 2 && self.length > 0.0).then(|| (time.last() - time.first()) / self.length)
    }

    /// The shot's name in a list: its chapter, title or first caption, or else its heading.
    pub fn name(&self) -> &str {
        let names = [&self.chapter, &self.title].into_iter().chain(self.captions.iter().map(|(_, text)| text));
        names.into_iter().find(|name| !name.trim().is_empty()).unwrap_or(&self.panes[0].heading)
    }
}

impl Sweep {
    /// The slider's number `at` seconds into the shot.
    pub fn number_at(&self, at: f64) -> f64 {
        let value = self.values.at(at);
        round_significant(if self.is_log { value.exp() } else { value }, DIGITS)
    }

    /// `scene` with the slider at `number`.
    pub fn scene_at(&self, scene: &Scene, number: f64) -> Result<Scene, Diagnostic> {
        let mut swept = self.with_number(scene, number)?;
        if self.keeps_start {
            let first = self.number_at(0.0);
            let text = self.with_number(scene, first)?.file.text;
            let name = format!("at {}", self.setting.param.unit.show(first));
            swept.baselines.push(Baseline { table: Key::BASELINES.entry(&name), name, text });
        }
        Ok(swept)
    }

    fn with_number(&self, scene: &Scene, number: f64) -> Result<Scene, Diagnostic> {
        let slider = Slider::new(&self.setting, &scene.setup, scene.timing.step);
        let slider = slider.ok_or_else(|| Diagnostic::new(format!("`{}` has no slider", self.setting.key())))?;
        let mut editor = scene.file.editor().map_err(|error| Diagnostic::new(error.explanation()))?;
        // A slider rounds the time step to one digit, and a sweep need not.
        let number = if self.setting.param.is_whole_steps { slider.snapped(number) } else { number };
        editor.write(&self.setting, &slider.value_of(number)).map_err(Diagnostic::new)?;
        let file = scene.file.with_text(editor.text());
        Ok(Scene { file, warnings: Vec::new(), ..scene.read_edited(editor)? })
    }
}
