//! `slewlab record`. What it writes is decoded by ffmpeg, which shares no code with it.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::{TempDir, tempdir};

use crate::support::*;

const SMALL: &str = "--size 480x270 --fps 10";

/// `options` are split at spaces, and an underscore then stands for one.
pub fn try_record(folder: &Path, options: &str) -> CliOutput {
    let words = options.split(' ').map(|word| word.replace('_', " "));
    // A backend that this machine lacks, as a check that none is needed.
    CliOutput::of(slewlab(folder).env("WGPU_BACKEND", "dx12").env("PATH", "").arg("record").args(words))
}

#[track_caller]
pub fn record(folder: &TempDir, options: &str) -> String {
    let output = try_record(folder.path(), options);
    assert_eq!((output.exit_code, output.stderr.as_str()), (Some(0), ""));
    output.stdout
}

fn probe(folder: &TempDir, file: &str) -> Value {
    let options = ["-v", "error", "-count_frames", "-show_streams", "-of", "json", file];
    let output = CliOutput::of(Command::new("ffprobe").current_dir(folder).args(options));
    assert_eq!(output.stderr, "");
    serde_json::from_str::<Value>(&output.stdout).unwrap()["streams"][0].take()
}

/// Decodes every frame of a file to RGB.
pub fn decode(folder: &TempDir, file: &str) -> Vec<u8> {
    let options = "-sws_flags accurate_rnd+full_chroma_int+bicubic -vsync passthrough -f rawvideo -pix_fmt rgb24 -";
    let output =
        Command::new("ffmpeg").current_dir(folder).args(["-v", "error", "-i", file]).args(options.split(' ')).output();
    let output = output.expect("ffmpeg is needed");
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    output.stdout
}

/// The peak signal-to-noise ratio in dB, over red, green and blue.
pub fn psnr(a: &[u8], b: &[u8]) -> f64 {
    assert_eq!(a.len(), b.len());
    let squares: f64 = a.iter().zip(b).map(|(a, b)| f64::from(a.abs_diff(*b)).powi(2)).sum();
    10.0 * (255.0 * 255.0 * a.len() as f64 / squares).log10()
}

fn count_near(frame: &[u8], colour: [u8; 3], within: u8) -> usize {
    frame.chunks(3).filter(|pixel| (0..3).all(|k| pixel[k].abs_diff(colour[k]) <= within)).count()
}

