//! How a lesson reaches the students: as a link for each of them or, if it is too large for that, as one file.

use std::collections::HashMap;

use super::ClassList;
use crate::analysis::assignment::canonical_name;
use crate::export::file_stem;
use crate::export::links_csv::{Handout, Handouts};
use crate::lesson::{Bundle, BundleError, Lesson};
use crate::scene::{LinkError, ShareLink};

pub struct LessonHandout {
    /// The lesson's link after the `#`, with no student's name. `None` if the lesson is too large for a link.
    pub fragment: Option<String>,
    /// The name and the contents of the lesson's one file.
    pub file_name: String,
    pub file_text: String,
}

#[derive(Debug, thiserror::Error)]
#[error("the students' links would come to over {} MiB: hand out the one link, or the lesson's file", MAX_TABLE_BYTES >> 20)]
pub struct TableTooLarge;

const MAX_TABLE_BYTES: usize = 128 << 20;

impl LessonHandout {
    pub fn new(lesson: &Lesson) -> Result<Self, BundleError> {
        let fragment = match lesson.to_link_target() {
            Err(BundleError::Link(LinkError::TooLarge)) => None,
            target => Some(ShareLink::to(target?).to_string()),
        };
        let file_name = format!("{}.{}", file_stem(&lesson.title), Bundle::EXTENSION);
        Ok(Self { fragment, file_name, file_text: lesson.to_bundle()?.encode() })
    }

    /// The table of each student's link, for a mail merge. It keeps the students and the columns of `earlier`.
    pub fn links_csv(&self, site: &str, class: &ClassList, mut earlier: Handouts) -> Result<Vec<u8>, TableTooLarge> {
        let rows: HashMap<_, _> =
            earlier.rows.iter().zip(0..).map(|(row, at)| (canonical_name(&row.student), at)).collect();
        let identity = &class.roster.identity;
        for (student, name) in class.roster.names.iter().enumerate() {
            let row = rows.get(&canonical_name(name)).copied().unwrap_or_else(|| {
                earlier.rows.push(Handout::new(name));
                earlier.rows.len() - 1
            });
            for column in &identity.identifiers {
                earlier.set_cell(row, &identity.headings[*column], &identity.rows[student][*column]);
            }
        }
        if self.fragment.as_ref().is_some_and(|it| it.len().saturating_mul(earlier.rows.len()) > MAX_TABLE_BYTES) {
            return Err(TableTooLarge);
        }
        for row in &mut earlier.rows {
            let link = |fragment| format!("{site}#{fragment}{}", ShareLink::student_suffix(&row.student));
            row.link = self.fragment.as_ref().map(link).unwrap_or_default();
            row.file.clone_from(&self.file_name);
        }
        Ok(earlier.write())
    }

    /// What the lecturer should know before handing the lesson out.
    pub fn notes(&self, lesson: &Lesson) -> Vec<&'static str> {
        let rules = lesson.rules();
        let notes = [
            (lesson.points() == 0.0, "no step has a question or a goal, so there is nothing to grade"),
            (!lesson.is_varied(), "no step has a `vary`, so all students have the same numbers"),
            (
                rules.solutions || rules.instant_marking,
                "with solutions or instant marking on, any student can find the answers",
            ),
            (
                self.fragment.is_none(),
                "the lesson is too large for a link: send its file, which asks each student for their name",
            ),
        ];
        notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect()
    }
}
