//! Parses attitudes, which always name their convention. Messages continue a sentence that starts with the key.

use nalgebra::Quaternion;
use toml_edit::Item;

use super::error::{Diagnostic, spelling_hint};
use super::numbers::NumberReader;
use crate::attitude::{EulerSequence, Rotation, Vector, from_dcm, from_mrp, from_rounded_quaternion};
use crate::quantity::Unit;

pub const CONVENTIONS: [&str; 6] = ["xyzw", "wxyz", "mrp", "axis", "dcm", "euler"];

pub fn read(item: &Item) -> Result<Rotation, Diagnostic> {
    let Some(table) = item.as_table_like() else { return Err(missing_convention(item)) };
    let unitless = NumberReader::new(Unit::NONE, None);
    let named: Vec<_> = table.iter().filter(|(key, _)| CONVENTIONS.contains(key)).collect();
    let [(convention, value)] = named[..] else {
        if named.is_empty() {
            check_keys(item, &[&CONVENTIONS[..], &["angle"]].concat())?;
        }
        return Err(Diagnostic::new("must name exactly one convention").help(spelling_hint("", &CONVENTIONS)));
    };
    check_keys(item, &if convention == "axis" { vec!["axis", "angle", "unit"] } else { vec![convention] })?;
    let normalized = |q| from_rounded_quaternion(q).map_err(Diagnostic::new);
    match convention {
        "xyzw" => unitless.list(value).and_then(|[x, y, z, w]| normalized(Quaternion::new(w, x, y, z))),
        "wxyz" => unitless.list(value).and_then(|[w, x, y, z]| normalized(Quaternion::new(w, x, y, z))),
        "mrp" => Ok(from_mrp(&unitless.vector(value)?)),
        "axis" => {
            let axis = unitless
                .vector(value)?
                .try_normalize(0.0)
                .ok_or_else(|| Diagnostic::new("has an axis of zero length"))?;
            let angle = table.get("angle").ok_or_else(|| Diagnostic::new("has an `axis` but no `angle`"))?;
            Ok(Rotation::from_scaled_axis(axis * NumberReader::new(Unit::ANGLE, None).in_unit_of(item)?.number(angle)?))
        }
        "dcm" => from_dcm(&unitless.matrix(value)?).map_err(Diagnostic::new),
        _ => from_euler(value),
    }
}

/// The error for an attitude that does not name its convention.
fn missing_convention(item: &Item) -> Diagnostic {
    let help = match item.as_array().filter(|list| list.len() == 4) {
        Some(list) => {
            let list = list.to_string();
            format!("write {{ xyzw = {0} }} if the scalar is last, or {{ wxyz = {0} }} if it is first", list.trim())
        }
        None => format!("write {{ xyzw = [0, 0, 0, 1] }}, or another of `{}`", CONVENTIONS.join("`, `")),
    };
    Diagnostic::new("must name its convention").help(help)
}

fn check_keys(item: &Item, known: &[&str]) -> Result<(), Diagnostic> {
    match item.as_table_like().and_then(|table| table.iter().find(|(key, _)| !known.contains(key))) {
        Some((key, _)) => Err(Diagnostic::new(format!("has the unknown key `{key}`")).help(spelling_hint(key, known))),
        None => Ok(()),
    }
}

/// An Euler sequence, as text or as a number of three digits.
pub fn sequence(item: &Item) -> Option<EulerSequence> {
    EulerSequence::parse(&item.as_str().map(str::to_owned).or(item.as_integer().map(|digits| digits.to_string()))?)
}

fn from_euler(item: &Item) -> Result<Rotation, Diagnostic> {
    const NAMED: [&str; 3] = ["roll", "pitch", "yaw"];
    check_keys(item, &["sequence", "unit", "angles", "roll", "pitch", "yaw"])?;
    let sequence = item.get("sequence").and_then(sequence).ok_or_else(|| {
        Diagnostic::new("needs a `sequence` of three axes, with no axis twice in a row")
            .help("write { euler = { sequence = \"321\", yaw = 30, pitch = 0, roll = 10, unit = \"deg\" } }")
    })?;
    let angle = NumberReader::new(Unit::ANGLE, None).in_unit_of(item)?;
    match item.get("angles") {
        Some(_) if NAMED.iter().any(|name| item.get(name).is_some()) => {
            Err(Diagnostic::new("takes `angles`, or `roll`, `pitch` and `yaw`, but not both"))
        }
        Some(angles) => Ok(sequence.rotation(&angle.vector(angles)?)),
        None if sequence.is_symmetric() => Err(Diagnostic::new("has a sequence that rotates about one axis twice")
            .help("give `angles = […]`, in the order of the rotations")),
        None => {
            let [roll, pitch, yaw] = NAMED.map(|name| item.get(name).map_or(Ok(0.0), |value| angle.number(value)));
            Ok(sequence.rotation_from_roll_pitch_yaw(&Vector::new(roll?, pitch?, yaw?)))
        }
    }
}

/// Whether an attitude has an angle over 2π that is written without a unit.
pub fn looks_like_degrees(item: &Item) -> bool {
    let angles = item.get("euler").unwrap_or(item);
    let named = ["angle", "roll", "pitch", "yaw"].into_iter().filter_map(|key| angles.get(key));
    let listed = angles.get("angles").into_iter().flat_map(super::key::entries);
    let mut bare =
        named.chain(listed).filter_map(|angle| angle.as_float().or(angle.as_integer().map(|integer| integer as f64)));
    angles.get("unit").is_none() && bare.any(|angle| angle.abs() > 1.01 * std::f64::consts::TAU)
}
