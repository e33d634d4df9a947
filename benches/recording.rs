//! Frames a second, what encoding adds to drawing, and peak memory: `cargo bench --profile dev --bench recording`.
//! Add `-- speed` or `-- memory` for one part. Memory is read from /proc, so it is given on Linux only.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

/// The middle of the slew, when most is moving.
const PART: [&str; 4] = ["--from", "5", "--to", "20"];
const FRAMES: f64 = 150.0;
/// Runs with and without encoding take turns, since a shared machine's speed drifts.
const PAIRS: usize = 9;

struct Cost {
    seconds: f64,
    peak_megabytes: f64,
}

fn record(options: &[&str]) -> Cost {
    let (started, mut peak_megabytes) = (Instant::now(), f64::NAN);
    let mut command = Command::new(env!("CARGO_BIN_EXE_slewlab"));
    let mut child =
        command.args(["record", "retriever"]).args(options).stdout(Stdio::null()).spawn().expect("it is built");
    while child.try_wait().is_ok_and(|end| end.is_none()) {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse().ok());
        peak_megabytes = peak.map_or(peak_megabytes, |kilobytes: f64| kilobytes * 1.024e-3);
        std::thread::sleep(Duration::from_millis(10));
    }
    assert!(child.wait().is_ok_and(|end| end.success()));
    Cost { seconds: started.elapsed().as_secs_f64(), peak_megabytes }
}

/// The least, the median and the greatest.
fn spread(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<_> = values.collect();
    values.sort_by(f64::total_cmp);
    [0, values.len() / 2, values.len() - 1].map(|at| values[at])
}

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("clip.mp4").display().to_string();
    let is_left_out = |other: &str| std::env::args().any(|argument| argument == other);
    for size in ["1280x720", "1920x1080"].into_iter().filter(|_| !is_left_out("memory")) {
        let seconds = |output: &[&str]| record(&[&PART, output, &["--size", size]].concat()).seconds;
        let pairs = [(); PAIRS].map(|()| [seconds(&["--dry-run"]), seconds(&["-o", &path])]);
        let rate = spread(pairs.iter().map(|[_, encoded]| FRAMES / encoded));
        let added = spread(pairs.iter().map(|[drawn, encoded]| 100.0 * (encoded / drawn - 1.0)));
        println!("{size} (least, median, greatest): {rate:.1?} frames/s, and encoding adds {added:.0?} %");
    }
    for speed in ["3", "0.3"].into_iter().filter(|_| !is_left_out("speed")) {
        let peak = record(&["--speed", speed, "-o", &path]).peak_megabytes;
        let file = std::fs::metadata(&path)?.len() as f64 / 1e6;
        println!("the whole run at a speed of {speed}: {peak:.0} MB at the peak, for a file of {file:.1} MB");
    }
    Ok(())
}
