//! Checks a student's edits by the grader's rule, so that the window claims nothing that `slewlab grade` will not find,
//! and so that what does not count is not changed by accident.

use std::sync::Arc;

use super::{Lab, LabError};
use crate::analysis::assignment::uncounted_changes;
use crate::scene::{Editor, Scene};

/// The result of comparing the edited scene with the copy that was handed out.
pub(super) struct AssignmentCheck {
    issued: Arc<Scene>,
    warning: Option<String>,
}

impl Lab {
    /// Says which of the student's changes will not count, if there are any.
    pub fn assignment_warning(&self) -> Option<&str> {
        let check = self.runs.assignment_check.as_ref();
        check.filter(|check| Arc::ptr_eq(&check.issued, self.issued_copy()))?.warning.as_deref()
    }

    /// The scene that edits are compared with. Saving changes a lecturer's scene, but not what a student was given.
    fn issued_copy(&self) -> &Arc<Scene> {
        let first = self.runs.assignment_check.as_ref().map(|check| &check.issued);
        first.filter(|first| !first.assignment.student.is_empty()).unwrap_or(&self.document.as_opened)
    }

    /// The scene that was handed out, if the open one is a student's copy of a scene.
    pub fn students_copy(&self) -> Option<&Scene> {
        Some(&**self.issued_copy()).filter(|copy| !copy.assignment.student.is_empty() && self.course.session.is_none())
    }

    /// Refuses an edit that changes something that does not count in the open assignment.
    pub(super) fn check_edit_counts(&self, edited: &Editor) -> Result<(), LabError> {
        if let Some(session) = self.assignment_session() {
            let is_new = |key: &_| {
                Some(key)
                    != self.document.file().editor().ok().and_then(|it| session.step().uncounted_change(&it)).as_ref()
            };
            return session
                .step()
                .uncounted_change(edited)
                .filter(is_new)
                .map_or(Ok(()), |key| Err(LabError::NotCounted(key)));
        }
        let is_locked = !self.document.is_unlocked && self.assignment_warning().is_none();
        let Some(issued) = self.students_copy().filter(|_| is_locked) else { return Ok(()) };
        let uncounted = uncounted_changes(issued, &self.document.file().with_text(edited.text()));
        uncounted.unwrap_or_else(|_| Some("that".to_owned())).map_or(Ok(()), |keys| Err(LabError::Locked(keys)))
    }

    pub(super) fn check_assignment(&mut self) {
        let issued = self.issued_copy().clone();
        // A scene with random draws is graded only as a student's copy.
        let is_graded =
            !issued.assignment.keys.is_empty() && (!issued.assignment.student.is_empty() || issued.varied.is_empty());
        self.runs.assignment_check = is_graded.then(|| {
            let warning = match uncounted_changes(&issued, self.document.file()) {
                Ok(keys) => keys.map(|keys| format!("Your change to {keys} does not count, so the grade may differ.")),
                Err(error) => Some(format!("This cannot be graded: {error}.")),
            };
            AssignmentCheck { warning: warning.map(|text| text.replace('`', "")), issued }
        });
    }
}
