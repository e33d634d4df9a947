//! The dotted path of a value in a scene, as `--set` and events write it: "controller.rls.alpha".

use std::borrow::Cow;
use std::fmt;
use std::ops::Deref;

use super::{Choice, Param, choices};

/// A dotted path. It is not split into segments, since the name of an entry may contain dots.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(Cow<'static, str>);

macro_rules! keys {
    ($($name:ident = $text:literal,)+) => {
        #[cfg_attr(not(feature = "gui"), allow(dead_code, reason = "most are for the window"))]
        impl Key {
            $(pub const $name: &Self = &Self(Cow::Borrowed($text));)+
            #[cfg(test)]
            pub const ALL: &[&Self] = &[$(Self::$name),+];
        }
    };
}

keys! {
    ROOT = "",
    TITLE = "title",
    QUESTION = "question",
    DESCRIPTION = "description",
    TIME = "time",
    MODEL = "spacecraft.model",
    INERTIA = "spacecraft.inertia",
    ASSUMED_INERTIA = "spacecraft.assumed_inertia",
    INERTIA_ERROR = "spacecraft.inertia_error",
    MASS = "spacecraft.mass",
    BORESIGHT = "spacecraft.boresight",
    BANDWIDTH = "spacecraft.bandwidth",
    INITIAL_FRAME = "spacecraft.relative_to",
    INITIAL_ATTITUDE = "spacecraft.attitude",
    INITIAL_RATE = "spacecraft.rate",
    PAYLOAD = "payload",
    ORBIT = "orbit",
    TLE = "orbit.tle",
    LTAN = "orbit.ltan",
    EPOCH = "time.epoch",
    SUN = "sun",
    TARGETS = "target",
    REFERENCE = "reference",
    POINTING = "pointing",
    KEEP_OUTS = "keep_out",
    SURFACE = "surface",
    PANELS = "surface.panel",
    FACES = "surface.face",
    DISTURBANCES = "disturbance",
    CONSTANT_TORQUE = "disturbance.constant.torque",
    ACTUATOR = "actuator",
    UNLOADING = "unloading",
    SENSORS = "sensors",
    ATTITUDE_NOISE = "sensors.quaternion_noise",
    VECTOR_SENSORS = "sensors.vector",
    ESTIMATOR = "estimator",
    CONTROLLERS = "controller",
    BOUNDS = "bounds",
    EVENTS = "event",
    GOALS = "goal",
    METRICS = "metric",
    VARIED = "vary",
    BASELINES = "baseline",
    VIEW = "view",
    PINNED = "view.pinned",
    CLIP = "clip",
    CLIP_LAYOUT = "clip.layout",
    CLIP_SIZE = "clip.size",
    CLIP_RATE = "clip.fps",
    CLIP_RENDERER = "clip.renderer",
    CLIP_FROM = "clip.from",
    CLIP_TO = "clip.to",
    CLIP_SPEED = "clip.speed",
    CLIP_TURNTABLE = "clip.turntable",
    CLIP_TRANSPARENT = "clip.transparent",
    KEYFRAMES = "clip.keyframe",
    CAPTIONS = "clip.caption",
}

choices! {
    /// A key segment that occurs in more than one table, or in each entry of a list.
    pub enum KeySegment {
        Kind = "kind",
        Name = "name",
        Period = "period",
        Delay = "delay",
        AssumedInertia = "assumed_inertia",
        ShortestPath = "shortest_path",
        Params = "params",
        Source = "source",
        Script = "script",
        Path = "path",
        Start = "start",
        Spacing = "spacing",
        Reference = "reference",
        Actuator = "actuator",
        Unloading = "unloading",
        Estimator = "estimator",
        Noise = "noise",
        Torque = "torque",
        Coefficient = "coefficient",
        Attitude = "attitude",
        Waypoints = "waypoint",
        Shaper = "shaper",
        Frequency = "frequency",
        Damping = "damping",
        Primary = "primary",
        Secondary = "secondary",
        When = "when",
        Until = "until",
        Control = "control",
        Law = "law",
        Within = "within",
        Orbit = "orbit",
        Capture = "capture",
        Easing = "easing",
        Text = "text",
        Sequence = "sequence",
        RelativeTo = "relative_to",
        Direction = "direction",
        Of = "of",
        Statistic = "statistic",
        Level = "level",
        Above = "above",
        Below = "below",
        Mode = "mode",
        Controller = "controller",
    }
}

impl Key {
    /// This key with `segment` appended.
    pub fn child(&self, segment: KeySegment) -> Self {
        self.entry(segment.name())
    }

    /// The key of `param` in this table.
    pub fn child_for(&self, param: &Param) -> Self {
        self.entry(param.key)
    }

    /// The key of an entry in this table or list, by the entry's name or index.
    pub fn entry(&self, name: impl fmt::Display) -> Self {
        if self.is_empty() { name.to_string() } else { format!("{self}.{name}") }.into()
    }

    /// The path relative to `table`, if this key lies inside it.
    pub fn relative_to(&self, table: &Self) -> Option<&str> {
        self.strip_prefix(&**table)?.strip_prefix('.')
    }

    /// Whether this key is `table`, or lies inside it.
    pub fn is_in(&self, table: &Self) -> bool {
        self == table || self.relative_to(table).is_some()
    }

    pub fn ends_in(&self, segment: KeySegment) -> bool {
        self.last() == segment.name()
    }

    /// The last segment.
    pub fn last(&self) -> &str {
        self.rsplit('.').next().unwrap_or_default()
    }

    pub fn parent(&self) -> Self {
        self.rsplit_once('.').map_or("", |(parent, _)| parent).into()
    }

    /// The key with spaces for separators: "flexible mode 0 damping".
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn to_words(&self) -> String {
        self.replace(['.', '_'], " ")
    }
}

impl Deref for Key {
    type Target = str;

    fn deref(&self) -> &str {
        &self.0
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl From<String> for Key {
    fn from(text: String) -> Self {
        Self(text.into())
    }
}

impl From<&str> for Key {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

/// Lets the scene reader, which defines the format, compare keys with literals.
impl PartialEq<&str> for Key {
    fn eq(&self, other: &&str) -> bool {
        **self == **other
    }
}
