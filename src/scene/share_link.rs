//! The URL fragment of a link to a scene or a lesson. Lecturers put links in slides, so the format never changes.
//! `docs/hosting.md` lists the keys.

use std::fmt;
use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::write::DeflateEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::error::spelling_match;
use super::linked_file::LINK_FOLDER;
use super::{EditError, Editor, Model, Scene, SceneFile, builtin};
use crate::control::script::ScriptOrigin;
use crate::text::{TextError, excerpt};

/// Size limits on a link's text, before and after it is decompressed.
const MAX_CHARACTERS: usize = 256 << 10;
const MAX_BYTES: usize = 1 << 20;
/// The room that is left in a link for its flags and a student's name.
const ROOM_FOR_FLAGS: usize = 1400;

/// What a link opens, and how the window shows it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ShareLink {
    /// `None` opens the default scene.
    pub target: Option<LinkTarget>,
    /// Whether the window starts in Present mode.
    pub present: bool,
    /// Whether the window is embedded in another page.
    pub embed: bool,
    /// Index of the controller that is selected.
    pub selected: usize,
    /// Whether Hide future is on.
    pub hides_future: bool,
    /// The student whose copy of a lesson this is. It may be empty.
    pub student: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum LinkTarget {
    /// The name of a built-in scene.
    Scene(String),
    /// The name of a built-in lesson.
    Lesson(String),
    /// The TOML text of a whole scene.
    Text(String),
    /// A lesson with the files that it names, as JSON.
    LessonText(String),
    /// A student's answers to a lesson, as JSON.
    Answers(String),
    /// The name of a built-in film.
    Film(String),
    /// The TOML text of a film, with its scenes.
    FilmText(String),
}

