//! One libFuzzer target for all the readers, chosen by the environment variable `READER`. `scripts/fuzz` runs it.
#![no_main]

use std::sync::LazyLock;

use slewlab::fuzzing;

static READER: LazyLock<fn(&[u8])> = LazyLock::new(|| match std::env::var("READER").as_deref() {
    Ok("scene") => fuzzing::scene,
    Ok("lesson") => fuzzing::lesson,
    Ok("film") => fuzzing::film,
    _ => fuzzing::attitude_file,
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| READER(bytes));
