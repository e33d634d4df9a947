//! The course that is embedded in the binary.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::{Lesson, read};
use crate::host;
use crate::scene::SceneError;

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub struct BuiltInLesson {
    /// The part of the course that the lesson is in.
    pub unit: &'static str,
    /// The number in the lesson's name, such as `lesson-1`. It never changes, wherever the lesson stands in the course.
    pub number: usize,
    id: &'static str,
    text: &'static str,
}

macro_rules! lessons {
    ($($unit:literal: $($number:literal $id:literal),+;)+) => {
        &[$($(BuiltInLesson { unit: $unit, number: $number, id: $id, text: include_str!(concat!("../../assets/lessons/", $id, ".md")) }),+),+]
    };
}

pub const ALL: &[BuiltInLesson] = lessons! {
    "1. Kinematics": 1 "quaternions", 13 "euler-angles";
    "2. Free motion and spin": 2 "tumbling", 14 "energy-sink", 15 "dual-spin";
    "3. Disturbance torques": 16 "libration", 17 "torques";
    "4. Feedback": 3 "pd", 4 "wrong-model";
    "5. Actuators": 18 "wheels", 19 "cmgs", 20 "thrusters";
    "6. Attitude determination": 21 "determination", 22 "filtering";
    "7. Linear design": 23 "margins", 24 "flexibility";
    "8. Robust and adaptive control": 5 "sliding", 6 "adaptation", 7 "tracking", 8 "offset";
    "9. Three more papers": 9 "bounds", 10 "station", 11 "two-sphere";
    "10. On your own": 12 "own-law", 25 "capstone";
};

impl BuiltInLesson {
    /// Parses the lesson.
    pub fn read(&self) -> Result<Lesson, SceneError> {
        read::lesson(self.id.to_owned(), format!("{}.md", self.id), self.text, Path::new(""))
    }
}

/// Finds a built-in lesson by a name such as `lesson-1`. Returns `None` if a file has that name.
pub fn find(name: &Path) -> Option<&'static BuiltInLesson> {
    let number: usize = name.to_str()?.to_lowercase().strip_prefix("lesson-")?.parse().ok()?;
    ALL.iter().find(|lesson| lesson.number == number).filter(|_| !host::is_file(name))
}

/// The name of a built-in lesson, such as "lesson-3".
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn name_of(lesson: &Lesson) -> Option<String> {
    ALL.iter().find(|embedded| embedded.id == lesson.id).map(|embedded| format!("lesson-{}", embedded.number))
}

/// Every built-in lesson, parsed on first use.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn course() -> &'static [Arc<Lesson>] {
    static COURSE: LazyLock<Vec<Arc<Lesson>>> =
        LazyLock::new(|| ALL.iter().flat_map(BuiltInLesson::read).map(Arc::new).collect());
    &COURSE
}
