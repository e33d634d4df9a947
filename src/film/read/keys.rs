//! The keys of a film, and its tables.

use std::sync::LazyLock;

use crate::film::MAX_SHOTS;
use crate::quantity::{Param, Unit};
pub use crate::scene::reading::{CAMERA_KEYS, FPS, PLOTS, RENDERER, SHOW, SIZE, TRANSPARENT};
use crate::scene::reading::{Shape, list, table, user_keys};

pub const FILM_TABLE: &str = "film";
pub const SHOTS: &str = "shot";
pub const SCENES: &str = "scene";
pub const SET: &str = "set";
pub const SWEEP: &str = "sweep";
pub const BESIDE: &str = "beside";
pub const KEYFRAMES: &str = "keyframe";
pub const LABELS: &str = "label";

pub const MAX_KEYFRAMES: usize = 1000;
pub const MAX_LABELS: usize = 4;
pub const MAX_SLIDERS: usize = 4;
/// The longest film, s.
pub const MAX_LENGTH: f64 = 3600.0;
/// The most characters in a caption or any other text.
pub const MAX_CHARACTERS: usize = 300;

pub(super) static SHAPE: LazyLock<Shape> = LazyLock::new(|| {
    let changes = || user_keys(SET, "Keys of the scene, each with its new value.");
    let inner = [
        changes(),
        table(SWEEP),
        table(BESIDE).with([changes()]),
        list(KEYFRAMES, MAX_KEYFRAMES),
        list(LABELS, MAX_LABELS),
    ];
    table(FILM_TABLE).with([table(FILM_TABLE), list(SCENES, MAX_SHOTS), list(SHOTS, MAX_SHOTS).with(inner)])
});

pub const FORMAT: Param = Param::new("format", "format", "The version of the film format.");
pub const FILM_TITLE: Param = Param::new("title", "film title", "The film's name in the player.");
pub const SUMMARY: Param = Param::new("summary", "summary", "One line about the film, above its transcript.");
pub const VOICE: Param =
    Param::new("voice", "voice", "The narration: an .m4a (AAC), .wav or .mp3 file of up to 256 MiB.");
pub const VOICE_FROM: Param = Param::new(
    "voice_from",
    "voice starts at",
    "The time in the sound file at which the film starts. A negative time delays the voice.",
)
.within(-MAX_LENGTH, MAX_LENGTH, Unit::SECOND);
pub const DRAW_CAPTIONS: Param = Param::new(
    "draw_captions",
    "draw captions",
    "Whether the captions are drawn in the frames, as well as written to the .vtt.",
);

pub const SCENE_NAME: Param = Param::new("name", "name", "The name that shots use for this scene.");
pub const SCENE_TEXT: Param = Param::new("text", "scene text", "The whole scene.");

pub const SCENE: Param = Param::new(
    "scene",
    "scene",
    "A built-in scene, a file, or the name of a `[[scene]]`. Unless given, it is the last shot's, with that shot's `set`.",
);
pub const FROM: Param =
    Param::new("from", "from", "The scene time at the start of the shot.").non_negative(Unit::SECOND);
pub const TO: Param = Param::new(
    "to",
    "to",
    "The scene time at the end of the shot. Equal to `from`, it holds still, and before it, it rewinds. Unless given, it is the run's end, or `from` in a title or a sweep.",
)
.non_negative(Unit::SECOND);
pub const LENGTH: Param = Param::new(
    "length",
    "length",
    "The shot's length in the film. Unless given, the run plays at the scene's own speed, and a hold lasts four seconds.",
)
.within(0.001, MAX_LENGTH, Unit::SECOND);
pub const CAPTION: Param = Param::new("caption", "caption", "The text under the picture.");
pub const TITLE: Param = Param::new("title", "title", "Makes this a title shot: large text over the dimmed view.");
pub const SUBTITLE: Param = Param::new("subtitle", "subtitle", "The line under the title.");
pub const CHAPTER: Param =
    Param::new("chapter", "chapter", "Starts a chapter of this name. Unless given, it is the shot's title.");
pub const LAYOUT: Param =
    Param::new("layout", "layout", "The view alone, the view with its plots, or the whole lab with its sliders.");
pub const TRANSITION: Param = Param::new("transition", "transition", "How the last shot gives way to this one.");
pub const TERM: Param = Param::new(
    "term",
    "term",
    "Shows the selected control law's equation, with this term picked out beside its torque.",
);
pub const SLIDERS: Param =
    Param::new("sliders", "sliders", "Up to four keys whose sliders are in the frame, as a sweep's is.");
pub const FUTURE: Param = Param::new(
    "future",
    "show the future",
    "Whether the plots and trails show the run beyond the playhead. Unless given, they do in a sweep and in the `lab` layout.",
);
pub const PLOTS_FROM: Param =
    Param::new("plots_from", "plots from", "The scene time at the plots' left edge.").non_negative(Unit::SECOND);
pub const PLOTS_TO: Param =
    Param::new("plots_to", "plots to", "The scene time at the plots' right edge. Unless given, it is the run's end.")
        .positive(Unit::SECOND);
pub const HEADING: Param =
    Param::new("heading", "heading", "The text above the view. Unless given, it is the scene's title.");
pub const SELECT: Param = Param::new(
    "select",
    "controller",
    "The name of the controller that is drawn solid. Unless given, it is the first.",
);
pub const CARD: Param = Param::new("card", "card", "The card that is open above the plots.");

pub const SWEEP_KEY: Param = Param::new("key", "swept key", "The key whose slider moves, as `--set` names it.");
pub const SWEEP_FROM: Param = Param::new(
    "from",
    "sweep from",
    "The slider's value in the first frame, in the key's unit. Unless given, it is the scene's.",
);
pub const SWEEP_TO: Param = Param::new("to", "sweep to", "The slider's value in the last frame.");
pub const SWEEP_EASING: Param = Param::new("easing", "sweep easing", "How the slider moves.");
pub const SWEEP_LOG: Param =
    Param::new("log", "logarithmic", "Whether the value changes by equal factors, and not by equal steps.");
pub const SWEEP_COMPARE: Param =
    Param::new("compare", "keep the first run", "Whether the run of the first value stays on the plots, dashed.");

pub const AT: Param =
    Param::new("at", "at", "Seconds into the shot. Unless given, it is the shot's end.").non_negative(Unit::SECOND);
pub const KEYFRAME_EASING: Param =
    Param::new("easing", "easing", "How the camera, the playhead and the slider move to this keyframe.");
pub const KEYFRAME_TIME: Param =
    Param::new("time", "time", "The scene time at this keyframe.").non_negative(Unit::SECOND);
pub const KEYFRAME_VALUE: Param = Param::new("value", "value", "The swept slider's value at this keyframe.");
pub const KEYFRAME_CAPTION: Param = Param::new("caption", "caption", "The caption from this keyframe on.");

pub const LABEL_TEXT: Param = Param::new("text", "label", "The label's text.");
pub const LABEL_ON: Param =
    Param::new("on", "points at", "What the label points at. `target` is the pointing cone's axis.");
pub const LABEL_CONTROLLER: Param = Param::new(
    "controller",
    "of controller",
    "The controller whose boresight or curve is pointed at. Unless given, it is the selected one.",
);
pub const LABEL_PLOT: Param = Param::new("plot", "plot", "The plot that is pointed at. Unless given, it is the first.");
pub const LABEL_TIME: Param =
    Param::new("time", "at time", "The scene time of the point on the plot. Unless given, it is the playhead.")
        .non_negative(Unit::SECOND);
