//! Reads `[clip]`: the settings of the scene's video clip.

use super::view::camera_pose;
use crate::quantity::{KeyReader, Param, Unit};
use crate::scene::clip::{CAPTION_TIME, Caption, Clip, ClipLayout, ClipRenderer, Easing, Keyframe};
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;
use crate::scene::{Timing, View};

const MIN_SIDE: u32 = 64;
/// The limits on the longer side and the shorter side, in pixels.
const MAX_SIZE: [u32; 2] = [3840, 2160];

const LAYOUT: Param = Param::new(
    "layout",
    "layout",
    "What the clip shows: the view alone; the view with its plots, drawn as time passes; or the whole lab with its sliders.",
);
pub const SIZE: Param = Param::new("size", "size", "Width and height in pixels, from 64x64 to 3840x2160.");
pub const FPS: Param =
    Param::new("fps", "frame rate", "The frame rate, in frames per second of the clip.").within(1.0, 240.0, Unit::NONE);
const FROM: Param = Param::new("from", "starts at", "The scene time of the first frame.").non_negative(Unit::SECOND);
const TO: Param =
    Param::new("to", "ends at", "The scene time at which the clip ends. Unless given, it is the run's end.")
        .non_negative(Unit::SECOND);
const SPEED: Param = Param::new(
    "speed",
    "clip speed",
    "The playback speed, in simulated seconds per second of the clip. Unless given, it is the view's.",
)
.positive(Unit::NONE);
const TURNTABLE: Param =
    Param::new("turntable", "turntable", "How far the camera circles the spacecraft over the whole run.")
        .signed(Unit::ANGLE);
pub const RENDERER: Param = Param::new(
    "renderer",
    "renderer",
    "The renderer. Bevy draws the view in full; the CPU draws it without effects, but needs no graphics driver. `auto` is Bevy where there is a GPU.",
);
pub const TRANSPARENT: Param = Param::new(
    "transparent",
    "transparent",
    "Whether PNG frames have a transparent background, with no planet or stars, for slides.",
);

const AT: Param = Param::new("at", "time", "The scene time of the keyframe.").non_negative(Unit::SECOND);
const EASING: Param = Param::new("easing", "easing", "How the camera moves from the previous keyframe to this one.");
const TEXT: Param = Param::new("text", "caption", "The text that is written over the view.");
const CAPTION_FROM: Param =
    Param::new("from", "appears at", "The scene time at which the caption appears.").non_negative(Unit::SECOND);
const CAPTION_TO: Param = Param::new(
    "to",
    "disappears at",
    "The scene time at which the caption disappears. Unless given, it stays for four seconds of the clip.",
)
.non_negative(Unit::SECOND);

pub fn read(mut table: Table, view: &View, timing: &Timing) -> Clip {
    let layout = table.choice(&LAYOUT, ClipLayout::Plots);
    let size = frame_size(&mut table);
    let fps = table.number(&FPS, 30.0);
    let from = table.number_or_zero(&FROM, timing.duration() / 30.0);
    let to = table.optional(&TO, timing.duration());
    let speed = table.optional(&SPEED, view.speed);
    let turntable = table.number_or_zero(&TURNTABLE, 1.0);
    let renderer = table.choice(&RENDERER, ClipRenderer::Auto);
    let is_transparent = table.flag(&TRANSPARENT, false);

    let mut last = view.camera_pose;
    let keyframe = |(entry, mut table): (usize, Table)| {
        table.require(&AT, "\"10 s\"");
        let at = table.number_or_zero(&AT, timing.duration());
        last = camera_pose(&mut table, last);
        Keyframe { entry, at, camera_pose: last, easing: table.choice(&EASING, Easing::Smooth) }
    };
    let mut keyframes: Vec<_> = table.tables("keyframe").into_iter().enumerate().map(keyframe).collect();
    keyframes.sort_by(|a, b| a.at.total_cmp(&b.at));

    let caption = |mut table: Table| {
        table.require(&TEXT, "\"Watch the red axis\"");
        let text = table.text(&TEXT, "");
        let from = table.number_or_zero(&CAPTION_FROM, timing.duration());
        let to = table.number(&CAPTION_TO, from + CAPTION_TIME * speed.unwrap_or(view.speed));
        if to <= from {
            table.error(&CAPTION_TO, Diagnostic::new(format!("must be after `from`, {}", Unit::SECOND.show(from))));
        }
        Caption { from, to, text }
    };
    let captions = table.tables("caption").into_iter().map(caption).collect();
    Clip { layout, size, fps, from, to, speed, turntable, renderer, is_transparent, keyframes, captions }
}

pub fn frame_size(table: &mut Table) -> [u32; 2] {
    let text = table.text(&SIZE, "1280x720");
    let sides = text.split_once(['x', 'X', '×']).map(|(width, height)| [width, height].map(|side| side.trim().parse()));
    match sides {
        Some([Ok(width), Ok(height)])
            if (MIN_SIDE..=MAX_SIZE[1]).contains(&u32::min(width, height))
                && u32::max(width, height) <= MAX_SIZE[0] =>
        {
            [width, height]
        }
        _ => {
            let help =
                format!("write it as 1920x1080, from {MIN_SIDE}x{MIN_SIDE} up to {}x{}", MAX_SIZE[0], MAX_SIZE[1]);
            table.error(&SIZE, Diagnostic::new(format!("cannot be \"{text}\"")).help(help));
            [MIN_SIDE; 2]
        }
    }
}
