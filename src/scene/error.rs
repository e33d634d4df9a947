//! Errors and warnings in a scene, shown at their file and line.

use std::fmt;
use std::ops::Range;

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, MietteDiagnostic, NamedSource, Report, Severity};
use toml_edit::{Document, TomlError};

use super::key::{PathSegment, TomlPath};
use crate::control::script;
use crate::quantity::Key;
use crate::text::excerpt;

/// An error or a warning from the scene reader, before it is located at a line or a `--set` argument.
#[derive(Clone, Debug, Default)]
pub struct Diagnostic {
    /// The item in the TOML document that the diagnostic is about.
    pub toml_path: TomlPath,
    pub message: String,
    pub help: Option<String>,
    pub kind: DiagnosticKind,
    /// The error with its location, if the cause lies outside the scene's text, as in a script.
    pub located: Option<SceneError>,
    /// Whether this warning is only advice, which does not make `slewlab check` fail a lesson. Every warning that is
    /// added after a release is advice, so that a lesson that once passed still does.
    pub is_advice: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum DiagnosticKind {
    /// A known key has a bad value.
    #[default]
    Value,
    UnknownKey,
    /// An unknown key that is close to a known one. It often explains other errors.
    MisspeltKey,
}

impl Diagnostic {
    pub fn new(message: impl fmt::Display) -> Self {
        Self { message: message.to_string(), ..Self::default() }
    }

    /// Adds a suggested fix.
    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Lowers a warning to advice, which does not fail a lesson: see [`Self::is_advice`].
    pub fn mark_as_advice(self) -> Self {
        Self { is_advice: true, ..self }
    }

    /// Sets the item in the document that the diagnostic is about.
    pub fn at(self, toml_path: TomlPath) -> Self {
        Self { toml_path, ..self }
    }

    /// A diagnostic for an error in the script `name`, located at its line in `source`.
    pub fn in_script(script_error: &script::ScriptDiagnostic, name: &str, source: &str) -> Self {
        let diagnostic = Self::new(&script_error.message);
        let mut error = diagnostic.clone().in_span(name, source, script_error.span(source));
        error.0.script_line = script_error.line;
        Self { located: Some(error), ..diagnostic }
    }

    /// Points the diagnostic at an entry of a top-level list, such as `vary`.
    pub fn at_entry(self, list: &str, index: usize) -> Self {
        Self { kind: DiagnosticKind::Value, ..self.at(TomlPath::default().key(list).entry(index)) }
    }

    /// Locates the diagnostic at its key in `text`, or to the nearest enclosing table that `text` has.
    pub fn in_file(self, name: &str, text: &str) -> SceneError {
        let mut span = 0..0;
        if let Ok(document) = Document::parse(text) {
            let mut item = document.as_item();
            let mut table_name = "";
            for canonical in &self.toml_path.0 {
                let segment = &canonical.as_written_in(item, table_name);
                table_name = canonical.name();
                let Some(next) = segment.find(item) else { break };
                let key = match segment {
                    PathSegment::Key(key) => item.as_table_like().and_then(|table| table.key(key)?.span()),
                    PathSegment::Entry(_) => None,
                };
                span = if self.kind == DiagnosticKind::Value { next.span().or(key) } else { key.or(next.span()) }
                    .unwrap_or(span);
                item = next;
            }
        }
        self.in_span(name, text, span)
    }

    /// Locates the diagnostic at a byte range in `text`, the contents of the file `name`.
    pub fn in_span(self, name: &str, text: &str, span: Range<usize>) -> SceneError {
        if self.located.is_some() {
            return self.in_source(name.to_owned());
        }
        let start = text.floor_char_boundary(span.start);
        let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
        let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
        let line = text[..start].matches('\n').count() + 1;
        let column = text[line_start..start].chars().count() + 1;
        let mut error = self.in_source(format!("{name}:{line}:{column}"));
        // A very long line would bury the message.
        if (1..400).contains(&(line_end - line_start)) {
            let span = start..text.floor_char_boundary(span.end.clamp(start, line_end));
            error.0.excerpt = Some(Excerpt { name: name.to_owned(), text: text.to_owned(), span });
        }
        error
    }