pub fn names(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn an_mp4_holds_the_png_frames_in_their_true_colours() {
    let (folder, clip) = (tempdir().unwrap(), "retriever --from 10 --to 12.4 --speed 3");
    record(&folder, &format!("{clip} -o clip.mp4"));
    record(&folder, &format!("{clip} -o frames"));
    let stream = probe(&folder, "clip.mp4");
    for (key, value) in [
        ("codec_name", "h264"),
        ("profile", "Constrained Baseline"),
        ("pix_fmt", "yuv420p"),
        ("color_space", "bt709"),
        ("nb_read_frames", "24"),
        ("duration", "0.800000"),
        ("avg_frame_rate", "30/1"),
    ] {
        assert_eq!(stream[key], value, "{key}");
    }
    assert!(stream["width"] == 1280 && stream["height"] == 720);

    let (video, frames, size) = (decode(&folder, "clip.mp4"), decode(&folder, "frames/frame-%05d.png"), 3 * 1280 * 720);
    assert_eq!([video.len(), frames.len()], [24 * size; 2]);
    let worst = -max_of(video.chunks(size).zip(frames.chunks(size)).map(|(a, b)| -psnr(a, b)));
    println!("the worst frame of the MP4 has a PSNR of {worst:.1} dB");
    assert!(worst >= 35.0);
    assert!(frames.chunks(size).zip(frames.chunks(size).skip(1)).all(|(a, b)| a != b), "a frame is repeated");
    // The three axes, and the first controller. BT.601 in place of BT.709 would move each by 10 or more.
    for colour in [[0xf5, 0x64, 0x58], [0x61, 0xe0, 0x8d], [0x62, 0xa0, 0xf7], [0xff, 0xb3, 0x47]] {
        assert!(
            count_near(&frames[..size], colour, 0) > 100 && count_near(&video[..size], colour, 5) > 30,
            "{colour:?}"
        );
    }
}

#[test]
fn a_frame_is_the_picture_at_its_scene_time_and_the_same_on_any_number_of_cores() {
    let folder = tempdir().unwrap();
    let clip = format!("nadir {SMALL} --layout lab --from 1000 --to 1500 --speed 1000");
    record(&folder, &format!("{clip} -o frames/"));
    record(&folder, &format!("nadir {SMALL} --layout lab --speed 1000 --at 1300 -o still.png"));
    assert_eq!(names(&folder.path().join("frames")).len(), 5);
    assert!(decode(&folder, "still.png") == decode(&folder, "frames/frame-00003.png"));

    let [one, three] = ["1", "3"].map(|cores| {
        let call = format!("record {clip} -o on-{cores}.mp4");
        let output = CliOutput::of(slewlab(folder.path()).env("RAYON_NUM_THREADS", cores).args(call.split(' ')));
        assert_eq!(output.exit_code, Some(0), "{output:?}");
        fs::read(folder.path().join(format!("on-{cores}.mp4"))).unwrap()
    });
    assert!(one == three);
}

#[test]
fn a_gif_keeps_its_length_and_its_look() {
    let (folder, clip) = (tempdir().unwrap(), "eigenaxis --size 481x271 --to 3 --speed 3");
    record(&folder, &format!("{clip} -o clip.gif"));
    record(&folder, &format!("{clip} -o frames"));
    let stream = probe(&folder, "clip.gif");
    assert!(stream["nb_read_frames"] == "30" && stream["duration"] == "1.000000" && stream["width"] == 481, "{stream}");
    assert!(psnr(&decode(&folder, "clip.gif"), &decode(&folder, "frames/frame-%05d.png")) > 33.0);
}

#[test]
fn any_size_and_usual_frame_rate_is_recorded_and_an_odd_side_is_made_even() {
    let folder = tempdir().unwrap();
    for (options, width, height, frames) in [
        ("--size 641x361 --fps 29.97 --to 1", 640, 360, "6"),
        ("--size 64x64 --fps 60 --to 1 --layout lab", 64, 64, "12"),
        ("--size 64x1000 --fps 24 --to 1", 64, 1000, "5"),
        ("--size 2000x64 --fps 25 --to 1 --layout view", 2000, 64, "5"),
        ("--size 3840x2160 --to 0.35", 3840, 2160, "2"),
    ] {
        let message = record(&folder, &format!("flip --speed 5 {options} -o clip.mp4"));
        let stream = probe(&folder, "clip.mp4");
        assert!(
            stream["width"] == width && stream["height"] == height && stream["nb_read_frames"] == frames,
            "{stream}"
        );
        assert_eq!(message.contains("even sides"), width == 640);
    }
}

#[test]
fn every_built_in_scene_has_a_spacecraft_in_its_first_frame() {
    let folder = tempdir().unwrap();
    for name in built_in_names() {
        // With every overlay off, only the spacecraft itself can differ between two models.
        let is_cubesat = run_cli(folder.path(), &["show", &name]).stdout.contains("\"cubesat\"");
        let swap = format!(" --set spacecraft.model={}", if is_cubesat { "block" } else { "cubesat" });
        let [own, other] = ["", &swap].map(|change| {
            record(
                &folder,
                &format!("{name} --size 480x270 --layout view --set view.show=[] --at 0 -o first.png{change}"),
            );
            decode(&folder, "first.png")
        });
        let is_lit = |(own, other): &(&[u8], &[u8])| own != other && own.iter().any(|part| *part > 60);
        let spacecraft = own.chunks(3).zip(other.chunks(3)).filter(is_lit).count();
        assert!(spacecraft > 300, "{name} has {spacecraft} pixels of spacecraft");
    }
}

/// A level limits the macroblocks a second: 108,000 for 3.1, 216,000 for 3.2 and 522,240 for 4.2. 720p has 3600.
#[test]
fn an_mp4s_level_allows_its_frame_rate() {
    let folder = tempdir().unwrap();
    for (fps, level) in [(30, 31), (60, 32), (120, 42)] {
        record(&folder, &format!("flip --layout view --fps {fps} --speed 1 --to 0.03 -o clip.mp4"));
        assert_eq!(probe(&folder, "clip.mp4")["level"], level, "{fps}");
    }
}

#[test]
fn keyframes_the_turntable_captions_and_events_are_in_the_clip() {
    let folder = tempdir().unwrap();
    let still = |changes: &str| {
        record(&folder, &format!("flip {SMALL} --layout view --at 30 -o still.png{changes}"));
        decode(&folder, "still.png")
    };
    let (plain, turned) = (still(""), still(" --set view.azimuth=125deg"));
    assert!(psnr(&plain, &turned) < 30.0);
    assert!(psnr(&still(" --set clip.turntable=180deg"), &turned) > 60.0);
    assert!(psnr(&still(" --set clip.keyframe=[{at=20,azimuth='100deg'},{at=40,azimuth='150deg'}]"), &turned) > 60.0);
    assert!(still(" --set clip.caption=[{from=29,text='Here'}]") != plain);
    assert!(still(" --set clip.caption=[{from=10,to=29,text='Gone'}]") == plain);
    assert!(still(" --set event=[{at=10,kick=[1,0,0]}]") != plain);
}

#[test]
fn a_plot_is_exported_as_svg_and_png_and_names_stay_text() {
    let folder = tempdir().unwrap();
    record(&folder, "retriever --plot log_error -o error.svg --set controller.rls.title=<b>A&B");
    let svg = fs::read_to_string(folder.path().join("error.svg")).unwrap();
    for part in
        [">Time (s)<", ">Attitude error (deg)<", ">&lt;b&gt;A&amp;B<", ">Sliding mode, fixed Ĵ<", "stroke-dasharray"]
    {
        assert!(svg.contains(part), "{part}");
    }
    record(&folder, "retriever --plot error -o error.png");
    let picture = decode(&folder, "error.png");
    assert_eq!(picture.len(), 3 * 1920 * 1200);
    assert!(count_near(&picture, [255; 3], 0) > 1_800_000 && count_near(&picture, [0xa1, 0x5e, 0x12], 0) > 3000);
}

#[test]
fn an_invalid_invocation_names_its_cause_and_leaves_nothing_behind() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("file"), "mine").unwrap();
    for (options, words) in [
        ("-o missing/clip.mp4", &["cannot write missing/clip.mp4"][..]),
        ("-o file", &["is not a folder"]),
        ("-o clip.avi", &[".avi", ".mp4"]),
        ("-o clip.svg", &["--plot"]),
        ("-o clip.mp4 --size 8000x8000", &["--size 8000x8000", "3840x2160"]),
        ("-o clip.mp4 --size big", &["1920x1080"]),
        ("-o clip.mp4 --fps 0", &["--fps 0", "between 1 and 240"]),
        ("-o clip.gif --fps 60", &["at most 50"]),
        ("-o clip.mp4 --speed nan", &["finite"]),
        ("-o clip.mp4 --speed 1e-9", &["raise the speed"]),
        ("-o clip.mp4 --from 50 --to 20", &["before it ends"]),
        ("-o clip.png --at 1_orbit", &["after the run ends"]),
        ("-o clip.mp4 --at 5", &["--at is for one .png"]),
        ("-o clip.mp4 --controller pd", &["`rls`"]),
        ("-o plot.svg --plot eror", &["`error`"]),
        ("-o plot.svg --plot payload", &["nothing to show"]),
    ] {
        try_record(folder.path(), &format!("retriever {options}")).assert_refused(words);
    }
    assert_eq!(names(folder.path()), ["file"]);
}

