//! Released results that were wrong. The frozen files keep the wrong value, and the tests expect the one given here.

use serde_json::Value;

pub fn corrections() -> Vec<Correction> {
    let one = |scene, field: &str, value: &str, reason| Correction {
        scene,
        field: field.into(),
        reason,
        value: value.into(),
    };
    let stopped = "The run diverges, so it has no final figures.";
    let mut all = vec![
        one(
            "cubesat",
            "/scores/controllers/0/saturated_time",
            "365",
            "The magnetorquers were not counted while they detumble. The released CSV has them at their limit for 345 s.",
        ),
        one(
            "dual-spin",
            "/scores/controllers/1/settling_time",
            "null",
            "Its nutation only passes through the cone at the last step.",
        ),
        one("station-managed", "/scores/controllers/1/final_error_deg", "null", stopped),
        one("station-managed", "/scores/controllers/1/final_rate_deg", "null", stopped),
    ];
    let whole_dipole = "B-dot's dipole lost its part along the field. The values are from a prototype in NumPy, \
        which gives the released scores when it drops that part too.";
    let detumble: serde_json::Map<_, _> = serde_json::from_str(include_str!("detumble.json")).unwrap();
    all.extend(detumble.iter().map(|(field, value)| one("detumble", field, &value.to_string(), whole_dipole)));
    all
}

/// A failing test prints the scene and the field as they are written here.
pub struct Correction {
    /// A scene, such as `detumble`, or another record, such as `linear delay` or `lesson wheels`.
    pub scene: &'static str,
    /// A JSON field, such as `/scores/controllers/0/saturated_time`, or a column, such as `/tables/pd.csv/w_x`. A
    /// larger
    /// part, such as `/tables/pd.csv`, is replaced whole. For a lesson, it is the passage that is replaced.
    pub field: String,
    /// Why the released value was wrong, and the independent source of the corrected one.
    pub reason: &'static str,
    /// JSON; a column is an array with a value for each frozen row. For a lesson, it is the corrected passage.
    pub value: String,
}

impl Correction {
    /// Panics unless the correction changes something that the record has.
    pub fn apply(&self, record: &mut Value) {
        let Self { scene, field, reason, value } = self;
        assert!(!reason.is_empty(), "the correction of {scene}, {field} has no reason");
        let released = record.clone();
        if let Value::String(lesson) = record {
            *lesson = lesson.replace(field, value);
        } else if let Some(part) = record.pointer_mut(field) {
            *part = serde_json::from_str(value).unwrap();
        }
        assert!(*record != released, "the correction of {scene}, {field} changes nothing");
    }
}

#[test]
fn a_correction_replaces_only_what_it_names() {
    let mut run = serde_json::json!({ "status": 0, "tables": { "pd.csv": { "t": [0, 1], "w_x": [2, 3] } } });
    Correction { scene: "example", field: "/tables/pd.csv/w_x".into(), reason: "A test.", value: "[2, 4]".into() }
        .apply(&mut run);
    assert_eq!(run, serde_json::json!({ "status": 0, "tables": { "pd.csv": { "t": [0, 1], "w_x": [2, 4] } } }));
    let mut lesson = Value::from("It takes 5 s.");
    Correction { scene: "lesson example", field: "5 s".into(), reason: "A test.", value: "6 s".into() }
        .apply(&mut lesson);
    assert_eq!(lesson, "It takes 6 s.");
}

#[test]
#[should_panic = "changes nothing"]
fn a_correction_of_a_field_that_was_not_frozen_is_refused() {
    Correction { scene: "example", field: "/state".into(), reason: "A test.", value: "1".into() }
        .apply(&mut serde_json::json!({ "status": 0 }));
}
