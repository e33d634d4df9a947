//! Where a lesson's text comes from: a Markdown file, a bundle, a link or the course.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Bundle, Lesson, builtin, read};
use crate::analysis::assignment::student::validate_name;
use crate::host::{self, files, has_extension};
use crate::scene::{Diagnostic, LinkTarget, SceneError, ShareLink};
use crate::text::{self, excerpt};

/// A lesson's Markdown, before it is parsed, with its origin.
#[derive(Debug, Default)]
pub struct LessonSource {
    /// The key under which progress is stored. With none, the lesson's title is used, wherever the lesson came from.
    pub id: Option<String>,
    /// The name that messages use for the lesson.
    pub name: String,
    pub text: String,
    /// The folder that the lesson's paths start from.
    pub folder: PathBuf,
    /// The link that opened the lesson, or its built-in name.
    pub link: Option<LinkTarget>,
}

fn is_link(path: &Path) -> bool {
    ShareLink::is_lesson_in(&path.to_string_lossy()) && !host::is_file(path)
}

fn link_error(reason: impl std::fmt::Display) -> SceneError {
    Diagnostic::new(reason).in_source("the link".to_owned())
}

impl LessonSource {
    pub const MAX_BYTES: u64 = 1 << 20;

    /// Reads a Markdown file or a bundle, or finds a built-in lesson such as `lesson-3`.
    pub fn open(path: &Path) -> Result<Self, SceneError> {
        if let Some(lesson) = builtin::find(path) {
            return Ok(lesson.source());
        }
        let name = path.display().to_string();
        if has_extension(path, &[Bundle::EXTENSION]) {
            return Ok(Bundle::open(path)?.to_source(name));
        }
        let text = text::read(path, Self::MAX_BYTES).map_err(|error| Diagnostic::new(error).in_source(name.clone()))?;
        let id = Some(files::canonical_path(path).display().to_string());
        Ok(Self { id, name, text, folder: path.parent().unwrap_or(Path::new("")).to_owned(), link: None })
    }

    fn in_link(link: &ShareLink) -> Result<Self, SceneError> {
        match &link.target {
            Some(LinkTarget::Lesson(name)) => {
                let unknown = || link_error(format!("there is no lesson `{}`; {}", excerpt(name), builtin::names()));
                Ok(builtin::named(name).ok_or_else(unknown)?.source())
            }
            Some(LinkTarget::LessonText(json)) => {
                let source = Bundle::decode(json).map_err(link_error)?.to_source("lesson".to_owned());
                Ok(Self { link: link.target.clone(), ..source })
            }
            _ => Err(link_error("it opens no lesson")),
        }
    }

    /// Parses the lecturer's own lesson, which has the numbers that its text states.
    pub fn read(self) -> Result<Lesson, SceneError> {
        read::lesson(&Arc::new(self), "")
    }
}

impl Lesson {
    /// Whether `path` is a lesson's file or link, or the name of a built-in lesson such as `lesson-3`.
    pub fn is_lesson_path(path: &Path) -> bool {
        has_extension(path, &["md", "markdown", Bundle::EXTENSION]) || builtin::find(path).is_some() || is_link(path)
    }

    #[cfg(any(test, fuzzing))]
    pub fn parse(text: &str) -> Result<Self, SceneError> {
        LessonSource { name: "lesson".to_owned(), text: text.to_owned(), ..LessonSource::default() }.read()
    }

    /// Opens a file, a link, or a built-in lesson such as `lesson-3`. A student's link opens the lecturer's own lesson.
    pub fn open(path: &Path) -> Result<Self, SceneError> {
        match is_link(path) {
            true => Self::in_link(&ShareLink::parse(&path.to_string_lossy()).map_err(link_error)?),
            false => LessonSource::open(path)?.read(),
        }
    }

    /// The lecturer's own lesson, whichever student the link names.
    pub fn in_link(link: &ShareLink) -> Result<Self, SceneError> {
        LessonSource::in_link(link)?.read()
    }

    /// A student's copy, whose scenes have their numbers. Its text has the lecturer's until [`Self::quote_own_numbers`].
    pub fn copy_for(&self, student: &str) -> Result<Self, SceneError> {
        validate_name(student).map_err(|error| Diagnostic::new(error).in_source(self.name.clone()))?;
        read::lesson(&self.source, student.trim())
    }
}
