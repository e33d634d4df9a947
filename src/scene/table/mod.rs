//! Reads one TOML table against declared keys. Errors are collected and reading goes on, so that
//! a misspelt key is reported in place of the errors that follow from it.

mod values;

use std::cell::{Cell, RefCell};

use toml_edit::Item;
pub use values::{index_of_name, parse_choice};

use super::error::{Diagnostic, DiagnosticKind, spelling_hint, spelling_match};
use super::key::{TomlPath, entries, entry_name};
use super::numbers::{NumberReader, describe_type};
use super::shape::{Form, Shape};
use super::snapshot::Snapshot;
use super::{LinkedFile, Setting, Value};
use crate::quantity::{Key, Param};

/// The errors, warnings, settings and linked files that one pass over a document collects.
#[derive(Default)]
pub struct ParseContext {
    errors: RefCell<Vec<Diagnostic>>,
    pub warnings: RefCell<Vec<Diagnostic>>,
    pub settings: RefCell<Vec<Setting>>,
    pub files: RefCell<Vec<LinkedFile>>,
    /// Where the keys that no event may name are, or would be if they were stated.
    locked: RefCell<Vec<TomlPath>>,
    /// The orbital period, s, which defines the unit "orbits".
    pub orbit_period: Cell<Option<f64>>,
    pub snapshot: Snapshot,
}

impl ParseContext {
    pub fn with_snapshot(snapshot: Snapshot) -> Self {
        Self { snapshot, ..Self::default() }
    }

    /// The error to report: a misspelt key if there is one, since it often causes the others, and otherwise the first.
    pub fn first_error(&self) -> Result<(), Diagnostic> {
        let errors = self.errors.borrow();
        let likeliest =
            errors.iter().find(|diagnostic| diagnostic.kind == DiagnosticKind::MisspeltKey).or(errors.first());
        likeliest.cloned().map_or(Ok(()), Err)
    }
}

/// A TOML table that is being read. When it is dropped, any key that was not asked for is reported as unknown.
pub struct Table<'a> {
    context: &'a ParseContext,
    item: Option<&'a Item>,
    shape: &'static Shape,
    /// The table's path in the TOML document.
    pub toml_path: TomlPath,
    /// The table's key, as `--set` names it.
    pub dotted_key: Key,
    /// The keys that the reader has asked for.
    known: Vec<&'static str>,
}

impl<'a> Table<'a> {
    pub fn root(item: &'a Item, context: &'a ParseContext) -> Self {
        Self::root_of(Shape::scene(), item, context)
    }

    /// The root of a document that has the tables of `shape`.
    pub fn root_of(shape: &'static Shape, item: &'a Item, context: &'a ParseContext) -> Self {
        Self {
            context,
            item: Some(item),
            shape,
            toml_path: TomlPath::default(),
            dotted_key: Key::ROOT.clone(),
            known: Vec::new(),
        }
    }

