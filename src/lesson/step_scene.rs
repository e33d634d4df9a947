//! A step's TOML block, which makes its scene. A step that names no scene continues from the previous one.

use std::path::{Path, PathBuf};

use toml_edit::{Array, Document, Item};

use super::problem::{self, Problem};
use crate::analysis::assignment::student::run_number;
use crate::analysis::study::Study;
use crate::host;
use crate::scene::{Change, Diagnostic, Scene, SceneError, SceneFile, builtin, linked_path, spelling_hint};

const KEYS: [&str; 12] = [
    "scene",
    "set",
    "controllers",
    "select",
    "sliders",
    "goal",
    "solution",
    "checks",
    "formerly",
    "number",
    "points",
    "vary",
];
const NUMBER_KEYS: [&str; 5] = ["name", "unit", "run", "by_hand", "within"];
const DEFAULT_TOLERANCE: f64 = 0.05;
const MAX_POINTS: f64 = 1000.0;

/// Builds each step's scene in turn.
pub struct StepBuilder {
    folder: PathBuf,
    /// The previous step's scene, with every `set` so far applied.
    last: Option<SceneFile>,
    /// The student's canonical name. It is empty for the lecturer's own lesson, in which nothing is drawn.
    student: String,
    /// Whether `last` has a student's own numbers.
    is_varied: bool,
    /// The files that have been read for the current step.
    files: Vec<PathBuf>,
}

/// What a step's TOML block defines.
pub struct StepScene {
    pub scene: Scene,
    pub solution: Option<Scene>,
    pub selected: usize,
    pub checks: Vec<String>,
    pub former_titles: Vec<String>,
    pub problem: Option<Problem>,
    pub points: Option<f64>,
    pub is_varied: bool,
    pub files: Vec<PathBuf>,
}

struct TomlBlock<'a> {
    document: Document<&'a str>,
    lesson: &'a str,
    /// The line number of the block's opening fence.
    line: usize,
}

