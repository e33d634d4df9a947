//! Share links: making one for the current scene, opening one, and keeping the browser's address bar true.

use std::sync::Arc;

use super::{Dialog, Lab, LabError, NextDocument, Prompt, Storage};
use crate::film::FilmFile;
use crate::host::window;
use crate::lesson::{HandIn, Lesson};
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
        match self {
            Self::Scene(scene) => ShareLink { target: scene.built_in_link_target(), ..ShareLink::default() },
            Self::Step(lesson, _) => match lesson.source.link.clone() {
                Some(target) => ShareLink { student: lesson.student.clone(), ..ShareLink::to(target) },
                None => ShareLink::default(),
            },
            Self::FromLink(_, address) => address.clone(),
            Self::Moment(..) | Self::Exit => ShareLink::default(),
        }
    }
}

impl Lab {
    /// The address of the site that the app is running on, or else the one that the user has entered.
    pub fn site(&self) -> Option<String> {
        let named = self.preferences.site.split('#').next().unwrap_or_default().trim();
        let is_address =
            ["https://", "http://"].iter().any(|scheme| named.len() > scheme.len() && named.starts_with(scheme));
        window::site().or(is_address.then(|| named.replace(' ', "%20").replace('"', "%22").replace('<', "%3C")))
    }

    /// The link to the film that is playing; or to the current lesson, unless the student is exploring, or else to the scene as it is on screen.
    pub fn share_link(&self) -> Result<ShareLink, LabError> {
        if let Some(player) = &self.films.player {
            return Ok(ShareLink::to(player.film.to_link_target()?));
        }
        let session = self.course.session.as_ref().filter(|session| !session.is_exploring);
        session.map_or_else(|| self.scene_link(), |session| Ok(ShareLink::to(session.lesson.to_link_target()?)))
    }

    fn scene_link(&self) -> Result<ShareLink, LabError> {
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
        if self.films.player.is_some() {
            return;
        }
        let opened = &self.address.opened;
        let edited = self.document.has_unsaved_work().then(|| self.scene_link().ok()).flatten();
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
                self.follow(address, link)
            });
        if let Err(reason) = followed {
            self.notify_error(format!("The link is not opened: {reason}"));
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

    fn follow(&mut self, address: ShareLink, link: &str) -> Result<(), LabError> {
        if let Some(file) = FilmFile::in_link(&address)? {
            self.open_film(file.read()?, Some(address));
            return Ok(());
        }
        let document = match address.target {
            Some(LinkTarget::Answers(_)) => {
                self.describe_answers(link);
                return Ok(());
            }
            Some(LinkTarget::Lesson(_) | LinkTarget::LessonText(_)) => {
                let lesson = Lesson::in_link(&address).map_err(LabError::LinkedLesson)?;
                if !address.student.trim().is_empty() {
                    self.open_copy(lesson.copy_for(&address.student).map_err(LabError::LinkedLesson)?, Some(address));
                    return Ok(());
                }
                self.step_to_resume(Arc::new(lesson))
            }
            _ => NextDocument::Scene(Box::new(address.scene()?.read().map_err(LabError::LinkedScene)?)),
        };
        self.request_switch_to(NextDocument::FromLink(Box::new(document), address));
        Ok(())
    }

    /// Answers mean nothing without the lecturer's lesson, so their link only says what it holds.
    fn describe_answers(&mut self, link: &str) {
        match HandIn::in_link(link) {
            Ok(HandIn { student, lesson, steps, .. }) => self.notify(format!(
                "This link holds the answers of {} to {} steps of “{}”. It is for the lecturer's File → Teach → Grade.",
                excerpt(&student),
                steps.len(),
                excerpt(&lesson)
            )),
            Err(reason) => self.notify_error(format!("The link is not opened: {reason}")),
        }
        self.address.reassert();
    }
}