impl LinkTarget {
    /// Fails if a link cannot hold this.
    pub fn check_size(&self) -> Result<(), LinkError> {
        let (Self::Text(text) | Self::LessonText(text) | Self::Answers(text) | Self::FilmText(text)) = self else {
            return Ok(());
        };
        let room = if matches!(self, Self::LessonText(_)) { ROOM_FOR_FLAGS } else { 100 };
        let is_too_large = text.len() > MAX_BYTES || compress(text).len() + room > MAX_CHARACTERS;
        if is_too_large { Err(LinkError::TooLarge) } else { Ok(()) }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum LinkError {
    #[error("it is too large: a link may have {} KiB, and its scene {} MiB", MAX_CHARACTERS >> 10, MAX_BYTES >> 20)]
    TooLarge,
    #[error("it is cut short or damaged: copy the whole link again")]
    Damaged,
    #[error("its scene {0}")]
    NotText(TextError),
    #[error("there is no scene `{name}`{}", near.map(|near| format!("; did you mean `{near}`?")).unwrap_or_default())]
    NoSuchScene { name: String, near: Option<&'static str> },
    #[error("it opens the lesson `{0}`, not a scene")]
    IsLesson(String),
    #[error("it opens a lesson, not a scene")]
    IsOwnLesson,
    #[error("it holds a student's answers to a lesson, not a scene")]
    IsAnswers,
    #[error("it opens a film, not a scene")]
    IsFilm,
    #[error("there is no film `{name}`; {hint}")]
    NoSuchFilm { name: String, hint: String },
    #[error("a link cannot hold an attitude file: save the scene, and send the two files")]
    HasAttitudeFile,
    #[error(transparent)]
    Edit(#[from] EditError),
}

impl ShareLink {
    pub fn to(target: LinkTarget) -> Self {
        Self { target: Some(target), ..Self::default() }
    }

    /// Whether `link` has a fragment that names a scene, a lesson, a film or a student's answers.
    pub fn is_in(link: &str) -> bool {
        has_key(link, &["scene=", "text=", "answers="]) || Self::is_lesson_in(link) || Self::is_film_in(link)
    }

    pub fn is_film_in(link: &str) -> bool {
        has_key(link, &["film=", "film-text="])
    }

    /// Whether `link` has a fragment that names a lesson.
    pub fn is_lesson_in(link: &str) -> bool {
        has_key(link, &["lesson=", "lesson-text="])
    }

    /// Parses a whole link or only its fragment. Unknown keys are ignored, as email and course sites add their own.
    pub fn parse(link: &str) -> Result<Self, LinkError> {
        let fragment = link.split_once('#').map_or(link, |(_, fragment)| fragment);
        if fragment.len() > MAX_CHARACTERS {
            return Err(LinkError::TooLarge);
        }
        // Email programs wrap long lines.
        let fragment = fragment.replace(char::is_whitespace, "").replace("&amp;", "&");
        let mut address = Self::default();
        for (key, value) in fragment.split('&').map(|part| part.split_once('=').unwrap_or((part, ""))) {
            let is_on = !["0", "false"].contains(&value);
            match key {
                "scene" => address.target = Some(LinkTarget::Scene(value.to_owned())),
                "lesson" => address.target = Some(LinkTarget::Lesson(value.to_owned())),
                "text" => address.target = Some(LinkTarget::Text(decompress(value)?)),
                "lesson-text" => address.target = Some(LinkTarget::LessonText(decompress(value)?)),
                "answers" => address.target = Some(LinkTarget::Answers(decompress(value)?)),
                "film" => address.target = Some(LinkTarget::Film(value.to_owned())),
                "film-text" => address.target = Some(LinkTarget::FilmText(decompress(value)?)),
                "student" => address.student = percent_decode_str(value).decode_utf8_lossy().into_owned(),
                "present" => address.present = is_on,
                "embed" => address.embed = is_on,
                "controller" => address.selected = value.parse().map_or(0, |number: usize| number.saturating_sub(1)),
                "hide-future" => address.hides_future = is_on,
                _ => {}
            }
        }
        Ok(address)
    }

    /// The scene that the link opens. A link to a lesson is an error.
    pub fn scene(&self) -> Result<SceneFile, LinkError> {
        let built_in = |name: &str| {
            let names: Vec<_> = builtin::names().collect();
            builtin::find(name)
                .ok_or_else(|| LinkError::NoSuchScene { name: excerpt(name), near: spelling_match(name, &names) })
        };
        match &self.target {
            None => built_in(builtin::default_name()),
            Some(LinkTarget::Scene(name)) => built_in(name),
            Some(LinkTarget::Text(text)) => {
                Ok(SceneFile { folder: LINK_FOLDER.into(), ..SceneFile::unsaved("shared", text) })
            }
            Some(LinkTarget::Lesson(name)) => Err(LinkError::IsLesson(excerpt(name))),
            Some(LinkTarget::LessonText(_)) => Err(LinkError::IsOwnLesson),
            Some(LinkTarget::Answers(_)) => Err(LinkError::IsAnswers),
            Some(LinkTarget::Film(_) | LinkTarget::FilmText(_)) => Err(LinkError::IsFilm),
        }
    }

    /// What is appended to a lesson's link to make it this student's.
    pub fn student_suffix(student: &str) -> String {
        format!("&student={}", utf8_percent_encode(student, NON_ALPHANUMERIC))
    }
}

fn has_key(link: &str, keys: &[&str]) -> bool {
    let is_wanted = |part: &str| keys.iter().any(|key| part.starts_with(key));
    link.split_once('#').is_some_and(|(_, fragment)| fragment.split('&').any(is_wanted))
}

/// Writes the fragment, without the `#`.
impl fmt::Display for ShareLink {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let target = self.target.as_ref().map(|target| match target {
            LinkTarget::Scene(name) => format!("scene={name}"),
            LinkTarget::Lesson(name) => format!("lesson={name}"),
            LinkTarget::Text(text) => format!("text={}", compress(text)),
            LinkTarget::LessonText(text) => format!("lesson-text={}", compress(text)),
            LinkTarget::Answers(text) => format!("answers={}", compress(text)),
            LinkTarget::Film(name) => format!("film={name}"),
            LinkTarget::FilmText(text) => format!("film-text={}", compress(text)),
        });
        let selected = (self.selected > 0).then(|| format!("controller={}", self.selected + 1));
        let flags = [("hide-future", self.hides_future), ("present", self.present), ("embed", self.embed)];
        let flags = flags.into_iter().filter(|(_, is_on)| *is_on).map(|(flag, _)| flag.to_owned());
        f.write_str(&target.into_iter().chain(selected).chain(flags).collect::<Vec<_>>().join("&"))?;
        if self.student.is_empty() { Ok(()) } else { f.write_str(&Self::student_suffix(&self.student)) }
    }
}

impl Scene {
    /// A link by name, if this is an unmodified built-in scene.
    pub(crate) fn built_in_link_target(&self) -> Option<LinkTarget> {
        (builtin::find(&self.file.name).as_ref() == Some(&self.file)).then(|| LinkTarget::Scene(self.file.name.clone()))
    }

    /// Puts the scene's script files into the editor's text.
    pub(crate) fn embed_scripts(&self, editor: &mut Editor) -> Result<(), EditError> {
        for controller in &self.setup.controllers {
            if let Some(program) = controller.script().filter(|program| program.origin != ScriptOrigin::Embedded) {
                editor.remove(&format!("{}.script", controller.table()));
                editor.set(&format!("{}.source", controller.table()), &program.source)?;
            }
        }
        Ok(())
    }

    /// As [`Self::embed_scripts`], and leaves out a model file, since it only changes the look.
    pub(crate) fn embed_files(&self, editor: &mut Editor) -> Result<(), EditError> {
        self.embed_scripts(editor)?;
        if matches!(self.setup.model, Model::File(_)) {
            editor.remove("spacecraft.model");
        }
        Ok(())
    }

    /// The link target that opens the editor's text, with the scene's scripts embedded in it.
    pub(crate) fn to_link_target(&self, mut editor: Editor) -> Result<LinkTarget, LinkError> {
        if let Some(target) = self.built_in_link_target().filter(|_| editor.text() == self.file.text) {
            return Ok(target);
        }
        self.embed_files(&mut editor)?;
        if !self.setup.attitude_files.is_empty() {
            return Err(LinkError::HasAttitudeFile);
        }
        let target = LinkTarget::Text(editor.text());
        target.check_size()?;
        ShareLink::to(target.clone()).scene()?.read().map_err(EditError::Scene)?;
        Ok(target)
    }
}

/// Compresses text with DEFLATE, and encodes it as URL-safe Base64.
fn compress(text: &str) -> String {
    let mut encoder = DeflateEncoder::new(Vec::new(), Compression::best());
    let packed = encoder.write_all(text.as_bytes()).and_then(|()| encoder.finish());
    URL_SAFE_NO_PAD.encode(packed.expect("writing to memory cannot fail"))
}

fn decompress(value: &str) -> Result<String, LinkError> {
    let packed = URL_SAFE_NO_PAD.decode(value.trim_end_matches('=')).map_err(|_| LinkError::Damaged)?;
    let mut bytes = Vec::with_capacity(MAX_BYTES + 1);
    match Decompress::new(false).decompress_vec(&packed, &mut bytes, FlushDecompress::None) {
        _ if bytes.len() > MAX_BYTES => Err(LinkError::TooLarge),
        Ok(Status::StreamEnd) => crate::text::decode(bytes).map_err(LinkError::NotText),
        _ => Err(LinkError::Damaged),
    }
}
