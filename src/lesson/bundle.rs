//! A lesson with the files that it names, as one piece of JSON: the contents of a link, or of a `.lesson` file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};

use super::prose::PictureReference;
use super::{Lesson, LessonSource, pictures};
use crate::host::attached::{self, AttachedFiles};
use crate::host::files;
use crate::scene::{Diagnostic, LINK_FOLDER, LinkError, LinkTarget, SceneError, linked_path};
use crate::text::{self, excerpt};

const FORMAT: u32 = 1;
const MAX_FILES: usize = 64;
/// The limit on all the files together.
const MAX_FILE_BYTES: u64 = 8 << 20;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Bundle {
    /// The lesson's Markdown.
    pub text: String,
    /// Files are known by name alone, so a path in the lesson can lead nowhere else.
    pub files: AttachedFiles,
}

#[derive(Serialize, Deserialize)]
struct StoredBundle {
    /// The format's version.
    slewlab_lesson: u32,
    #[serde(default)]
    text: String,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    files: BTreeMap<String, StoredFile>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum StoredFile {
    Text(String),
    Base64(String),
}

#[derive(Debug, thiserror::Error)]
pub enum BundleError {
    #[error("it is not a Slewlab lesson, or it is damaged")]
    Damaged,
    #[error("it has format {0}, and so is from a later version of Slewlab")]
    Format(u32),
    #[error("a lesson's text may have at most {} MiB", LessonSource::MAX_BYTES >> 20)]
    TextTooLarge,
    #[error("a lesson may have at most {MAX_FILES} files, of {} MiB in all", MAX_FILE_BYTES >> 20)]
    FilesTooLarge,
    #[error("the lesson names two different files that are called `{0}`: rename one")]
    SameName(String),
    #[error("`{0}` cannot be read: {1}")]
    Unreadable(String, std::io::Error),
    #[error(transparent)]
    Link(#[from] LinkError),
}

/// The name under which a bundle holds the file that a lesson or a scene calls `written`.
fn attached_name(written: &str) -> String {
    let path = linked_path(Path::new(LINK_FOLDER), written);
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

impl Bundle {
    pub const EXTENSION: &str = "lesson";
    /// JSON's escapes at most double a text.
    const MAX_ENCODED_BYTES: u64 = 2 * MAX_FILE_BYTES + 8 * LessonSource::MAX_BYTES;

    /// Reads a `.lesson` file.
    pub fn open(path: &Path) -> Result<Self, SceneError> {
        let to_error = |reason: String| Diagnostic::new(reason).in_source(path.display().to_string());
        let json = text::read(path, Self::MAX_ENCODED_BYTES).map_err(|error| to_error(error.to_string()))?;
        Self::decode(&json).map_err(|error| to_error(error.to_string()))
    }

    pub fn decode(json: &str) -> Result<Self, BundleError> {
        let stored: StoredBundle = serde_json::from_str(json).map_err(|_| BundleError::Damaged)?;
        if stored.slewlab_lesson != FORMAT {
            return Err(BundleError::Format(stored.slewlab_lesson));
        }
        let mut bundle = Self { text: stored.text, files: AttachedFiles::new() };
        for (name, file) in stored.files {
            let bytes = match file {
                StoredFile::Text(text) => text.into_bytes(),
                StoredFile::Base64(text) => STANDARD.decode(text).map_err(|_| BundleError::Damaged)?,
            };
            bundle.files.insert(name, bytes.into());
        }
        bundle.check_size().map(|()| bundle)
    }

    pub fn encode(&self) -> String {
        let store = |bytes: &[u8]| match str::from_utf8(bytes) {
            Ok(text) if !text.contains(|c: char| c.is_control() && !"\n\r\t".contains(c) || c == '\u{feff}') => {
                StoredFile::Text(text.to_owned())
            }
            _ => StoredFile::Base64(STANDARD.encode(bytes)),
        };
        let files = self.files.iter().map(|(name, bytes)| (name.clone(), store(bytes))).collect();
        serde_json::to_string(&StoredBundle { slewlab_lesson: FORMAT, text: self.text.clone(), files })
            .expect("strings and maps of them are valid JSON")
    }

    pub fn check_size(&self) -> Result<(), BundleError> {
        if self.text.len() as u64 > LessonSource::MAX_BYTES {
            return Err(BundleError::TextTooLarge);
        }
        let bytes: u64 = self.files.values().map(|bytes| bytes.len() as u64).sum();
        if self.files.len() > MAX_FILES || bytes > MAX_FILE_BYTES { Err(BundleError::FilesTooLarge) } else { Ok(()) }
    }

    /// Adds a file, or replaces the one of the same name. Returns that name.
    pub fn attach(&mut self, path: &Path) -> Result<String, BundleError> {
        let name = attached_name(&path.to_string_lossy());
        let not_a_file =
            || BundleError::Unreadable(excerpt(&name), std::io::Error::other("it is not an ordinary file"));
        if files::stamp(path).ok_or_else(not_a_file)?.length > MAX_FILE_BYTES {
            return Err(BundleError::FilesTooLarge);
        }
        let bytes =
            files::read(path, MAX_FILE_BYTES).map_err(|error| BundleError::Unreadable(excerpt(&name), error))?;
        self.files.insert(name.clone(), bytes.into());
        self.check_size().map(|()| name)
    }

    /// Adds files that a lesson names. Two with the same name must have the same contents.
    pub fn attach_all(&mut self, paths: impl IntoIterator<Item = PathBuf>) -> Result<(), BundleError> {
        for path in paths.into_iter().collect::<std::collections::BTreeSet<_>>() {
            let earlier = self.files.get(&attached_name(&path.to_string_lossy())).cloned();
            let name = self.attach(&path)?;
            if earlier.is_some_and(|earlier| earlier != self.files[&name]) {
                return Err(BundleError::SameName(excerpt(&name)));
            }
        }
        Ok(())
    }

    /// The lesson's text, with a folder in which it finds these files and no others.
    pub fn to_source(&self, name: String) -> LessonSource {
        let folder = attached::mount(&self.files).join(LINK_FOLDER);
        LessonSource { id: None, name, text: self.text.clone(), folder, link: None }
    }
}

impl Lesson {
    /// The scenes, scripts, attitude files, models and pictures that the lesson names.
    pub fn named_files(&self) -> Vec<PathBuf> {
        let scenes = self.steps.iter().flat_map(|step| [&step.scene].into_iter().chain(&step.solution));
        let linked = scenes.flat_map(|scene| scene.linked_files()).map(|file| file.path);
        let passages = self.steps.iter().flat_map(|step| step.prose()).map(|prose| &prose.markdown);
        let named = passages.chain([&self.summary]).flat_map(|markdown| PictureReference::all_in(markdown));
        let pictures = named.filter_map(|picture| pictures::read(&self.source.folder, &picture.name).ok());
        let own = self.steps.iter().flat_map(|step| step.scene_files.clone());
        own.chain(linked).chain(pictures.map(|(path, _)| path)).collect()
    }

    pub fn to_bundle(&self) -> Result<Bundle, BundleError> {
        let mut bundle = Bundle { text: self.source.text.clone(), files: AttachedFiles::new() };
        bundle.attach_all(self.named_files())?;
        Ok(bundle)
    }

    /// What a link to the lesson holds.
    pub fn to_link_target(&self) -> Result<LinkTarget, BundleError> {
        if let Some(target) = &self.source.link {
            return Ok(target.clone());
        }
        let target = LinkTarget::LessonText(self.to_bundle()?.encode());
        target.check_size()?;
        Ok(target)
    }
}
