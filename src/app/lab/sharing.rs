//! Share links: making one for the current scene, and opening one.

use std::path::Path;
use std::sync::Arc;

use super::{Lab, LabError, NextDocument, Storage};
use crate::lesson::builtin;
use crate::scene::{LinkTarget, ShareLink};
use crate::text::excerpt;

impl NextDocument {
    /// The address for the browser's history. A user's file has none, and so gets the site's root.
    pub(super) fn address(&self) -> ShareLink {
        let target = match self {
            Self::Scene(scene) => scene.built_in_link_target(),
            Self::Step(lesson, _) => builtin::name_of(lesson).map(LinkTarget::Lesson),
            Self::FromLink(_) | Self::Exit => None,
        };
        ShareLink { target, ..ShareLink::default() }
    }
}

impl Lab {
    /// What a share link opens: the current built-in lesson, unless the student is exploring, or else the scene.
    pub fn shared_target(&self) -> Result<LinkTarget, LabError> {
        let session = self.course.session.as_ref().filter(|session| !session.is_exploring);
        match session.and_then(|session| builtin::name_of(&session.lesson)) {
            Some(name) => Ok(LinkTarget::Lesson(name)),
            None => Ok(self.document.scene.to_link_target(self.editor_with_view()?)?),
        }
    }

    /// Opens a share link, asking first if there is unsaved work.
    pub fn open_link(&mut self, link: &str) {
        let followed = ShareLink::parse(link).map_err(LabError::from).and_then(|address| {
            self.presenting |= address.present;
            if address.embed {
                // Slider moves in an embedded page are not work to be saved, and the page has no room for a prompt.
                self.is_embedded = true;
                self.storage = Storage::default();
                self.files.prompt = None;
            }
            self.document_at(&address)
        });
        match followed {
            Ok(next_document) => self.request_switch_to(NextDocument::FromLink(Box::new(next_document))),
            Err(reason) => self.notify_error(format!("The link is not opened: {reason}")),
        }
    }

    fn document_at(&mut self, address: &ShareLink) -> Result<NextDocument, LabError> {
        let Some(LinkTarget::Lesson(name)) = &address.target else {
            let scene = address.scene()?.read().map_err(LabError::LinkedScene)?;
            return Ok(NextDocument::Scene(Box::new(scene)));
        };
        let unknown = || LabError::NoSuchLesson(excerpt(name));
        let lesson = builtin::find(Path::new(name)).ok_or_else(unknown)?.read()?;
        Ok(self.step_to_resume(Arc::new(lesson)))
    }
}
