//! Frames a second, what encoding adds to drawing, and peak memory: `cargo bench --profile dev --bench recording`.
//! Memory is read from /proc, so it is given on Linux only.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const FRAMES: f64 = 800.0;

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

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("clip.mp4").display().to_string();
    let megabytes = || std::fs::metadata(&path).map(|file| file.len() as f64 / 1e6);
    for size in ["1280x720", "1920x1080"] {
        let (drawn, encoded) = (record(&["--size", size, "--dry-run"]), record(&["--size", size, "-o", &path]));
        println!(
            "{size}: {:.1} frames/s drawn, {:.1} encoded too, which adds {:.0} %; {:.0} MB at the peak, for a file of {:.1} MB",
            FRAMES / drawn.seconds,
            FRAMES / encoded.seconds,
            100.0 * (encoded.seconds / drawn.seconds - 1.0),
            encoded.peak_megabytes,
            megabytes()?
        );
    }
    let long = record(&["--speed", "0.3", "-o", &path]);
    println!(
        "1280x720, ten times as long: {:.0} MB at the peak, for a file of {:.1} MB",
        long.peak_megabytes,
        megabytes()?
    );
    Ok(())
}
