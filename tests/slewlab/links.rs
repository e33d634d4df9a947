//! Shared links, whose format is fixed. The test links are encoded without Slewlab, as `docs/hosting.md` describes.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use slewlab::Scene;

use crate::support::{column, run_cli};

/// Encoded by Python's zlib: a spacecraft that spins freely at 0.1 rad/s for 10 s.
const FREE_SPIN_LINK: &str = "HY2xCsNADEP3-wpxcwgNnbv2J0oGc3HBcLGL49Ih5J_6Dfmy3hU0SDwhhURl3JDvbisIW5WFB1zPb04hK4_L2ynEtHWmS9peVLg4PaPlHaLsIfRnA1qxTz2a7RqnGUcqpuFWK3tHOyp9-p2acsYxpx8";

pub fn link_to(text: &[u8]) -> String {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text).unwrap();
    format!("https://example.org/lab/#text={}", URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()))
}

fn open_error(link: &str) -> String {
    Scene::open(link).err().map(|error| error.to_string()).expect("it is refused")
}

#[test]
fn a_link_survives_being_rewritten_by_mail_programs() {
    let (start, end) = FREE_SPIN_LINK.split_at(40);
    for link in [
        format!("https://example.org/a/index.html?course=1#text={FREE_SPIN_LINK}"),
        format!("#present&text={FREE_SPIN_LINK}&embed&utm_source=mail"),
        format!("https://example.org/#text={start}\r\n {end}==&amp;present"),
    ] {
        let flights = Scene::open(&link).unwrap().fly();
        assert!((flights[0].score().path_deg - 1f64.to_degrees()).abs() < 1e-9, "{link}");
    }
}

#[test]
fn a_link_names_a_built_in_scene() {
    let torques = |name: &str| column(&Scene::open(name).unwrap().fly()[0], "u_x");
    assert_eq!(torques("https://example.org/#scene=retriever&present"), torques("retriever"));
    assert!(open_error("#scene=retreiver").contains("retriever"));
}

#[test]
fn a_link_that_is_truncated_anywhere_is_refused() {
    for length in 0..FREE_SPIN_LINK.len() - 2 {
        assert!(open_error(&format!("#text={}", &FREE_SPIN_LINK[..length])).contains("cut short"), "{length}");
    }
}

#[test]
fn a_link_that_is_too_large_or_holds_an_invalid_scene_is_refused() {
    assert!(open_error(&link_to(&vec![b' '; 8 << 20])).contains("too large"));
    assert!(open_error(&format!("#text={}", "A".repeat(300 << 10))).contains("too large"));
    assert!(
        open_error(&link_to(b"spacecraft.inertia = 10\nspacecraft.inertya = 3\ncontroller = [{ law = 'pd' }]"))
            .contains("inertya")
    );
}

#[test]
fn a_links_scene_reaches_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let script = folder.path().join("mine.rhai");
    std::fs::write(&script, "fn torque(m, p) { [0, 0, 0] }").unwrap();
    for path in [script.to_str().unwrap(), "mine.rhai", "../mine.rhai"] {
        let text = format!("spacecraft.inertia = 10\ncontroller = [{{ law = 'script', script = '{path}' }}]");
        run_cli(folder.path(), &["run", &link_to(text.as_bytes())]).assert_refused(&["mine.rhai"]);
    }
}
