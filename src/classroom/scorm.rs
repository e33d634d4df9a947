//! SCORM 1.2: a package that holds the whole site with a launch page for each lesson, and the data that resumes one.

use std::io::{self, Cursor, Write};
use std::path::Path;
use std::sync::Arc;

use quick_xml::escape::escape;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::analysis::study::stable_hash;
use crate::host::{site, work};
use crate::lesson::{BundleError, Lesson};
use crate::text::excerpt;

pub const MAX_LESSONS: usize = 50;
/// The site's list of its own files, one on each line, which `scripts/web` writes.
const FILE_LIST: &str = "files.txt";
const PAGE: &str = "index.html";
/// The longest title that the standard requires a course site to keep.
const MAX_TITLE_LENGTH: usize = 200;

#[derive(Debug, thiserror::Error)]
pub enum PackageError {
    #[error("a package has from 1 to {MAX_LESSONS} lessons")]
    Count,
    #[error("the site's file `{0}` cannot be read: {1}")]
    Site(String, io::Error),
    #[error("the site's `{FILE_LIST}` is not a list of its own files: build the site again")]
    NotASite,
    #[error("in “{0}”, {1}")]
    Lesson(String, BundleError),
    #[error(transparent)]
    Zip(#[from] zip::result::ZipError),
    #[error(transparent)]
    Write(#[from] io::Error),
}

fn is_plain_path(name: &str) -> bool {
    let is_plain = |part: &str| part.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
    name.split('/').all(|part| !part.is_empty() && part != ".." && is_plain(part))
}

/// The zip archive of a package. `site_folder` holds a built site; a browser uses the one that it runs from.
pub async fn package(lessons: &[Arc<Lesson>], site_folder: &Path) -> Result<Vec<u8>, PackageError> {
    if !(1..=MAX_LESSONS).contains(&lessons.len()) {
        return Err(PackageError::Count);
    }
    let read = async |name: &str| {
        site::read(site_folder, name).await.map_err(|error| PackageError::Site(name.to_owned(), error))
    };
    let list = String::from_utf8(read(FILE_LIST).await?).map_err(|_| PackageError::NotASite)?;
    let site_files: Vec<_> = list.split_whitespace().collect();
    let page = String::from_utf8(read(PAGE).await?).map_err(|_| PackageError::NotASite)?;
    if !site_files.iter().all(|name| is_plain_path(name)) || !page.contains("<head>") {
        return Err(PackageError::NotASite);
    }
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, bytes: &[u8]| -> Result<(), PackageError> {
        let is_compressed = [".bin", ".jpg", ".png", ".gif", ".woff2"].iter().any(|ending| name.ends_with(ending));
        let method = if is_compressed { CompressionMethod::Stored } else { CompressionMethod::Deflated };
        archive.start_file(name, SimpleFileOptions::default().compression_method(method))?;
        Ok(archive.write_all(bytes)?)
    };
    add("imsmanifest.xml", manifest(lessons, &site_files).as_bytes())?;
    for (number, lesson) in (1..).zip(lessons) {
        let bundle = lesson.to_bundle().map_err(|error| PackageError::Lesson(excerpt(&lesson.title), error))?;
        let launch = format!("<head>\n    <meta name=\"slewlab-lesson\" content=\"lesson-{number}.json\" />");
        add(&format!("lesson-{number}.html"), page.replacen("<head>", &launch, 1).as_bytes())?;
        add(&format!("lesson-{number}.json"), bundle.encode().as_bytes())?;
    }
    for name in site_files {
        add(name, &read(name).await?)?;
        work::yield_if_due().await;
    }
    Ok(archive.finish()?.into_inner())
}

fn manifest(lessons: &[Arc<Lesson>], site_files: &[&str]) -> String {
    let title_of = |lesson: &Lesson| {
        let is_allowed = |c: &char| !c.is_control() && !['\u{fffe}', '\u{ffff}'].contains(c);
        escape(lesson.title.chars().filter(is_allowed).take(MAX_TITLE_LENGTH).collect::<String>()).into_owned()
    };
    let title = if let [only] = lessons { title_of(only) } else { "Slewlab lessons".to_owned() };
    // A course site takes a package with the same identifier for a new version of the old one.
    let identifier = stable_hash(lessons.iter().flat_map(|lesson| lesson.title.bytes()));
    let (mut items, mut resources) = (String::new(), String::new());
    for (number, lesson) in (1..).zip(lessons) {
        items += &format!(
            r#"
      <item identifier="item-{number}" identifierref="lesson-{number}"><title>{}</title></item>"#,
            title_of(lesson)
        );
        resources += &format!(
            r#"
    <resource identifier="lesson-{number}" type="webcontent" adlcp:scormtype="sco" href="lesson-{number}.html">
      <file href="lesson-{number}.html"/>
      <file href="lesson-{number}.json"/>
      <dependency identifierref="lab"/>
    </resource>"#
        );
    }
    let files: String = site_files.iter().map(|name| format!("\n      <file href=\"{name}\"/>")).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="slewlab-{identifier:x}" version="1"
    xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2" xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata>
    <schema>ADL SCORM</schema>
    <schemaversion>1.2</schemaversion>
  </metadata>
  <organizations default="lessons">
    <organization identifier="lessons">
      <title>{title}</title>{items}
    </organization>
  </organizations>
  <resources>{resources}
    <resource identifier="lab" type="webcontent" adlcp:scormtype="asset">{files}
    </resource>
  </resources>
</manifest>
"#
    )
}

/// The most characters of `cmi.suspend_data`.
#[cfg(any(test, feature = "gui"))]
const MAX_SUSPEND_LENGTH: usize = 4096;

/// The answers as `cmi.suspend_data`, and whether all of them fit. The longest are left out until the rest do.
#[cfg(any(test, feature = "gui"))]
pub fn suspend_data(mut hand_in: crate::lesson::HandIn) -> (String, bool) {
    let count = hand_in.steps.len();
    loop {
        let data = hand_in.to_link().ok().map(|link| link.to_string()).filter(|it| it.len() <= MAX_SUSPEND_LENGTH);
        let length = |(title, answer): &(&String, &crate::lesson::StepAnswer)| {
            title.len() + answer.keys.values().map(String::len).sum::<usize>()
        };
        match (data, hand_in.steps.iter().max_by_key(length).map(|(title, _)| title.clone())) {
            (None, Some(longest)) => _ = hand_in.steps.remove(&longest),
            (data, _) => return (data.unwrap_or_default(), hand_in.steps.len() == count),
        }
    }
}