impl TomlBlock<'_> {
    /// The `lesson:line` location of a byte offset in the block, or of its opening fence for `None`.
    fn source(&self, offset: Option<usize>) -> String {
        let before = offset.and_then(|offset| self.document.raw().get(..offset));
        format!("{}:{}", self.lesson, self.line + before.map_or(0, |before| before.matches('\n').count() + 1))
    }

    fn source_of(&self, key: &str) -> String {
        self.source(self.document.key(key).and_then(|key| key.span()).map(|span| span.start))
    }

    fn error_at(&self, key: &str, diagnostic: Diagnostic) -> SceneError {
        diagnostic.in_source(self.source_of(key))
    }

    /// A key's list of strings. A single string counts as a list of one.
    fn strings(&self, key: &str) -> Result<Vec<String>, SceneError> {
        let strings = match self.document.get(key) {
            None => Some(Vec::new()),
            Some(Item::Value(toml_edit::Value::Array(list))) => list.iter().map(|word| word.as_str()).collect(),
            Some(word) => word.as_str().map(|word| vec![word]),
        };
        let strings =
            strings.ok_or_else(|| self.error_at(key, Diagnostic::new(format!("`{key}` must be text in quotes"))))?;
        Ok(strings.into_iter().map(str::to_owned).collect())
    }

    fn problem(&self) -> Result<Option<Problem>, SceneError> {
        let Some(item) = self.document.get("number") else { return Ok(None) };
        let to_error = |message: String| self.error_at("number", Diagnostic::new(message));
        let table = item.as_table_like().ok_or_else(|| to_error("`number` must be a table".to_owned()))?;
        if let Some((key, _)) = table.iter().find(|(key, _)| !NUMBER_KEYS.contains(key)) {
            return Err(to_error(format!("unknown key `{key}` in `number`; {}", spelling_hint(key, &NUMBER_KEYS))));
        }
        let text = |key: &str, default: Option<&str>| {
            let found = table.get(key).map_or(default, Item::as_str);
            found.map(str::to_owned).ok_or_else(|| to_error(format!("`number.{key}` must be given, as text in quotes")))
        };
        let unit = text("unit", Some(""))?;
        let within = table.get("within").map_or(Some(DEFAULT_TOLERANCE), Item::as_float);
        Ok(Some(Problem {
            name: text("name", Some("Your answer"))?,
            factor: problem::si_factor(&unit).map_err(|reason| to_error(format!("`number.unit` {reason}")))?,
            unit,
            run_formula: text("run", None)?,
            by_hand_formula: text("by_hand", None)?,
            relative_tolerance: within.filter(|fraction| *fraction > 0.0 && *fraction < 1.0).ok_or_else(|| {
                to_error("`number.within` must be a fraction between 0 and 1, such as 0.05".to_owned())
            })?,
        }))
    }

    fn points(&self) -> Result<Option<f64>, SceneError> {
        let Some(item) = self.document.get("points") else { return Ok(None) };
        let points = item.as_float().or(item.as_integer().map(|integer| integer as f64));
        let invalid = || self.error_at("points", Diagnostic::new(format!("`points` must be from 0 to {MAX_POINTS}")));
        points.filter(|points| (0.0..=MAX_POINTS).contains(points)).map(Some).ok_or_else(invalid)
    }

    /// The change that sets the scene's list of this name, from a key that has one table or a list of them.
    fn list_change(&self, key: &str) -> Option<Change> {
        self.document.get(key).map(|item| match item.is_table_like() {
            true => self.change(key, format!("{key}=[{}]", self.source_text(item))),
            false => self.change(key, format!("{key}={}", self.source_text(item))),
        })
    }

    fn changes(&self, key: &str) -> Result<Vec<Change>, SceneError> {
        let mut changes = Vec::new();
        match self.document.get(key) {
            Some(table) if table.is_table_like() => self.flatten(table, "", &mut changes),
            Some(_) => {
                return Err(self.error_at(key, Diagnostic::new(format!("`{key}` must be a table of scene keys"))));
            }
            None => {}
        }
        Ok(changes)
    }

    fn flatten(&self, table: &Item, prefix: &str, changes: &mut Vec<Change>) {
        for (name, item) in table.as_table_like().into_iter().flat_map(|table| table.iter()) {
            if item.is_table() || item.as_table_like().is_some_and(|inner| inner.is_dotted()) {
                self.flatten(item, &format!("{prefix}{name}."), changes);
            } else {
                let source = self.source(item.span().map(|span| span.start));
                changes.push(Change { assignment: format!("{prefix}{name}={}", self.source_text(item)), source });
            }
        }
    }

    fn source_text(&self, item: &Item) -> String {
        let written = item.as_value().and_then(|value| self.document.raw().get(value.span()?));
        written
            .map_or_else(|| item.clone().into_value().map(|value| value.to_string()).unwrap_or_default(), str::to_owned)
    }

    /// A change whose errors are reported at the block's `key`.
    fn change(&self, key: &str, assignment: String) -> Change {
        Change { assignment, source: self.source_of(key) }
    }

    /// The indices, among the scene's controllers, of those that the key names.
    fn controllers(&self, key: &str, scene: &Scene) -> Result<Vec<usize>, SceneError> {
        let names: Vec<_> = scene.setup.controllers.iter().map(|controller| controller.name.as_str()).collect();
        let index_of = |name: String| {
            let unknown =
                || Diagnostic::new(format!("there is no controller `{name}`")).help(spelling_hint(&name, &names));
            names.iter().position(|known| *known == name).ok_or_else(|| self.error_at(key, unknown()))
        };
        self.strings(key)?.into_iter().map(index_of).collect()
    }
}

impl StepBuilder {
    pub fn new(folder: &Path, student: &str) -> Self {
        Self { folder: folder.to_owned(), last: None, student: student.to_owned(), is_varied: false, files: Vec::new() }
    }

