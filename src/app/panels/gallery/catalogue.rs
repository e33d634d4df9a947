//! The catalogue of built-in scenes, lessons and films, and its search.

use std::sync::{Arc, LazyLock};

use crate::app::lab::{Command, FilmCommand};
use crate::film::{self, Film, Shot};
use crate::lesson::{self, Lesson};
use crate::scene::{self, Scene};

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum Page {
    Scenes,
    Lessons,
    Films,
}

#[derive(Clone, Copy)]
pub enum Content {
    Scene(&'static Scene),
    /// A lesson and its number, as in `lesson-3`.
    Lesson(&'static Arc<Lesson>, usize),
    Film(&'static Arc<Film>),
}

/// A built-in scene, lesson or film, as the gallery lists it.
pub struct GalleryItem {
    pub content: Content,
    pub topic: &'static str,
    /// Index in the catalogue, which is also the index of its thumbnail.
    pub index: usize,
    /// The title and name to search, in lower case. `text` adds the rest of the searchable text.
    heading: String,
    text: String,
}

impl GalleryItem {
    fn new(index: usize, (topic, content): (&'static str, Content)) -> Self {
        let mut item = Self { content, topic, index, heading: String::new(), text: String::new() };
        let scene = item.scene();
        let mut text = vec![topic, item.blurb()];
        text.extend(scene.setup.controllers.iter().flat_map(|it| [it.title.as_str(), it.info().title]));
        match content {
            Content::Scene(_) => text.push(&scene.description),
            Content::Lesson(lesson, _) => text.extend(lesson.steps.iter().map(|step| step.text.markdown.as_str())),
            Content::Film(film) => text.extend(film.shots.iter().map(Shot::name)),
        }
        item.heading = match content {
            Content::Scene(_) => format!("{} {}", scene.title, scene.file.name),
            Content::Lesson(lesson, number) => format!("{} lesson-{number}", lesson.title),
            Content::Film(film) => format!("{} {}", film.title, film.file.name),
        }
        .to_lowercase();
        item.text = format!("{} {}", item.heading, text.join(" ").to_lowercase());
        item
    }

    /// The scene that the thumbnail shows.
    pub fn scene(&self) -> &'static Scene {
        match self.content {
            Content::Scene(scene) => scene,
            Content::Lesson(lesson, _) => &lesson.steps[0].scene,
            Content::Film(film) => &film.shots[0].panes[0].scene,
        }
    }

    pub fn title(&self) -> &'static str {
        match self.content {
            Content::Scene(scene) => &scene.title,
            Content::Lesson(lesson, _) => &lesson.title,
            Content::Film(film) => &film.title,
        }
    }

    /// The title, after a lesson's number.
    pub fn numbered_title(&self) -> String {
        match self.content {
            Content::Scene(_) | Content::Film(_) => self.title().to_owned(),
            Content::Lesson(_, number) => format!("{number}. {}", self.title()),
        }
    }

    /// The command that opens it.
    pub fn command(&self) -> Command {
        match self.content {
            Content::Scene(scene) => Command::OpenScene(scene.file.clone()),
            Content::Lesson(lesson, _) => Command::BeginLesson(lesson.clone()),
            Content::Film(film) => Command::Film(FilmCommand::Watch(film.clone())),
        }
    }

    pub fn blurb(&self) -> &'static str {
        match self.content {
            Content::Scene(scene) => &scene.question,
            Content::Lesson(lesson, _) => &lesson.summary,
            Content::Film(film) => &film.summary,
        }
    }

    fn page(&self) -> Page {
        match self.content {
            Content::Scene(_) => Page::Scenes,
            Content::Lesson(..) => Page::Lessons,
            Content::Film(_) => Page::Films,
        }
    }
}

pub fn gallery_items() -> &'static [GalleryItem] {
    static ALL: LazyLock<Vec<GalleryItem>> = LazyLock::new(|| {
        let topics = scene::builtin::by_topic().iter();
        let scenes = topics.flat_map(|(topic, scenes)| scenes.iter().map(|scene| (*topic, Content::Scene(scene))));
        let course = lesson::builtin::ALL.iter().zip(lesson::builtin::course());
        let lessons = course.map(|(embedded, lesson)| (embedded.unit, Content::Lesson(lesson, embedded.number)));
        let films = film::builtin::all().iter().map(|film| ("The five papers", Content::Film(film)));
        scenes.chain(lessons).chain(films).enumerate().map(|(index, each)| GalleryItem::new(index, each)).collect()
    });
    &ALL
}

/// The items that contain every word, grouped by topic. Matches in a title come first.
pub fn search(page: Page, words: &str) -> Vec<&'static GalleryItem> {
    let words = words.to_lowercase();
    let has_all = |text: &str| words.split_whitespace().all(|word| text.contains(word));
    let mut found: Vec<_> = gallery_items().iter().filter(|it| it.page() == page && has_all(&it.text)).collect();
    let named: Vec<_> = found.iter().filter(|it| has_all(&it.heading)).map(|it| it.topic).collect();
    let first_of = |topic| gallery_items().iter().position(|it| it.topic == topic);
    found.sort_by_cached_key(|it| (!named.contains(&it.topic), first_of(it.topic), !has_all(&it.heading)));
    found
}
