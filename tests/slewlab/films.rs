//! Films, through `slewlab record`. What it writes is decoded by ffmpeg, which shares no code with it.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::{TempDir, tempdir};

use crate::record::{decode, names, record, try_record};
use crate::support::*;

const FILM: &str = r#"
[film]
size = "480x270"
fps = 10

[[shot]]
scene = "retriever"
from = 0
to = 40
length = 0.84
caption = "The estimates converge."

[[shot]]
from = 20
to = 20
length = 0.44
chapter = "A hold"

[[shot]]
from = 20
to = 20
length = 0.52
sweep = { key = "controller.rls.alpha", from = 0.1, to = 0.5 }
chapter = "A sweep of α"
caption = "1 < 2"
"#;
const FRAME_BYTES: usize = 3 * 480 * 270;

fn folder_with(film: &str) -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("film.toml"), film).unwrap();
    folder
}

/// Runs ffmpeg or ffprobe, which must have no complaint, and returns its output.
#[track_caller]
fn tool(folder: &TempDir, program: &str, options: &str) -> Vec<u8> {
    let output = Command::new(program).current_dir(folder).args(["-v", "error"]).args(options.split(' ')).output();
    let output = output.expect("ffmpeg is needed");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    output.stdout
}

fn probe(folder: &TempDir, options: &str) -> Value {
    serde_json::from_slice(&tool(folder, "ffprobe", &format!("-of json {options}"))).unwrap()
}

/// A file's sound at 48 kHz, from the time zero.
fn sound(folder: &TempDir, file: &str) -> Vec<f32> {
    let bytes = tool(folder, "ffmpeg", &format!("-i {file} -vn -af aresample=48000:first_pts=0 -ac 1 -f f32le -"));
    bytes.as_chunks().0.iter().map(|sample| f32::from_le_bytes(*sample)).collect()
}

fn onset(sound: &[f32]) -> f64 {
    sound.iter().position(|sample| sample.abs() > 0.1).expect("it is silent") as f64 / 48_000.0
}

/// A film whose picture changes once, at `cut` seconds, and ends a second later.
fn film_with_cut(voice: &str, fps: f64, cut: f64) -> String {
    format!(
        "[film]\nsize = '64x64'\nfps = {fps}\nvoice = '{voice}'\n\
         [[shot]]\nscene = 'flip'\nlayout = 'view'\nto = 0\nlength = {cut}\n\
         [[shot]]\nscene = 'retriever'\ntitle = 'Now'\nlength = 1"
    )
}

/// Writes a sound file that is silent until `start` seconds, and then a tone until `end`.
fn write_tone(folder: &TempDir, output: &str, rate: u32, [start, end]: [f64; 2]) {
    let delay = (1000.0 * start).round();
    let source = format!("sine=f=880:r={rate}:d={},volume=4,adelay={delay}", end - start);
    tool(folder, "ffmpeg", &format!("-f lavfi -i {source} {output}"));
}

