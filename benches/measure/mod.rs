//! What the benchmarks share. Memory and CPU time are read from /proc, so they are given on Linux only.
#![allow(dead_code, reason = "each benchmark uses a part")]

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub struct Cost {
    pub seconds: f64,
    pub peak_megabytes: f64,
}

/// A process's memory use, MB. `field` is "VmHWM" for the peak, or "VmRSS" for the current size.
pub fn megabytes(process: u32, field: &str) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    line.trim_matches(|c: char| !c.is_ascii_digit()).parse().ok().map(|kibibytes: f64| kibibytes * 1.024e-3)
}

/// Runs the `slewlab` command, and measures its time and peak memory.
pub fn slewlab(arguments: &[&str]) -> Cost {
    let (started, mut peak_megabytes) = (Instant::now(), f64::NAN);
    let mut command = Command::new(env!("CARGO_BIN_EXE_slewlab"));
    let mut child = command.args(arguments).stdout(Stdio::null()).spawn().expect("it is built");
    while child.try_wait().is_ok_and(|end| end.is_none()) {
        peak_megabytes = megabytes(child.id(), "VmHWM").unwrap_or(peak_megabytes);
        std::thread::sleep(Duration::from_millis(3));
    }
    assert!(child.wait().is_ok_and(|end| end.code().is_some_and(|code| code < 2)));
    Cost { seconds: started.elapsed().as_secs_f64(), peak_megabytes }
}

/// The minimum, the median and the maximum.
pub fn spread(values: impl IntoIterator<Item = f64>) -> [f64; 3] {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    [0, values.len() / 2, values.len() - 1].map(|at| values[at])
}

/// Whether to run a part of a benchmark. If no part is named after `--`, all are run.
pub fn is_wanted(part: &str) -> bool {
    let named: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    named.is_empty() || named.iter().any(|name| name == part)
}
