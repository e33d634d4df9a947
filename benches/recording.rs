//! Frames a second, what encoding adds to drawing, and peak memory: `cargo bench --profile dev --bench recording`.
//! Add `-- speed` or `-- memory` for one part. Memory is read from /proc, so it is given on Linux only.

mod measure;

use measure::{Cost, is_wanted, spread};

/// The middle of the slew, where there is most motion.
const PART: [&str; 4] = ["--from", "5", "--to", "20"];
const FRAMES: f64 = 150.0;
/// Runs with and without encoding are interleaved, since a shared machine's speed drifts.
const PAIRS: usize = 9;

fn record(options: &[&str]) -> Cost {
    measure::slewlab(&[&["record", "retriever", "--renderer", "cpu"], options].concat())
}

fn main() -> std::io::Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("clip.mp4").display().to_string();

    for size in ["1280x720", "1920x1080"].into_iter().filter(|_| is_wanted("speed")) {
        let seconds = |output: &[&str]| record(&[&PART, output, &["--size", size]].concat()).seconds;
        let pairs = [(); PAIRS].map(|()| [seconds(&["--dry-run"]), seconds(&["-o", &path])]);
        let rate = spread(pairs.iter().map(|[_, encoded]| FRAMES / encoded));
        let added = spread(pairs.iter().map(|[drawn, encoded]| 100.0 * (encoded / drawn - 1.0)));
        println!("{size} (least, median, greatest): {rate:.1?} frames/s, and encoding adds {added:.0?} %");
    }
    for speed in ["3", "0.3"].into_iter().filter(|_| is_wanted("memory")) {
        let peak = record(&["--speed", speed, "-o", &path]).peak_megabytes;
        let file = std::fs::metadata(&path)?.len() as f64 / 1e6;
        println!("the whole run at a speed of {speed}: {peak:.0} MB at the peak, for a file of {file:.1} MB");
    }
    Ok(())
}
