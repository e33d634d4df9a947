//! Writes a SCORM package of the lesson that is being handed out, and of any others that the lecturer ticks.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use super::{Job, authoring};
use crate::app::lab::Lab;
use crate::classroom::scorm::{self, PackageError};
use crate::lesson::{Lesson, builtin};

/// Another lesson that can go in the package.
#[derive(Clone, PartialEq)]
pub enum Packaged {
    /// The index of one of the editor's drafts.
    Draft(usize),
    /// The name of a built-in lesson.
    BuiltIn(String),
}

type Package = Result<Vec<u8>, PackageError>;

#[derive(Default)]
pub struct Packaging {
    /// In the order in which they were ticked.
    pub others: Vec<Packaged>,
    /// The folder of a built site, which the desktop needs.
    pub site: Option<PathBuf>,
    job: Option<Job<(PathBuf, Package)>>,
}

impl Packaging {
    pub fn is_running(&self) -> bool {
        self.job.is_some()
    }

    pub(super) fn toggle(&mut self, lesson: Packaged) {
        match self.others.iter().position(|other| *other == lesson) {
            Some(index) => _ = self.others.remove(index),
            None => self.others.push(lesson),
        }
    }
}

impl Lab {
    pub(super) fn start_packaging(&mut self, path: &Path) {
        let teaching = &self.teaching;
        let read = |other: &Packaged| match other {
            Packaged::Draft(index) => Some(authoring::parse(&teaching.authoring.drafts.all.get(*index)?.content)),
            Packaged::BuiltIn(name) => Some(builtin::named(name)?.read().map(Arc::new)),
        };
        let own = teaching.classroom.lesson().cloned();
        let others = teaching.packaging.others.iter().filter_map(read);
        let is_own = |other: &Lesson| own.as_ref().is_some_and(|own| own.source.text == other.source.text);
        let lessons: Vec<_> = match others.collect::<Result<Vec<_>, _>>() {
            Ok(others) => own.clone().into_iter().chain(others.into_iter().filter(|other| !is_own(other))).collect(),
            Err(error) => return self.notify_error(format!("Not exported: a ticked lesson has an error. {error}")),
        };
        let (path, site) = (path.to_owned(), teaching.packaging.site.clone().unwrap_or_default());
        self.teaching.packaging.job =
            Some(Job::start(async move |_| Some((path, scorm::package(&lessons, &site).await))));
    }

    pub(super) fn poll_packaging(&mut self) {
        match Job::take_result(&mut self.teaching.packaging.job, Duration::ZERO) {
            Some((path, Ok(bytes))) => self.write_file(&path, &bytes),
            Some((_, Err(error))) => self.notify_error(format!("Not exported: {error}.")),
            None => {}
        }
    }
}
