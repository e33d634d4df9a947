//! Links, which are fixed for good. Those here are made apart from Slewlab, as `docs/hosting.md` says.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::Compression;
use flate2::write::DeflateEncoder;
use slewlab::Scene;

use crate::support::{ask, column};

/// By Python's zlib: a craft that coasts at 0.1 rad/s for 10 s.
const COASTING: &str = "HY2xCsNADEP3-wpxcwgNnbv2J0oGc3HBcLGL49Ih5J_6Dfmy3hU0SDwhhURl3JDvbisIW5WFB1zPb04hK4_L2ynEtHWmS9peVLg4PaPlHaLsIfRnA1qxTz2a7RqnGUcqpuFWK3tHOyp9-p2acsYxpx8";

fn link_to(text: &[u8]) -> String {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(text).unwrap();
    format!("https://example.org/lab/#text={}", URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()))
}

fn refusal(link: &str) -> String {
    Scene::open(link).err().map(|error| error.to_string()).expect("it is refused")
}

#[test]
fn a_link_holds_a_scene_however_mail_has_treated_it() {
    let (start, end) = COASTING.split_at(40);
    for link in [
        format!("https://example.org/a/index.html?course=1#text={COASTING}"),
        format!("#present&text={COASTING}&embed&utm_source=mail"),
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
    assert!(refusal("#scene=retreiver").contains("retriever"));
}

#[test]
fn a_link_that_is_cut_anywhere_says_so() {
    for length in 0..COASTING.len() - 2 {
        assert!(refusal(&format!("#text={}", &COASTING[..length])).contains("cut short"), "{length}");
    }
}

#[test]
fn a_link_that_is_too_large_or_holds_a_bad_scene_says_so() {
    assert!(refusal(&link_to(&vec![b' '; 8 << 20])).contains("too large"));
    assert!(refusal(&format!("#text={}", "A".repeat(300 << 10))).contains("too large"));
    assert!(
        refusal(&link_to(b"spacecraft.inertia = 10\nspacecraft.inertya = 3\ncontroller = [{ law = 'pd' }]"))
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
        ask(folder.path(), &["run", &link_to(text.as_bytes())]).assert_refused(&["mine.rhai"]);
    }
}