#[test]
fn a_shorter_clip_replaces_the_frames_of_a_longer_one_and_nothing_else() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("notes.png"), "mine").unwrap();
    record(&folder, &format!("flip {SMALL} --to 1 -o ."));
    record(&folder, &format!("flip {SMALL} --to 0.4 -o ."));
    assert_eq!(names(folder.path()), ["frame-00000.png", "frame-00001.png", "notes.png"]);
}

#[cfg(unix)]
mod failures {
    use std::process::Stdio;

    use super::*;

    const OUTPUTS: [(&str, &str); 3] = [("old.mp4", "old.mp4"), ("old.gif", "old.gif"), (".", "frame-00000.png")];

    fn with_old_file(name: &str, fail: impl FnOnce(&Path)) {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join(name), "yesterday's clip").unwrap();
        fail(folder.path());
        assert_eq!(names(folder.path()), [name]);
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), "yesterday's clip");
    }

    /// A limit on the size of files fails a write as a full disk does.
    #[test]
    fn a_write_that_fails_leaves_the_old_file_whole() {
        for (destination, old) in OUTPUTS {
            with_old_file(old, |folder| {
                let script =
                    format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" record flip {SMALL} --to 1 -o {destination}");
                CliOutput::of(Command::new("sh").current_dir(folder).args([
                    "-c",
                    &script,
                    env!("CARGO_BIN_EXE_slewlab"),
                ]))
                .assert_refused(&[&format!("cannot write {destination}"), "File too large"]);
            });
        }
    }

    #[test]
    fn ctrl_c_leaves_the_old_file_whole() {
        for (destination, old) in OUTPUTS {
            with_old_file(old, |folder| {
                let mut command = slewlab(folder);
                command
                    .args(["record", "flip", "--size", "320x180", "--speed", "0.02", "-o", destination])
                    .stderr(Stdio::piped());
                let mut child = command.spawn().unwrap();
                while names(folder).len() < 2 && child.try_wait().unwrap().is_none() {
                    std::thread::sleep(std::time::Duration::from_millis(20));
                }
                CliOutput::of(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]));
                let end = child.wait_with_output().unwrap();
                assert_eq!((end.status.code(), &*end.stderr), (Some(130), &b"Cancelled. No file was changed.\n"[..]));
            });
        }
    }
}

