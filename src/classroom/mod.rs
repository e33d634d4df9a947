//! A lesson and a whole class: handing it out, grading what comes back, and packaging it for a course site.
//! `docs/assignments.md` describes it. The window and the commands both call this.

mod class_list;
mod gradebook;
mod grading;
mod handout;
pub mod scorm;
mod tables;
#[cfg(test)]
mod tests;

pub use class_list::ClassList;
pub use gradebook::Gradebook;
#[cfg(feature = "gui")]
pub use gradebook::{GradebookRow, StepStatistics};
pub use grading::{GradedSubmission, GradingProgress, Submission, grade_all};
pub use handout::LessonHandout;

/// A number of points, as tables show it.
pub fn format_points(points: f64) -> String {
    crate::quantity::format_significant(points, 6)
}
