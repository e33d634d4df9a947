//! Checks a student's edits by the grader's rule, so that the window claims nothing that `slewlab grade` will not find.

use std::sync::Arc;

use super::Lab;
use crate::analysis::assignment::uncounted_changes;
use crate::scene::Scene;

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

    pub(super) fn check_assignment(&mut self) {
        let issued = self.issued_copy().clone();
        // A scene with random draws is graded only as a student's copy.
        let is_graded =
            !issued.assignment.keys.is_empty() && (!issued.assignment.student.is_empty() || issued.varied.is_empty());
        self.runs.assignment_check = is_graded.then(|| {
            let warning = match uncounted_changes(&issued, &self.document.scene) {
                Ok(keys) => keys.map(|keys| format!("Your change to {keys} does not count, so the grade may differ.")),
                Err(error) => Some(format!("This cannot be graded: {error}.")),
            };
            AssignmentCheck { warning: warning.map(|text| text.replace('`', "")), issued }
        });
    }
}