/// Records with Bevy on any available adapter, with no display.
#[track_caller]
fn record_with_bevy(folder: &TempDir, backend: &str, options: &str) {
    let mut command = slewlab(folder.path());
    let output = CliOutput::of(
        command.env("WGPU_BACKEND", backend).args(["record", "--renderer", "bevy"]).args(options.split(' ')),
    );
    assert!(output.exit_code == Some(0) && output.stdout.contains("drawn by Bevy"), "{}", output.stderr);
}

#[test]
fn a_bevy_clip_has_every_frame_and_each_is_of_its_own_time() {
    let (folder, scene) = (tempdir().unwrap(), format!("retriever --layout view {SMALL}"));
    record_with_bevy(&folder, "vulkan", &format!("{scene} --from 2 --to 22 --speed 10 -o clip.mp4"));
    record_with_bevy(&folder, "vulkan", &format!("{scene} --from 2 --to 22 --speed 10 -o frames"));
    assert_eq!(probe(&folder, "clip.mp4")["nb_read_frames"], "20");
    // The rows of the 3D view, without the title and the legend.
    let view = |frame: &[u8]| frame[3 * 480 * 40..3 * 480 * 230].to_vec();
    let views = |file| decode(&folder, file).chunks(3 * 480 * 270).map(view).collect::<Vec<_>>();
    let (frames, encoded) = (views("frames/frame-%05d.png"), views("clip.mp4"));
    assert_eq!(frames.len(), 20);
    for (index, frame) in encoded.iter().enumerate() {
        let closest = (0..20).max_by(|a, b| psnr(frame, &frames[*a]).total_cmp(&psnr(frame, &frames[*b])));
        assert_eq!(closest, Some(index));
        assert!(count_near(&frames[index], [0x61, 0xe0, 0x8d], 30) > 10, "frame {index} has no y axis");
    }
    for index in [0, 1, 19] {
        record_with_bevy(&folder, "vulkan", &format!("{scene} --at {} -o still.png", 2 + index));
        assert!(views("still.png")[0] == frames[index], "frame {index} is not the picture of its time");
    }
}

#[test]
fn opengl_draws_what_vulkan_does() {
    let folder = tempdir().unwrap();
    let [vulkan, opengl] = ["vulkan", "gl"].map(|backend| {
        record_with_bevy(
            &folder,
            backend,
            &format!("retriever --layout view {SMALL} --at 14 --set view.zoom=2 -o still.png"),
        );
        decode(&folder, "still.png")
    });
    assert!(psnr(&vulkan, &opengl) > 35.0, "{}", psnr(&vulkan, &opengl));
}

#[test]
fn with_no_driver_the_cpu_records_unless_bevy_is_asked_for() {
    let folder = tempdir().unwrap();
    assert!(record(&folder, &format!("flip {SMALL} -o a.png")).contains("drawn on the CPU"));
    try_record(folder.path(), "flip --renderer bevy -o b.mp4").assert_refused(&["no graphics adapter", "cpu"]);
    try_record(folder.path(), "flip --renderer gpu -o b.mp4").assert_refused(&["--renderer gpu", "cannot be"]);
    assert_eq!(names(folder.path()), ["a.png"]);
}

#[test]
fn the_clip_of_a_study_shows_its_cloud() {
    let folder = tempdir().unwrap();
    let [alone, in_cloud] = ["none", "monte-carlo"].map(|card| {
        record(&folder, &format!("robustness --layout view --at 1 --set view.card={card} -o still.png"));
        count_near(&decode(&folder, "still.png"), [0xff, 0xb3, 0x47], 45)
    });
    // A hundred dots face the camera, each of more than ten pixels.
    assert!(in_cloud > alone + 700, "{in_cloud} against {alone}");
}