    /// Builds the next step's scene from its TOML block, whose opening fence is at `line` of the file `lesson`.
    pub fn build(&mut self, toml: &str, title: &str, lesson: &str, line: usize) -> Result<StepScene, SceneError> {
        let document = Document::parse(toml).map_err(|error| {
            let below =
                error.span().and_then(|span| toml.get(..span.start)).map_or(0, |it| it.matches('\n').count() + 1);
            Diagnostic::new(format!("this is not valid TOML: {}", error.message().trim()))
                .in_source(format!("{lesson}:{}", line + below))
        })?;
        let block = TomlBlock { document, lesson, line };
        if let Some((key, _)) = block.document.iter().find(|(key, _)| !KEYS.contains(key)) {
            return Err(block.error_at(
                key,
                Diagnostic::new(format!("unknown key `{key}` in a step")).help(spelling_hint(key, &KEYS)),
            ));
        }
        let full_scene = self.scene(&block)?.read_changed(&block.changes("set")?)?;
        let full_scene = self.with_own_numbers(full_scene, &block)?;
        self.files.extend(full_scene.linked_files().into_iter().map(|file| file.path));
        self.last = Some(full_scene.file.clone());

        let kept = block.controllers("controllers", &full_scene)?;
        let mut editor = full_scene.file.editor()?;
        for (_, other) in
            full_scene.setup.controllers.iter().enumerate().filter(|(at, _)| !kept.is_empty() && !kept.contains(at))
        {
            editor.remove_table(&other.table());
        }
        let mut own = vec![
            block.change("scene", format!("title={}", toml_edit::Value::from(title))),
            block.change("sliders", format!("view.pinned={}", block.strings("sliders")?.iter().collect::<Array>())),
        ];
        own.extend(block.list_change("goal"));
        let scene = full_scene.file.with_text(editor.text()).read_changed(&own)?;
        let solution = Some(block.changes("solution")?).filter(|changes| !changes.is_empty());
        Ok(StepScene {
            solution: solution.map(|changes| scene.file.read_changed(&changes)).transpose()?,
            selected: block.controllers("select", &scene)?.first().copied().unwrap_or(0),
            checks: block.strings("checks")?,
            former_titles: block.strings("formerly")?,
            problem: block.problem()?,
            points: block.points()?,
            is_varied: self.is_varied,
            files: std::mem::take(&mut self.files),
            scene,
        })
    }

    /// The scene with the student's draw of each key that the step's `vary` names.
    fn with_own_numbers(&mut self, scene: Scene, block: &TomlBlock) -> Result<Scene, SceneError> {
        let Some(change) = block.list_change("vary") else { return Ok(scene) };
        self.is_varied = true;
        let varied = scene.file.read_changed(&[change])?;
        let at_key = |error: SceneError| block.error_at("vary", Diagnostic::new(error.explanation()));
        let run = run_number(scene.timing.seed, &self.student);
        let text = Study::unvalidated(&varied).and_then(|study| study.scene_text(run)).map_err(at_key)?;
        // The lecturer's own lesson makes a draw too, so that an error in `vary` is found at once.
        if self.student.is_empty() { Ok(scene) } else { scene.file.with_text(text).read() }
    }

    fn scene(&mut self, block: &TomlBlock) -> Result<SceneFile, SceneError> {
        let Some(name) = block.strings("scene")?.pop() else {
            let missing = Diagnostic::new("the first step must name its scene")
                .help("add a ```toml step block with `scene = \"flip\"`, say");
            return self.last.take().ok_or_else(|| block.error_at("scene", missing));
        };
        self.is_varied = false;
        let path = linked_path(&self.folder, &name);
        let file = match builtin::find(&name) {
            Some(file) if !host::is_file(&path) => SceneFile { folder: self.folder.clone(), ..file },
            _ if host::files::exists(&path) && !host::is_file(&path) => {
                return Err(
                    block.error_at("scene", Diagnostic::new(format!("{} is not an ordinary file", path.display())))
                );
            }
            _ => SceneFile::open(&path).map_err(|error| block.error_at("scene", Diagnostic::new(error.to_string())))?,
        };
        // The scene's question, description and open card could give an answer away, so they are replaced.
        // The path is dropped so that saving cannot overwrite the scene's file.
        let overrides = ["question=''", "description='A step of a lesson.'", "view.card=none"]
            .map(|assignment| block.change("scene", assignment.to_owned()));
        let scene = file.read_changed(&overrides)?;
        self.files.extend(scene.input_paths().into_iter().chain(host::is_file(&path).then_some(path)));
        Ok(SceneFile { path: None, ..scene.file })
    }
}
