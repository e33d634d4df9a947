//! Seeded property tests of every reader.

use std::path::Path;

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::*;
use crate::attitude::{Rotation, Vector};
use crate::attitude_files::{AttitudeRecord, Epoch, FileFrame};

#[rustfmt::skip]
const FRAGMENTS: [&str; 24] = [
    "", "\n", " ", "\t", ",", ";", "\"", "'", "#", "=", "[", "{", ":", "-", ".", "0", "60", "e308", "e-320", "nan", "é", "°", "\u{feff}",
    "99999999999999999999",
];

/// One of the project's own files, with a few fragments inserted, deleted or repeated.
fn corrupted(folder: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let files = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut texts: Vec<_> = files.map(|file| std::fs::read(file.unwrap().path()).unwrap()).collect();
    texts.sort();
    let edit = (any::<Index>(), 0..12_usize, prop::option::weighted(0.8, prop::sample::select(&FRAGMENTS[..])));
    (prop::sample::select(texts), prop::collection::vec(edit, 1..4)).prop_map(|(mut bytes, edits)| {
        for (position, length, fragment) in edits {
            let start = position.index(bytes.len());
            let end = bytes.len().min(start + length);
            let fragment =
                fragment.map_or_else(|| bytes[start..end].repeat(3), |fragment| fragment.as_bytes().to_vec());
            bytes.splice(start..end, fragment);
        }
        bytes
    })
}

fn any_ephemeris() -> impl Strategy<Value = AttitudeEphemeris> {
    let vector = || prop::array::uniform3(-3.0..3.0).prop_map(Vector::from);
    let segments = prop::collection::vec(prop::collection::vec((1e-6..1e4, vector(), vector()), 1..8), 1..4);
    // The first epoch is seconds before a leap second.
    let epochs =
        prop::sample::select(&["2016-12-31T23:59:57.25", "1969-07-20T20:17:40", "2000-060T00:00:00.000000001"][..]);
    let frames = prop::sample::select(&["EME2000", "ICRF", "LVLH", "RSW", "ITRF"][..]);
    (segments, 1.0..1e3, any::<bool>(), epochs, frames).prop_map(|(segments, mut time, has_rates, epoch, frame)| {
        let mut attitude = Rotation::identity();
        let mut record = |(step, rotation_vector, rate): (f64, Vector, Vector)| {
            time += step;
            attitude *= Rotation::from_scaled_axis(0.5 * rotation_vector);
            AttitudeRecord { time, attitude, rate: has_rates.then_some(rate) }
        };
        let segments =
            segments.into_iter().map(|rows| rows.into_iter().map(&mut record).collect::<Vec<_>>().into()).collect();
        let epoch = Epoch::parse(epoch).ok();
        let frame = Some(FileFrame::from_ccsds(frame));
        AttitudeEphemeris { name: Some("Probe 2".to_owned()), epoch, frame, segments, ..AttitudeEphemeris::default() }
    })
}

fn to_text(ephemeris: &AttitudeEphemeris, format: Format) -> String {
    let mut bytes = Vec::new();
    ephemeris.write(format, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn every_format_round_trips(ephemeris in any_ephemeris(), format in prop::sample::select(Format::ALL)) {
        let reread = AttitudeEphemeris::parse(&to_text(&ephemeris, format), &ImportOptions::default()).unwrap();
        let lengths = |file: &AttitudeEphemeris| file.segments.iter().map(|segment| segment.rows.len()).collect::<Vec<_>>();
        prop_assert_eq!(lengths(&reread), lengths(&ephemeris));
        for (new, old) in reread.records().zip(ephemeris.records()) {
            // An AEM has at most 16 digits: half a unit in the last is 5e-17 of a component, and 5e-14 of 170°/s.
            let is_rounded = matches!(format, Format::Aem | Format::Aem1);
            let (attitude_tolerance, rate_tolerance) =
                if is_rounded { (5e-17 + f64::EPSILON / 2.0, 5e-14f64.to_radians()) } else { (0.0, 0.0) };
            prop_assert_eq!(new.time, old.time);
            prop_assert!((new.attitude.coords - old.attitude.coords).amax() <= attitude_tolerance);
            prop_assert_eq!(new.rate.is_some(), old.rate.is_some() && format != Format::Aem1);
            // Converting to degrees and back may change the last bit.
            prop_assert!(new.rate.zip(old.rate).is_none_or(|(new, old)| (new - old).amax() < rate_tolerance + 1e-15));
        }
        if format != Format::Csv {
            prop_assert_eq!((reread.name, reread.epoch, reread.frame), (ephemeris.name, ephemeris.epoch, ephemeris.frame));
        }
    }

    #[test]
    fn a_name_adds_no_line_and_no_keyword(
        ephemeris in any_ephemeris(),
        name in "(\\PC|\n|\t|META_STOP|DATA_START|END Attitude){0,300}",
    ) {
        for format in [Format::Aem, Format::Stk] {
            let plain = to_text(&ephemeris, format);
            let named = to_text(&AttitudeEphemeris { name: Some(name.clone()), ..ephemeris.clone() }, format);
            prop_assert!(named.is_ascii() && !named.contains('\t') && named.lines().all(|line| line.len() <= 254));
            for mark in ["\n", "=", "META_STOP", "DATA_START", "\nEND"] {
                prop_assert_eq!(named.matches(mark).count(), plain.matches(mark).count());
            }
        }
    }

    #[test]
    fn a_corrupted_lesson_parses_or_is_rejected(bytes in corrupted("assets/lessons")) {
        lesson(&bytes);
    }

    #[test]
    fn a_corrupted_film_parses_or_is_rejected(bytes in corrupted("assets/films")) {
        film(&bytes);
    }

    #[test]
    fn a_corrupted_script_runs_or_is_rejected(bytes in corrupted("assets/laws")) {
        script(&bytes);
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn a_corrupted_attitude_file_parses_or_is_rejected(bytes in corrupted("tests/attitudes")) {
        attitude_file(&bytes);
    }

    #[test]
    fn a_corrupted_scene_runs_or_is_rejected(bytes in corrupted("scenes")) {
        scene(&bytes);
    }
}

#[test]
fn times_that_look_like_another_unit_read_back_as_seconds() {
    for [first, second] in [[5e13, 6e13], [45720.5, 45720.5001]] {
        attitude_file(format!("time (s),qx,qy,qz,qw\n{first},0,0,0,1\n{second},0,0,1,0\n").as_bytes());
    }
}