    /// Attributes the diagnostic to `source`: a whole file, or a command-line argument.
    pub fn in_source(self, source: String) -> SceneError {
        let Self { message, help, located, is_advice, .. } = self;
        let own = || Details { source, message, help, excerpt: None, script_line: None, is_advice };
        SceneError(Box::new(located.map_or_else(own, |located| Details { is_advice, ..*located.0 })))
    }
}

/// An error in a scene. It displays as its location, its cause and, where one is known, a suggested fix.
#[derive(Clone, Debug, PartialEq)]
pub struct SceneError(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    source: String,
    message: String,
    help: Option<String>,
    excerpt: Option<Excerpt>,
    script_line: Option<usize>,
    is_advice: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Excerpt {
    name: String,
    text: String,
    span: Range<usize>,
}

impl SceneError {
    /// The error for `text`, the contents of the file `name`, when it is not valid TOML.
    pub(crate) fn of_syntax(error: &TomlError, name: &str, text: &str) -> Self {
        let span = error.span().unwrap_or_default();
        let message = format!("this is not valid TOML: {}", error.message().trim().replace('\n', "; "));
        let help = super::syntax::syntax_hint(text, span.start).map(str::to_owned);
        Diagnostic { help, ..Diagnostic::new(message) }.in_span(name, text, span)
    }

    /// The cause and the suggested fix, without the location.
    pub(crate) fn explanation(&self) -> String {
        let Details { message, help, .. } = &*self.0;
        help.as_ref().map_or(message.clone(), |help| format!("{message}; {help}"))
    }

    pub(crate) fn is_advice(&self) -> bool {
        self.0.is_advice
    }

    /// The line number, if the error is in a script.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn script_line(&self) -> Option<usize> {
        self.0.script_line
    }

    /// The line number, if the error is in the text that is called `name`, and not in a script inside it.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn line_in(&self, name: &str) -> Option<usize> {
        let location = self.0.source.strip_prefix(name).filter(|_| self.0.script_line.is_none())?;
        location.strip_prefix(':')?.split(':').next()?.parse().ok()
    }

    /// Formats the error for a terminal, with its line quoted and underlined.
    pub(crate) fn render(&self, severity: Severity, colour: bool) -> String {
        let Details { source, message, help, excerpt, .. } = &*self.0;
        let mut diagnostic = MietteDiagnostic::new(format!("{source}: {message}")).with_severity(severity);
        diagnostic.help.clone_from(help);
        let report = match excerpt {
            Some(Excerpt { name, text, span }) => {
                Report::new(diagnostic.with_label(LabeledSpan::underline(span.clone())))
                    .with_source_code(NamedSource::new(name, text.clone()))
            }
            None => Report::new(diagnostic),
        };
        let theme = if colour { GraphicalTheme::unicode() } else { GraphicalTheme::unicode_nocolor() };
        let handler = GraphicalReportHandler::new_themed(theme).with_wrap_lines(false).with_context_lines(1);
        let mut text = String::new();
        handler.render_report(&mut text, report.as_ref()).map_or_else(|_| format!("{self}\n"), |()| text)
    }
}

impl fmt::Display for SceneError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.0.source, self.explanation())
    }
}

impl std::error::Error for SceneError {}

/// The option that `word` is most likely a misspelling of.
pub fn spelling_match<'a>(word: &str, options: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let distance = |option: &str| strsim::damerau_levenshtein(&word, option);
    let closest = options.iter().copied().min_by_key(|option| distance(option))?;
    let is_part =
        |option: &&str| word.len() > 3 && option.len() > 3 && (option.contains(&word) || word.contains(option));
    (distance(closest) <= word.len().div_ceil(4)).then_some(closest).or(options.iter().copied().find(is_part))
}

/// The key with the smallest edit distance from `key`, however large that is.
pub fn closest_key<'a>(key: &str, keys: &'a [Key]) -> Option<&'a Key> {
    let key = excerpt(key);
    keys.iter().min_by_key(|known| strsim::levenshtein(known, &key))
}

/// A diagnostic if a listed `key` is not among the `known` keys. The message is "names `key`, which " + `reason`.
pub fn unknown_key(key: &Key, known: &[Key], reason: &str) -> Option<Diagnostic> {
    let names: Vec<&str> = known.iter().map(|known| &**known).collect();
    let help = || spelling_match(key, &names).map(|near| format!("did you mean `{near}`?"));
    (!known.contains(key))
        .then(|| Diagnostic { help: help(), ..Diagnostic::new(format!("names `{key}`, which {reason}")) })
}

/// A hint that names the option nearest to `word`, or else lists all the options.
pub fn spelling_hint(word: &str, options: &[&str]) -> String {
    match spelling_match(word, options) {
        // `kd` is as near to `k2` as to `k1`.
        Some(near) => {
            let distance = |option: &str| strsim::damerau_levenshtein(&excerpt(word), option);
            let is_tied = |option: &&str| *option != near && distance(option) == 1 && distance(near) == 1;
            let tied: String = options.iter().copied().filter(is_tied).map(|it| format!(" or `{it}`")).collect();
            format!("did you mean `{near}`{tied}?")
        }
        None => format!("it can be `{}`", options.join("`, `")),
    }
}
