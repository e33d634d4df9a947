//! Links: making one of the scene as it stands, and following one.

use std::path::Path;
use std::sync::Arc;

use super::{Destination, Lab, Refusal, Storage};
use crate::lesson::builtin;
use crate::scene::{Address, Target};
use crate::text::excerpt;

impl Destination {
    /// A user's own file has none, and so gets the site's.
    pub(super) fn address(&self) -> Address {
        let target = match self {
            Self::Scene(scene) => scene.built_in_target(),
            Self::Step(lesson, _) => builtin::name_of(lesson).map(Target::Lesson),
            Self::Linked(_) | Self::Exit => None,
        };
        Address { target, ..Address::default() }
    }
}

impl Lab {
    /// A built-in lesson is shared as itself, until the student leaves its path.
    pub fn shared_target(&self) -> Result<Target, Refusal> {
        let taking = self.course.taking.as_ref().filter(|taking| !taking.is_exploring);
        match taking.and_then(|taking| builtin::name_of(&taking.lesson)) {
            Some(name) => Ok(Target::Lesson(name)),
            None => Ok(self.document.scene.as_target(self.with_view()?)?),
        }
    }

    /// Asks first if there is unsaved work.
    pub fn open_link(&mut self, link: &str) {
        let followed = Address::parse(link).map_err(Refusal::from).and_then(|address| {
            self.presenting |= address.present;
            if address.embed {
                // A reader's moves are no work of theirs, and a course page has no place for a question.
                self.is_embedded = true;
                self.storage = Storage::default();
                self.files.question = None;
            }
            self.destination_of(&address)
        });
        match followed {
            Ok(destination) => self.leave_for(Destination::Linked(Box::new(destination))),
            Err(reason) => self.complain(format!("The link is not opened: {reason}")),
        }
    }

    fn destination_of(&mut self, address: &Address) -> Result<Destination, Refusal> {
        let Some(Target::Lesson(name)) = &address.target else {
            let scene = address.scene()?.read().map_err(Refusal::LinkedScene)?;
            return Ok(Destination::Scene(Box::new(scene)));
        };
        let unknown = || Refusal::NoSuchLesson(excerpt(name));
        let lesson = builtin::find(Path::new(name)).ok_or_else(unknown)?.read()?;
        Ok(self.step_to_resume(Arc::new(lesson)))
    }
}
