//! What a student may change in a scene that is set as an assignment.

#[derive(Clone, Debug)]
pub struct AssignmentConfig {
    /// The keys that a student may change. Empty unless the scene is an assignment.
    pub keys: Vec<String>,
    /// The student whose copy this is. Empty in the lecturer's original.
    pub student: String,
}
