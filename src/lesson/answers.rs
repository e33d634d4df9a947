//! A student's answers to a lesson: what counts of them, and the link that hands them in.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Lesson, LessonStep};
use crate::analysis::assignment::is_gradable;
use crate::quantity::{Key, KeySegment};
use crate::scene::{Card, Controller, EditError, LinkError, LinkTarget, Scene, ShareLink};

const FORMAT: u32 = 1;

/// Scene keys, each with its value in TOML.
type KeyValues = BTreeMap<String, String>;

/// What a student has done in one step.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StepAnswer {
    /// The index of the chosen prediction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub choice: Option<usize>,
    /// The numerical answer, as it was typed.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub number: String,
    /// The graded keys that the student has changed.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub keys: KeyValues,
}

/// What a student hands in. It holds no scene and no result: the grader makes both from the lecturer's own lesson.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HandIn {
    format: u32,
    /// The lesson's title.
    pub lesson: String,
    version: u32,
    pub student: String,
    /// By the step's title.
    pub steps: BTreeMap<String, StepAnswer>,
    /// The index of the step at which the student was, for a course site to resume at.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<usize>,
}

#[derive(Debug, thiserror::Error)]
pub enum HandInError {
    #[error("its link is not valid: {0}")]
    Link(#[from] LinkError),
    #[error("its link opens a lesson or a scene, and holds no answers: the student must use the link from Hand in")]
    NoAnswers,
    #[error("its answers are damaged")]
    Damaged,
    #[error("its answers have format {0}, and so are from a later version of Slewlab")]
    Format(u32),
}

impl HandIn {
    /// The answers of the student whose copy `lesson` is.
    #[cfg_attr(not(any(test, feature = "gui")), allow(dead_code))]
    pub fn new(lesson: &Lesson, mut steps: BTreeMap<String, StepAnswer>) -> Self {
        steps.retain(|title, _| lesson.steps.iter().any(|step| step.title == *title && step.points > 0.0));
        let (student, version) = (lesson.student.clone(), lesson.version);
        Self { format: FORMAT, lesson: lesson.title.clone(), version, student, steps, at: None }
    }

    /// Reads a link, or only its fragment.
    pub fn in_link(link: &str) -> Result<Self, HandInError> {
        let Some(LinkTarget::Answers(json)) = ShareLink::parse(link)?.target else {
            return Err(HandInError::NoAnswers);
        };
        let hand_in: Self = serde_json::from_str(&json).map_err(|_| HandInError::Damaged)?;
        if hand_in.format == FORMAT { Ok(hand_in) } else { Err(HandInError::Format(hand_in.format)) }
    }

    #[cfg_attr(not(any(test, feature = "gui")), allow(dead_code))]
    pub fn to_link(&self) -> Result<ShareLink, LinkError> {
        let target = LinkTarget::Answers(serde_json::to_string(self).expect("strings and numbers are valid JSON"));
        target.check_size().map(|()| ShareLink::to(target))
    }

    /// The answer to a step, under its title or an earlier one.
    pub fn answer_to(&self, step: &LessonStep) -> Option<&StepAnswer> {
        [&step.title].into_iter().chain(&step.former_titles).find_map(|title| self.steps.get(title))
    }

    /// Whether the answers were given to exactly these steps.
    pub fn is_for_version_of(&self, lesson: &Lesson) -> bool {
        self.version == lesson.version
    }
}

impl LessonStep {
    /// The controller whose script the student may rewrite: the selected one, if the step opens with its editor.
    pub fn graded_script(&self) -> Option<&Controller> {
        let controller = &self.scene.setup.controllers[self.selected];
        let is_open = self.scene.view.card == Card::Equations && controller.script().is_some();
        (is_open && self.has_goal()).then_some(controller)
    }

    /// The keys that a student may change: those of the step's sliders, and the source and params of an open script.
    pub fn graded_keys(&self) -> Vec<Key> {
        let setup = &self.scene.setup;
        let is_slider = |key: &&Key| setup.setting_or_stand_in(key).is_some_and(|setting| is_gradable(&setting));
        let script = self.graded_script().map(Controller::table);
        let [source, params] = [KeySegment::Source, KeySegment::Params].map(|it| Some(script.as_ref()?.child(it)));
        let is_param = |key: &Key| params.as_ref().is_some_and(|params| key.is_in(params));
        let mut keys: Vec<_> = self.scene.view.pinned.iter().filter(is_slider).cloned().collect();
        keys.retain(|key| !is_param(key));
        keys.into_iter().chain(source).chain(params).collect()
    }

    /// The graded keys in which `edited` differs from the step's scene, for [`StepAnswer::keys`].
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn changed_keys(&self, edited: &Scene) -> KeyValues {
        let editor_of = |scene: &Scene| {
            let mut editor = scene.file.editor().ok()?;
            // A script may be named, and not written out.
            for controller in scene.setup.controllers.iter().filter(|_| self.graded_script().is_some()) {
                if let Some(program) = controller.script() {
                    editor.set(&controller.table().child(KeySegment::Source), &program.source).ok()?;
                }
            }
            Some(editor)
        };
        let Some((issued, edited)) = editor_of(&self.scene).zip(editor_of(edited)) else { return BTreeMap::new() };
        let changed = |key: Key| {
            let [old, new] = [&issued, &edited].map(|editor| editor.value(&key).map(|value| value.to_string()));
            Some((key.to_string(), new.filter(|new| old.as_ref() != Some(new))?))
        };
        self.graded_keys().into_iter().filter_map(changed).collect()
    }

    /// The step's scene with a student's values of the graded keys. Any other key is ignored.
    pub fn scene_with(&self, keys: &KeyValues) -> Result<Scene, EditError> {
        let mut editor = self.scene.file.editor()?;
        for key in self.graded_keys() {
            if let Some(text) = keys.get(&*key) {
                editor.set(&key, text.parse::<toml_edit::Value>().unwrap_or_else(|_| text.into()))?;
            }
        }
        Ok(self.scene.file.with_text(editor.text()).read()?)
    }

    /// A key that `edited` changes, although it affects the run and is not graded.
    #[cfg(feature = "gui")]
    pub fn uncounted_change(&self, edited: &crate::scene::Editor) -> Option<Key> {
        let graded = self.graded_keys();
        let mut merged = self.scene.file.editor().ok()?;
        graded.iter().for_each(|key| _ = merged.restore(key, edited));
        let script = self.graded_script().map(|controller| controller.table().child(KeySegment::Script));
        let is_free = |key: &Key| {
            [Key::VIEW, Key::CLIP, Key::BASELINES].into_iter().chain(&graded).chain(&script).any(|it| key.is_in(it))
        };
        merged.differences(edited).into_iter().find(|key| !is_free(key))
    }
}
