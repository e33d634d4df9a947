//! The console on systems other than Windows, where a program always has standard streams, so there is nothing to do.

pub fn attach_to_parent() {}

pub fn is_absent() -> bool {
    false
}

pub fn alert(_message: &str) {}
