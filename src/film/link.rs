//! Links to films. A link holds the film's scenes, but only the name of its voice file.

use super::{Film, FilmEditError, FilmEditor, FilmFile, builtin, keys};
use crate::quantity::Key;
use crate::scene::{LINK_FOLDER, LinkError, LinkTarget, ShareLink, spelling_hint};
use crate::text::excerpt;

impl FilmFile {
    /// The film that a link opens, if it is a film's link.
    pub fn in_link(link: &ShareLink) -> Result<Option<Self>, LinkError> {
        match &link.target {
            Some(LinkTarget::Film(name)) => builtin::find(name).map(Some).ok_or_else(|| LinkError::NoSuchFilm {
                name: excerpt(name),
                hint: spelling_hint(name, &builtin::names().collect::<Vec<_>>()),
            }),
            Some(LinkTarget::FilmText(text)) => {
                Ok(Some(Self { folder: LINK_FOLDER.into(), ..Self::unsaved("shared-film", text) }))
            }
            _ => Ok(None),
        }
    }
}

impl Film {
    /// The link target that opens this film, with its scene files and scripts written in.
    pub fn to_link_target(&self) -> Result<LinkTarget, FilmEditError> {
        if builtin::find(&self.file.name).as_ref() == Some(&self.file) {
            return Ok(LinkTarget::Film(self.file.name.clone()));
        } else if self.shots.is_empty() {
            return Err(FilmEditError::NoShots);
        }
        let mut editor = FilmEditor::new(&self.file)?;
        for (index, shot) in self.shots.iter().enumerate() {
            for (side, pane) in shot.panes.iter().enumerate() {
                if !pane.scene.setup.attitude_files.is_empty() {
                    return Err(LinkError::HasAttitudeFile.into());
                } else if !pane.scene.input_paths().is_empty() {
                    let mut scene = pane.scene.file.editor()?;
                    pane.scene.embed_files(&mut scene)?;
                    editor.embed_scene(index, side, &scene)?;
                }
            }
        }
        if let Some(voice) = &self.voice {
            editor.set(&Key::from(keys::FILM_TABLE).child_for(&keys::VOICE), voice.name_on_site())?;
        }
        editor.drop_unused_scenes();
        let target = LinkTarget::FilmText(editor.text());
        target.check_size()?;
        FilmFile::in_link(&ShareLink::to(target.clone()))?.unwrap_or_default().read()?;
        Ok(target)
    }
}
