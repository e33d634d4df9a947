//! Edits of a controller's script.

use std::path::Path;

use super::{EditError, Editor};
use crate::control::TypicalScales;
use crate::control::script::examples::{self, Example};
use crate::control::script::{Program, ScriptOrigin};
use crate::quantity::round_significant;
use crate::scene::Setup;
use crate::text;

/// The value of a newly added script param.
const NEW_PARAM: i64 = 1;

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Editor {
    /// Makes the controller at `table` run an example script, with params scaled to the spacecraft.
    pub fn use_example_script(
        &mut self,
        table: &str,
        example: &Example,
        scales: &TypicalScales,
    ) -> Result<(), EditError> {
        let params = (example.params)(scales).into_iter().map(|(name, value)| (name, round_significant(value, 2)));
        self.set(&format!("{table}.script"), example.name)?;
        self.set(&format!("{table}.params"), toml_edit::InlineTable::from_iter(params)).map(drop)
    }

    /// Adds a controller that runs a script file. Each param starts from an example script's param of the same name.
    pub fn add_script_file(&mut self, setup: &Setup, path: &Path) -> Result<(), EditError> {
        let source = text::read_linked(path, Program::MAX_BYTES)
            .map_err(|cause| EditError::Unreadable { path: path.to_owned(), cause })?;
        let name = self.unused_name("controller", path.file_stem().unwrap_or_default().to_string_lossy().trim());
        let table = format!("controller.{name}");
        self.push("controller", toml_edit::Table::from_iter([("name", name.as_str()), ("law", "script")]))?;
        let defaults: Vec<_> = examples::ALL.iter().flat_map(|example| (example.params)(&setup.scales)).collect();
        let program = Program::compile(&source, ScriptOrigin::Embedded).map_err(EditError::Script)?;
        for param in program.params_used() {
            let value =
                defaults.iter().find(|(name, _)| *name == param).map_or(1.0, |(_, value)| round_significant(*value, 2));
            self.set(&format!("{table}.params.{param}"), value)?;
        }
        self.set(&format!("{table}.script"), &*path.to_string_lossy()).map(drop)
    }

    /// Sets a script's source. Params that it reads are added, and untouched ones that it no longer reads are removed.
    pub fn write_script(&mut self, table: &str, source: &str) -> Result<(), EditError> {
        self.set(&format!("{table}.source"), source)?;
        let Ok(program) = Program::compile(source, ScriptOrigin::Embedded) else { return Ok(()) };
        let params = format!("{table}.params");
        let used = program.params_used();
        let stated = self.get(&params).and_then(|params| params.as_table_like()).into_iter().flat_map(|it| it.iter());
        let kept = stated.filter(|(name, value)| used.contains(name) || value.as_integer() != Some(NEW_PARAM));
        let kept: Vec<_> = kept.map(|(name, _)| name.to_owned()).collect();
        self.keep_only(&params, &kept.iter().map(String::as_str).collect::<Vec<_>>());
        let mut missing = used.into_iter().filter(|name| !kept.iter().any(|known| known == name));
        missing.try_for_each(|name| self.set(&format!("{params}.{name}"), NEW_PARAM).map(drop))
    }
}