#[test]
fn the_count_of_frames_is_exact_and_the_video_has_its_chapters_and_captions() {
    let folder = folder_with(FILM);
    assert!(record(&folder, "film.toml -o film.mp4").contains("18 frames"));
    let found = probe(&folder, "-count_frames -show_streams -show_chapters film.mp4");
    assert!(found["streams"][0]["nb_read_frames"] == "18" && found["streams"][0]["duration"] == "1.800000");
    let chapters = found["chapters"].as_array().unwrap().iter();
    let chapters: Vec<_> = chapters.map(|it| format!("{} {}", it["start_time"], it["tags"]["title"])).collect();
    assert_eq!(chapters, [r#""0.000000" "Opening""#, r#""0.800000" "A hold""#, r#""1.300000" "A sweep of α""#]);
    let subtitles = String::from_utf8(tool(&folder, "ffmpeg", "-i film.vtt -f srt -")).unwrap();
    assert_eq!(
        subtitles.lines().filter(|line| line.len() > 1).collect::<Vec<_>>(),
        ["00:00:00,000 --> 00:00:00,800", "The estimates converge.", "00:00:01,300 --> 00:00:01,800", "1 < 2"]
    );
}

#[test]
fn a_hold_is_still_and_a_sweeps_frame_is_the_still_picture_of_that_setting() {
    let folder = folder_with(FILM);
    record(&folder, "film.toml -o frames/");
    let bytes = decode(&folder, "frames/frame-%05d.png");
    let frames: Vec<_> = bytes.chunks(FRAME_BYTES).collect();
    let changes: Vec<_> = frames.windows(2).map(|pair| pair[0] != pair[1]).collect();
    assert_eq!(changes, [[true; 8].as_slice(), &[false; 4], &[true; 5]].concat());
    // A hold repeats one picture, so its last frame is also drawn alone.
    record(&folder, "film.toml --at 1.2 -o held.png");
    assert!(decode(&folder, "held.png") == frames[8]);

    for (frame, alpha) in [(13, 0.1), (15, 0.3), (17, 0.5)] {
        let key = "'controller.rls.alpha'";
        let still = format!("set = {{ {key} = {alpha} }}\nsliders = [{key}]\nfuture = true\n#");
        fs::write(folder.path().join("still.toml"), FILM.replace("sweep =", &still)).unwrap();
        record(&folder, "still.toml -o still.png");
        assert!(decode(&folder, "still.png") == frames[frame], "at {alpha}");
    }
}

#[test]
fn a_dissolve_mixes_the_last_frame_into_the_next_shot() {
    let film = |transition: &str| {
        format!(
            "film = {{ size = '480x270', fps = 10 }}\n[[shot]]\nscene = 'flip'\nto = 0\nlength = 0.1\n[[shot]]\nscene = 'retriever'\nto = 0\nlength = 2\ntransition = '{transition}'"
        )
    };
    let [cut, dissolve] = ["cut", "dissolve"].map(|transition| {
        let folder = folder_with(&film(transition));
        record(&folder, "film.toml --to 0.8 -o frames/");
        decode(&folder, "frames/frame-%05d.png")
    });
    let frame = |frames: &[u8], index: usize| frames[index * FRAME_BYTES..][..FRAME_BYTES].to_vec();
    let mean = frame(&cut, 0).into_iter().zip(frame(&cut, 3)).map(|(a, b)| a.midpoint(b));
    assert!(mean.zip(frame(&dissolve, 3)).all(|(expected, found)| expected.abs_diff(found) <= 2));
    assert!(frame(&dissolve, 7) == frame(&cut, 7) && frame(&cut, 0) != frame(&cut, 7));
}

#[test]
fn sound_and_picture_are_within_a_frame_of_each_other_after_ten_minutes() {
    let folder = folder_with(&film_with_cut("voice.m4a", 29.97, 600.0));
    write_tone(&folder, "voice.m4a", 44_100, [600.0, 601.0]);
    record(&folder, "film.toml -o film.mp4");
    let changed = "-f lavfi -show_entries frame=pts_time movie=film.mp4,select=gt(scene\\,0.03)";
    let cuts = probe(&folder, changed)["frames"].take();
    let cut: f64 = cuts[0]["pts_time"].as_str().unwrap().parse().unwrap();
    let tone = onset(&sound(&folder, "film.mp4"));
    println!("the picture cuts at {cut} s, and the tone starts at {tone} s");
    assert!((cut - 600.0).abs() < 1.0 / 29.97 && (tone - cut).abs() < 1.0 / 29.97);

    // The voice memo's packets are in the video as they were.
    let packets = |file: &str| tool(&folder, "ffmpeg", &format!("-i {file} -vn -c:a copy -t 600.5 -f adts -"));
    assert!(packets("film.mp4") == packets("voice.m4a"));
}

#[test]
fn a_wav_or_an_mp3_is_heard_on_time_and_clearly() {
    for (voice, options, rate) in
        [("a.wav", "-ac 2 -c:a pcm_s24le", 48_000), ("b.wav", "-ac 1", 16_000), ("c.mp3", "-ac 1", 44_100)]
    {
        let folder = folder_with(&film_with_cut(voice, 10.0, 7.0));
        write_tone(&folder, &format!("{options} {voice}"), rate, [0.5, 7.5]);
        record(&folder, "film.toml -o film.mp4");
        let [given, heard] = [voice, "film.mp4"].map(|file| sound(&folder, file));
        assert!((onset(&heard) - 0.5).abs() < 0.03, "{voice} starts at {} s", onset(&heard));
        // Each 20 ms is compared alone, so that one click, or a shift of one sample, would show.
        let ratio = |start: usize| {
            let pairs = || given[start..][..960].iter().zip(&heard[start..]);
            let [signal, noise] =
                [pairs().map(|(a, _)| a * a).sum::<f32>(), pairs().map(|(a, b)| (a - b).powi(2)).sum()];
            10.0 * (signal / noise).log10()
        };
        let worst = (48_000..336_000).step_by(960).map(ratio).fold(f32::MAX, f32::min);
        println!("{voice}: {worst:.1} dB at worst");
        assert!(worst > 25.0, "{voice}: {worst} dB");
    }
}

#[test]
fn a_part_of_a_film_and_a_delayed_voice_keep_the_sound_in_step() {
    let folder = folder_with(&film_with_cut("voice.m4a", 10.0, 4.0));
    write_tone(&folder, "voice.m4a", 48_000, [2.0, 3.0]);
    for (option, expected) in
        [("--from=1.5", 0.5), ("--set=film.voice_from=-1", 3.0), ("--set=film.voice_from=1.25", 0.75)]
    {
        assert_eq!(run_cli(folder.path(), &["record", "film.toml", "-o", "film.mp4", option]).exit_code, Some(0));
        let found = onset(&sound(&folder, "film.mp4"));
        assert!((found - expected).abs() < 0.025, "{option}: {found} s");
    }
}

#[test]
fn a_missing_or_broken_voice_is_named_and_leaves_an_older_video_intact() {
    let folder = folder_with(&FILM.replace("fps = 10", "fps = 10\nvoice = 'my voice.m4a'"));
    write_tone(&folder, "whole.m4a", 44_100, [0.0, 2.0]);
    write_tone(&folder, "-c:a alac lossless.m4a", 44_100, [0.0, 2.0]);
    let [whole, lossless] = ["whole.m4a", "lossless.m4a"].map(|name| fs::read(folder.path().join(name)).unwrap());
    for name in ["film.mp4", "film.vtt"] {
        fs::write(folder.path().join(name), "older").unwrap();
    }
    for (bytes, cause) in [
        (None, "no such file"),
        (Some(&b""[..]), "not an .m4a, .wav or .mp3"),
        (Some(b"some words"), "not an .m4a, .wav or .mp3"),
        (Some(&whole[..whole.len() / 2]), "cut short or damaged"),
        (Some(&lossless), "not AAC"),
    ] {
        bytes.into_iter().for_each(|bytes| fs::write(folder.path().join("my voice.m4a"), bytes).unwrap());
        let before = names(folder.path());
        try_record(folder.path(), "film.toml -o film.mp4").assert_refused(&["my voice.m4a", cause]);
        assert_eq!(names(folder.path()), before);
        assert_eq!(["film.mp4", "film.vtt"].map(|name| fs::read(folder.path().join(name)).unwrap()), [b"older"; 2]);
    }
}

#[test]
fn a_transparent_frame_has_the_spacecraft_and_nothing_behind_it() {
    let folder = folder_with("[[shot]]\nscene = 'flip'\nlayout = 'view'\nto = 0");
    record(&folder, "film.toml --size 400x400 --transparent -o slide.png");
    record(&folder, "film.toml --size 400x400 -o opaque.png");
    let (slide, opaque) =
        (tool(&folder, "ffmpeg", "-i slide.png -f rawvideo -pix_fmt rgba -"), decode(&folder, "opaque.png"));
    let count = |alpha: u8| slide.chunks(4).filter(|pixel| pixel[3] == alpha).count();
    assert!(count(0) > 120_000 && count(255) > 2000, "{} and {}", count(0), count(255));
    let solid = slide.chunks(4).zip(opaque.chunks(3)).filter(|(pixel, _)| pixel[3] == 255);
    assert!(solid.into_iter().all(|(pixel, expected)| (0..3).all(|k| pixel[k].abs_diff(expected[k]) <= 2)));
    try_record(folder.path(), "film.toml --transparent -o film.mp4").assert_refused(&["only PNG"]);
}

#[test]
fn a_films_link_records_the_same_picture_with_none_of_its_files() {
    let folder = folder_with(&FILM.replace("\"retriever\"", "\"own.toml\""));
    fs::write(folder.path().join("own.toml"), run_cli(folder.path(), &["show", "retriever"]).stdout).unwrap();
    record(&folder, "film.toml -o still.png");
    let link = run_cli(folder.path(), &["link", "film.toml", "--site", "https://example.org/"]).stdout;
    let elsewhere = tempdir().unwrap();
    assert_eq!(run_cli(elsewhere.path(), &["record", link.trim(), "-o", "still.png"]).exit_code, Some(0));
    assert!(decode(&folder, "still.png") == decode(&elsewhere, "still.png"));
    run_cli(folder.path(), &["run", "film.toml"]).assert_refused(&["is a film"]);
    try_record(folder.path(), "film.toml --speed 2 -o film.mp4").assert_refused(&["--speed is for a scene"]);
}
