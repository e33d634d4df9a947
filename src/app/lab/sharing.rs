//! Share links: making one for the current scene, opening one, and keeping the browser's address bar true.

use std::path::Path;
use std::sync::Arc;

use super::{Dialog, Lab, LabError, NextDocument, Prompt, Storage};
use crate::lesson::builtin;
use crate::scene::{LinkTarget, ShareLink};
use crate::text::excerpt;

/// What the browser's address bar is to show.
#[derive(Default)]
pub struct AddressState {
    /// The address of the document as it was opened.
    pub opened: ShareLink,
    /// The address of the document as it stands.
    pub shown: ShareLink,
    /// Set when the address bar must be brought up to date.
    pub pending: Option<HistoryEntry>,
}

/// Whether an address gets an entry of its own in the browser's history, for Back and Forward.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum HistoryEntry {
    New,
    Current,
}

impl AddressState {
    pub(super) fn open(&mut self, address: ShareLink, entry: Option<HistoryEntry>) {
        *self = Self { opened: address.clone(), shown: address, pending: entry };
    }

    /// Has the address bar show this document again, after the user has declined to leave it.
    pub(super) fn reassert(&mut self) {
        self.pending.get_or_insert(HistoryEntry::Current);
    }
}

impl NextDocument {
    /// The address for the browser's history. A user's file has none, and so gets the site's root.
    pub(super) fn address(&self) -> ShareLink {
        let target = match self {
            Self::Scene(scene) => scene.built_in_link_target(),
            Self::Step(lesson, _) => builtin::name_of(lesson).map(LinkTarget::Lesson),
            Self::FromLink(_, address) => return address.clone(),
            Self::Exit => None,
        };
        ShareLink { target, ..ShareLink::default() }
    }
}

impl Lab {
    /// The link to the current built-in lesson, unless the student is exploring, or else to the scene as it is on screen.
    pub fn share_link(&self) -> Result<ShareLink, LabError> {
        let session = self.course.session.as_ref().filter(|session| !session.is_exploring);
        if let Some(name) = session.and_then(|session| builtin::name_of(&session.lesson)) {
            return Ok(ShareLink::to(LinkTarget::Lesson(name)));
        }
        let work = self.work();
        let target = work.scene.to_link_target(work.to_editor()?)?;
        Ok(ShareLink { selected: work.selected, hides_future: work.future_hidden, ..ShareLink::to(target) })
    }

    pub(super) fn share(&mut self) {
        match self.share_link() {
            Ok(_) => self.dialog = Some(Dialog::Share),
            Err(reason) => self.notify_error(format!("Not shared: {reason}.")),
        }
    }

    /// Points the address bar at the edited scene, so that copying it gives what is on screen.
    pub(super) fn update_address(&mut self) {
        let opened = &self.address.opened;
        let edited = self.document.has_unsaved_work().then(|| self.share_link().ok()).flatten();
        let with_flags = |link| ShareLink { present: opened.present, embed: opened.embed, ..link };
        let address = edited.filter(|_| !self.is_embedded).map_or_else(|| opened.clone(), with_flags);
        if address != self.address.shown {
            self.address.shown = address;
            self.address.reassert();
        }
    }

    /// Opens a share link, asking first if there is unsaved work.
    pub fn open_link(&mut self, link: &str) {
        let origin = self.origin_of_recoverable_work(link);
        let followed =
            ShareLink::parse(origin.as_deref().unwrap_or(link)).map_err(LabError::from).and_then(|address| {
                self.presenting |= address.present;
                if address.embed {
                    // Slider moves in an embedded page are not work to be saved, and the page has no room for a prompt.
                    self.is_embedded = true;
                    self.storage = Storage::default();
                    self.files.prompt = None;
                }
                Ok(NextDocument::FromLink(Box::new(self.document_at(&address)?), address))
            });
        match followed {
            Ok(next_document) => self.request_switch_to(next_document),
            Err(reason) => self.notify_error(format!("The link is not opened: {reason}")),
        }
        if origin.is_some() {
            self.address.reassert();
        }
    }

    /// After a reload, the address bar still has the link to the unsaved work that is being offered. This is the link that
    /// the work began from, so that discarding the work does discard it.
    fn origin_of_recoverable_work(&self, link: &str) -> Option<String> {
        let Some(Prompt::RecoverUnsavedWork(recoverable)) = &self.files.prompt else { return None };
        let [opened, shown] = &recoverable.autosave.addresses;
        (!shown.is_empty() && link.strip_prefix('#') == Some(shown)).then(|| opened.clone())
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