    pub fn snapshot(&self) -> &'a Snapshot {
        &self.context.snapshot
    }

    /// The canonical spelling of a key below this table, if the key resolves.
    pub fn canonicalize(&self, key: &str) -> Option<Key> {
        super::key::canonicalize(self.item?, key)
    }

    /// Whether a key below the root is a locked key that has been read, is inside one, or holds one.
    pub fn overlaps_locked_key(&self, key: &str) -> bool {
        let resolved = self.item.and_then(|root| super::key::resolve(root, key).ok());
        resolved.is_some_and(|(path, _)| self.context.locked.borrow().iter().any(|locked| locked.overlaps(&path)))
    }

    pub fn exists(&self) -> bool {
        self.item.is_some()
    }

    pub fn has(&self, param: &Param) -> bool {
        self.item.is_some_and(|item| item.get(param.key).is_some())
    }

    /// A key's raw item, without marking the key as known.
    pub fn peek(&self, key: &str) -> Option<&'a Item> {
        self.item?.get(key)
    }

    /// Every key with its item, for a table whose keys the user chooses.
    pub fn entries(&self) -> Vec<(&'a str, &'a Item)> {
        self.item.and_then(Item::as_table_like).into_iter().flat_map(|table| table.iter()).collect()
    }

    /// Marks a key as known, and returns its raw item.
    pub fn raw_item(&mut self, key: &'static str) -> Option<&'a Item> {
        if !self.known.contains(&key) {
            self.known.push(key);
        }
        self.item?.get(key)
    }

    /// Suppresses unknown-key errors, for a table whose kind is unknown.
    pub fn ignore_unknown_keys(&mut self) {
        self.item = None;
    }

    /// The subtable at `key`. If it is absent, it reads as empty and [`Self::exists`] is false.
    pub fn table(&mut self, key: &'static str) -> Self {
        let shape = self.shape.inner(key).filter(|shape| !shape.is_list());
        let shape = shape.unwrap_or_else(|| panic!("shape.rs has no table `{key}` in `{}`", self.shape.name));
        let item = self.raw_item(key);
        self.child(shape, item, self.toml_path.key(key), self.dotted_key.entry(key))
    }

    /// The entries of the list of tables at `key`.
    pub fn tables(&mut self, key: &'static str) -> Vec<Self> {
        let Some(shape @ &Shape { form: Form::List { max_count }, .. }) = self.shape.inner(key) else {
            panic!("shape.rs has no list `{key}` in `{}`", self.shape.name)
        };
        let Some(list) = self.raw_item(key) else { return Vec::new() };
        let toml_path = self.toml_path.key(key);
        let dotted_key = self.dotted_key.entry(key);
        if !list.is_array() && !list.is_array_of_tables() {
            let header: Vec<_> = dotted_key.split('.').filter(|part| part.parse::<usize>().is_err()).collect();
            let help = format!("start each one with [[{}]], in double brackets", header.join("."));
            self.push_error(
                Diagnostic::new(format!("`{key}` must be a list of tables, not {}", describe_type(list)))
                    .help(help)
                    .at(toml_path),
            );
            return Vec::new();
        }
        if list.get(max_count).is_some() {
            self.push_error(
                Diagnostic::new(format!("there may be at most {max_count} of `{key}`")).at(toml_path.entry(max_count)),
            );
            return Vec::new();
        }
        let names: Vec<_> = entries(list).map(entry_name).collect();
        let child = |(index, entry)| {
            let name: &Option<String> = &names[index];
            let unique = name.clone().filter(|_| names.iter().filter(|other| *other == name).count() == 1);
            let dotted_key = dotted_key.entry(unique.unwrap_or(format!("{index}")));
            self.child(shape, Some(entry), toml_path.entry(index), dotted_key)
        };
        entries(list).enumerate().map(child).collect()
    }

    fn child(&self, shape: &'static Shape, item: Option<&'a Item>, toml_path: TomlPath, dotted_key: Key) -> Self {
        if let Some(wrong) = item.filter(|item| !item.is_table_like()) {
            self.push_error(
                Diagnostic::new(format!("`{dotted_key}` must be a table, not {}", describe_type(wrong)))
                    .at(toml_path.clone()),
            );
        }
        Self {
            context: self.context,
            item: item.filter(|item| item.is_table_like()),
            shape,
            toml_path,
            dotted_key,
            known: Vec::new(),
        }
    }

    /// Records that the key names an attitude file.
    pub fn record_attitude_file(&self, param: &Param, path: &std::path::Path) {
        self.context
            .files
            .borrow_mut()
            .push(LinkedFile { key: self.dotted_key.child_for(param).to_string(), path: path.to_owned() });
    }

    /// Records an error that already has its full message and its path.
    pub fn push_error(&self, diagnostic: Diagnostic) {
        self.context.errors.borrow_mut().push(diagnostic);
    }

    /// Records an error about a key, and lets reading go on. The message continues a sentence that starts with the key.
    pub fn error(&self, param: &Param, diagnostic: Diagnostic) {
        self.push_error(self.at_key(param, diagnostic));
    }

    /// Records a warning about a key. The message continues a sentence that starts with the key.
    pub fn warn(&self, param: &Param, diagnostic: Diagnostic) {
        self.context.warnings.borrow_mut().push(self.at_key(param, diagnostic));
    }

    /// Records an advisory warning that already has its full message and its path.
    pub fn push_advice(&self, diagnostic: Diagnostic) {
        self.context.warnings.borrow_mut().push(diagnostic.mark_as_advice());
    }

    /// Prefixes the message with the key, and locates the diagnostic at that key.
    pub fn at_key(&self, param: &Param, diagnostic: Diagnostic) -> Diagnostic {
        let message = format!("`{}` {}", self.dotted_key.child_for(param), diagnostic.message);
        Diagnostic { message, ..diagnostic }.at(self.toml_path.key(param.key))
    }

    /// Records an error if the key is missing. `example` is a TOML value for the suggested fix.
    pub fn require(&self, param: &Param, example: &str) {
        if !self.has(param) {
            self.error(param, Diagnostic::new("is missing").help(format!("add `{} = {example}`, say", param.key)));
        }
    }

    pub(super) fn parse<T>(
        &mut self,
        param: &'static Param,
        parse: impl FnOnce(NumberReader, &Item) -> Result<T, Diagnostic>,
    ) -> Option<T> {
        let numbers = NumberReader::new(param.unit, self.context.orbit_period.get());
        parse(numbers, self.raw_item(param.key)?).map_err(|diagnostic| self.error(param, diagnostic)).ok()
    }

    /// Records a key's value as a [`Setting`].
    pub(super) fn record(&self, param: &'static Param, value: Value, typical: f64) {
        // Only top-level tables lock keys: an event may restate a controller's own hardware whole, with its `kind`.
        if param.is_locked && self.shape.role.is_some() {
            self.context.locked.borrow_mut().push(self.toml_path.key(param.key));
        }
        self.context.settings.borrow_mut().push(Setting {
            table: self.dotted_key.clone(),
            param,
            value,
            typical,
            is_stated: self.has(param),
        });
    }
}

impl Drop for Table<'_> {
    fn drop(&mut self) {
        let Some(table) = self.item.and_then(Item::as_table_like) else { return };
        let within = if self.dotted_key.is_empty() { String::new() } else { format!(" in `{}`", self.dotted_key) };
        // A misspelling can only stand for a known key that the table does not already have.
        let unused: Vec<_> = self.known.iter().copied().filter(|key| !table.contains_key(key)).collect();
        for (key, _) in table.iter().filter(|(key, _)| !self.known.contains(key)).take(16) {
            let kind = if spelling_match(key, &unused).is_some() {
                DiagnosticKind::MisspeltKey
            } else {
                DiagnosticKind::UnknownKey
            };
            let options = if kind == DiagnosticKind::MisspeltKey { &unused } else { &self.known };
            let diagnostic = Diagnostic::new(format!("unknown key `{key}`{within}")).help(spelling_hint(key, options));
            self.push_error(Diagnostic { kind, ..diagnostic }.at(self.toml_path.key(key)));
        }
    }
}
