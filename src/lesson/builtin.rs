//! The course that is embedded in the binary.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::{Lesson, read};
use crate::host;
use crate::scene::SceneError;

pub struct Embedded {
    /// The part of the course that it is in.
    pub unit: &'static str,
    id: &'static str,
    text: &'static str,
}

macro_rules! lessons {
    ($($unit:literal: $($id:literal),+;)+) => {
        &[$($(Embedded { unit: $unit, id: $id, text: include_str!(concat!("../../lessons/", $id, ".md")) }),+),+]
    };
}

pub const ALL: &[Embedded] = lessons! {
    "Foundations": "quaternions", "tumbling", "pd", "wrong-model";
    "Robust and adaptive": "sliding", "adaptation", "tracking", "offset";
    "Going further": "bounds", "station", "two-sphere", "own-law";
};

impl Embedded {
    pub fn read(&self) -> Result<Lesson, SceneError> {
        read::lesson(self.id.to_owned(), format!("{}.md", self.id), self.text, Path::new(""))
    }
}

/// `lesson-1` is the first. A file of that name wins.
pub fn find(name: &Path) -> Option<&'static Embedded> {
    let number: usize = name.to_str()?.to_lowercase().strip_prefix("lesson-")?.parse().ok()?;
    ALL.get(number.checked_sub(1)?).filter(|_| !host::is_file(name))
}

/// Such as "lesson-3", if it is built in.
pub fn name_of(lesson: &Lesson) -> Option<String> {
    ALL.iter().position(|embedded| embedded.id == lesson.id).map(|index| format!("lesson-{}", index + 1))
}

/// Read once.
pub fn course() -> &'static [Arc<Lesson>] {
    static COURSE: LazyLock<Vec<Arc<Lesson>>> =
        LazyLock::new(|| ALL.iter().flat_map(Embedded::read).map(Arc::new).collect());
    &COURSE
}
