//! Frames a second, what encoding adds to drawing, and peak memory: `cargo bench --profile dev --bench recording`.
//! Add `-- speed`, `-- film` or `-- memory` for one part. Memory is read from /proc, so it is given on Linux only.

mod measure;

use std::path::Path;

use measure::{Cost, is_wanted, spread};

/// The middle of the slew, where there is most motion.
const PART: [&str; 4] = ["--from", "5", "--to", "20"];
const FRAMES: f64 = 150.0;
/// Runs with and without encoding are interleaved, since a shared machine's speed drifts.
const PAIRS: usize = 9;

fn record(options: &[&str]) -> Cost {
    measure::slewlab(&[&["record", "retriever", "--renderer", "cpu"], options].concat())
}

/// The same frames as [`PART`], as a film's shot.
const SHOT: &str = "[[shot]]\nscene = 'retriever'\nfrom = 5\nto = 20\nlength = 5\n";
const SWEEP: &str = "sweep = { key = 'controller.rls.alpha', from = 0.1, to = 0.5 }\n";

fn record_film(text: &str, folder: &Path) -> Cost {
    let [film, video] = ["film.toml", "film.mp4"].map(|name| folder.join(name).display().to_string());
    std::fs::write(&film, text).expect("the folder is new");
    measure::slewlab(&["record", &film, "--renderer", "cpu", "-o", &video])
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
    if is_wanted("film") {
        let film = |text: &str| record_film(text, folder.path()).seconds;
        let clip = || record(&[&PART[..], &["-o", &path]].concat()).seconds;
        let times = [(); PAIRS].map(|()| [clip(), film(SHOT), film(&format!("{SHOT}{SWEEP}"))]);
        let [shot, sweep] = [1, 2].map(|kind| spread(times.iter().map(|each| each[kind] / each[0])));
        println!("time, as a multiple of the clip's: a shot {shot:.2?}, a sweep {sweep:.2?}");
    }
    for pairs in [1, 10].into_iter().filter(|_| is_wanted("memory")) {
        let peak = record_film(&format!("{SHOT}{SHOT}{SWEEP}").repeat(pairs), folder.path()).peak_megabytes;
        println!("a film of {} s, half of it sweeps: {peak:.0} MB at the peak", 10 * pairs);
    }
    for speed in ["3", "0.3"].into_iter().filter(|_| is_wanted("memory")) {
        let peak = record(&["--speed", speed, "-o", &path]).peak_megabytes;
        let file = std::fs::metadata(&path)?.len() as f64 / 1e6;
        println!("the whole run at a speed of {speed}: {peak:.0} MB at the peak, for a file of {file:.1} MB");
    }
    Ok(())
}
