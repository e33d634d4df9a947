//! The scenes that are embedded in the binary.

use super::SceneFile;

macro_rules! scenes {
    ($($name:literal),+ $(,)?) => {
        &[$(($name, include_str!(concat!("../../scenes/", $name, ".toml")))),+]
    };
}

/// In the order of a course; the first is the one that the window opens with.
const SCENES: &[(&str, &str)] = scenes!["retriever", "unknown-inertia", "nadir",];

pub fn names() -> impl Iterator<Item = &'static str> {
    SCENES.iter().map(|(name, _)| *name)
}

pub fn all() -> impl Iterator<Item = SceneFile> {
    SCENES.iter().map(|(name, text)| SceneFile::unsaved(name, text))
}

pub fn find(name: &str) -> Option<SceneFile> {
    all().find(|file| file.name == name)
}

pub fn opening() -> &'static str {
    SCENES[0].0
}
