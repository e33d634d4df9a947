//! Adds to a lesson's text: the scene on screen as a step, or a picture.

use toml_edit::{Array, Value};

use super::{Bundle, BundleError, read};
use crate::quantity::{Choice, Key};
use crate::scene::{Card, Editor, Scene, builtin};

/// Keys that a step sets by keys of its own, or that it replaces.
const REPLACED: [&str; 8] =
    ["title", "question", "description", "view.pinned", "view.card", "goal", "assignment", "baseline"];

/// What becomes the step.
pub struct NewStep<'a> {
    pub scene: &'a Scene,
    /// The scene's text, with the view written in.
    pub editor: Editor,
    pub card: Card,
    /// The index of the selected controller.
    pub selected: usize,
}

fn quoted<'a>(words: impl IntoIterator<Item = &'a str>) -> Array {
    words.into_iter().collect()
}

impl NewStep<'_> {
    /// Adds the step to the lesson. A scene that is not a built-in one with a few changes is attached as a file.
    pub fn append_to(mut self, bundle: &mut Bundle) -> Result<(), BundleError> {
        let tasks = self.tasks();
        REPLACED.iter().for_each(|key| self.editor.remove(key));
        bundle.attach_all(self.scene.linked_files().into_iter().map(|file| file.path))?;
        let (scene, mut changes) = self.as_changed_built_in().unwrap_or_else(|| {
            let names = (1..).map(|number| format!("scene-{number}.toml"));
            let name = names.into_iter().find(|name| !bundle.files.contains_key(name)).unwrap_or_default();
            bundle.files.insert(name.clone(), self.editor.text().into_bytes().into());
            (format!("scene = \"{name}\"\n"), String::new())
        });
        if ![Card::None, Card::About, Card::Text, Card::Clip].contains(&self.card) {
            changes += &format!("set.view.card = \"{}\"\n", self.card.name());
        }
        let title = self.unused_title(&bundle.text);
        bundle.text = format!(
            "{}\n\n## {title}\n\nSay here what to look at.\n\n```toml step\n{scene}{changes}{tasks}```\n",
            bundle.text.trim_end()
        );
        bundle.check_size()
    }

    fn unused_title(&self, lesson: &str) -> String {
        let first = self.scene.title.split_whitespace().collect::<Vec<_>>().join(" ");
        let numbered = (2..).map(|number| format!("{first} {number}"));
        let is_used = |title: &String| lesson.lines().any(|line| line.strip_prefix("## ") == Some(title));
        [first.clone()].into_iter().chain(numbered).find(|title| !is_used(title)).unwrap_or_default()
    }

    /// The step's keys for the selection, the sliders, the goals and an assignment's random draws.
    fn tasks(&mut self) -> String {
        let Scene { setup, view, assignment, .. } = self.scene;
        let selected = &setup.controllers[self.selected];
        let graded = assignment.keys.iter().map(|key| Key::from(key.as_str()));
        let gains = setup.gains_of(selected).into_iter().take(3).map(|gain| gain.key());
        let candidates: [Vec<Key>; 3] =
            [graded.filter(|key| setup.setting(key).is_some()).collect(), view.pinned.clone(), gains.collect()];
        let sliders = candidates.into_iter().find(|keys| !keys.is_empty()).unwrap_or_default();
        let mut keys = Vec::new();
        if self.selected > 0 {
            keys.push(("select", Value::from(&selected.name)));
        }
        if !sliders.is_empty() {
            keys.push(("sliders", quoted(sliders.iter().map(|key| &**key)).into()));
        }
        keys.extend(self.editor.value("goal").map(|goals| ("goal", goals)));
        if !assignment.keys.is_empty() {
            keys.extend(self.editor.value("vary").map(|varied| ("vary", varied)));
            self.editor.remove("vary");
        }
        let lines: String = keys.into_iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        match sliders.first().filter(|_| self.scene.goals.is_empty()) {
            Some(key) => format!(
                "{lines}# For a design task, remove the # from these two lines, and choose the numbers:\n\
                 # goal = {{ controller = {}, settling_time = \"30 s\" }}\n# solution = {{ {key} = 1 }}\n",
                Value::from(&selected.name)
            ),
            None => lines,
        }
    }

    /// The lines that name a built-in scene, and those of the `set` that turn it into this one, if there are such.
    fn as_changed_built_in(&self) -> Option<(String, String)> {
        let original = builtin::find(&self.scene.file.name)?;
        let mut base = original.editor().ok()?;
        let mut naming = format!("scene = \"{}\"\n", original.name);
        if base.get("goal").is_some() && self.scene.goals.is_empty() {
            naming += "goal = []\n";
        }
        REPLACED.iter().for_each(|key| base.remove(key));
        let [all, kept] = [&base, &self.editor].map(|editor| editor.entry_names(Key::CONTROLLERS));
        if all.len() > kept.len() {
            naming += &format!("controllers = {}\n", quoted(kept.iter().map(String::as_str)));
            let dropped = all.iter().filter(|name| !kept.contains(name));
            dropped.for_each(|name| base.remove_table(&Key::CONTROLLERS.entry(name)));
        }
        let mut set = String::new();
        for key in base.differences(&self.editor) {
            let value = self.editor.value(&key)?;
            let is_bare = key.chars().all(|c| c.is_ascii_alphanumeric() || "._-".contains(c));
            // A fence inside a value would end the step's block.
            (is_bare && !value.to_string().contains("```")).then_some(())?;
            set += &format!("set.{key} = {value}\n");
            base.set(&key, value).ok()?;
        }
        base.differences(&self.editor).is_empty().then_some((naming, set))
    }
}

impl Bundle {
    /// Puts an attached picture in the text after the block that has this line, unless the text already shows it.
    pub fn show_picture(&mut self, name: &str, line: usize) {
        let target = if name.contains([' ', '(', ')']) { format!("(<{name}>)") } else { format!("({name})") };
        if !self.text.contains(&target) {
            self.text = read::normalize_marker_spaces(self.text.trim_end()) + "\n";
            let offset = self.text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
            self.text.insert_str(read::end_of_block_in_step(&self.text, offset), &format!("\n\n![]{target}"));
        }
    }
}
