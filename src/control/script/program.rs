//! A parsed and checked script, and the calls into Rhai's interpreter.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rhai::{AST, CallFnOptions, Dynamic, FuncArgs, Scope};

use super::sandbox::ENGINE;
use super::tree::Function;
use super::{ScriptDiagnostic, hints, pitfalls, tree};

#[derive(Debug)]
pub struct Program {
    pub source: String,
    pub origin: ScriptOrigin,
    /// Warnings about code that runs, but probably not as it was meant.
    pub warnings: Vec<ScriptDiagnostic>,
    ast: AST,
    functions: Vec<Function>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ScriptOrigin {
    File(PathBuf),
    /// The scene's own text, or an example.
    Embedded,
}

impl PartialEq for Program {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

impl Program {
    pub const MAX_BYTES: u64 = 256 << 10;

    pub fn compile(source: &str, origin: ScriptOrigin) -> Result<Self, ScriptDiagnostic> {
        if source.len() as u64 > Self::MAX_BYTES {
            return Err(ScriptDiagnostic::new(format!("a script may be at most {} KiB long", Self::MAX_BYTES >> 10)));
        }
        let ast = ENGINE.compile(source).map_err(ScriptDiagnostic::from).map_err(|diagnostic| {
            let line = diagnostic.line.and_then(|line| source.lines().nth(line - 1));
            diagnostic.with_hint(line.and_then(hints::hint_for_line))
        })?;
        tree::check_depth(&ast)?;
        let warnings = pitfalls::warnings(&ast, source);
        let program = Self { warnings, functions: tree::functions(&ast), ast, source: source.to_owned(), origin };
        if !program.defines("torque", 2) {
            return Err(program.error_in("torque", "the script must define `fn torque(m, p)`".to_owned()));
        }
        if !program.defines("init", 1) && program.has_function("init") {
            return Err(program.error_in("init", "`init` takes the params alone: `fn init(p)`".to_owned()));
        }
        Ok(program)
    }

    fn defines(&self, name: &str, arguments: usize) -> bool {
        self.ast.iter_functions().any(|function| function.name == name && function.params.len() == arguments)
    }

    pub(super) fn has_function(&self, name: &str) -> bool {
        self.ast.iter_functions().any(|function| function.name == name)
    }

    pub(super) fn function(&self, name: &str, arguments: usize) -> Option<&Function> {
        self.functions.iter().find(|function| function.name == name && function.params.len() == arguments)
    }

    fn error_in(&self, function: &str, message: String) -> ScriptDiagnostic {
        let line = self.source.lines().position(|line| line.contains(&format!("fn {function}")));
        ScriptDiagnostic { line: line.map(|index| index + 1), ..ScriptDiagnostic::new(message) }
    }

    pub(super) fn error_in_torque(&self, message: String) -> ScriptDiagnostic {
        self.error_in("torque", message)
    }

    /// Runs the top level and `init`, which may either fill in `this` or return its initial value.
    pub(super) fn start(
        &self,
        globals: &mut Scope,
        this: &mut Dynamic,
        params: Dynamic,
    ) -> Result<(), ScriptDiagnostic> {
        ENGINE.run_ast_with_scope(globals, &self.ast)?;
        if self.defines("init", 1) {
            let given = self.call("init", globals, this, [params])?;
            if !given.is_unit() && this.read_lock::<rhai::Map>().is_some_and(|state| state.is_empty()) {
                *this = given;
            }
        }
        Ok(())
    }

    pub(super) fn torque(
        &self,
        globals: &mut Scope,
        this: &mut Dynamic,
        measurement: Dynamic,
        params: Dynamic,
    ) -> Result<Dynamic, ScriptDiagnostic> {
        self.call("torque", globals, this, [measurement, params])
    }

    fn call(
        &self,
        name: &str,
        globals: &mut Scope,
        this: &mut Dynamic,
        with: impl FuncArgs,
    ) -> Result<Dynamic, ScriptDiagnostic> {
        let options = CallFnOptions::new().eval_ast(false).bind_this_ptr(this);
        let result = ENGINE.call_fn_with_options(options, globals, &self.ast, name, with)?;
        // Rhai's size limit misses entries that are added to a map by indexing, so check what outlives the call.
        let mut kept = globals.iter_raw().map(|(_, _, value)| value).chain([&*this]);
        match kept.try_for_each(|value| ENGINE.ensure_data_size_within_limits(value)) {
            Ok(()) => Ok(result),
            Err(error) => Err(self.error_in(name, ScriptDiagnostic::from(error).message)),
        }
    }

    /// Whether the script may read this param, under any name for `p`. A script that iterates over a map may read any.
    pub fn may_read(&self, param: &str) -> bool {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let mentions = |word: &str| {
            let is_whole =
                |code: &str, at: usize| !code[..at].ends_with(is_word) && !code[at + word.len()..].starts_with(is_word);
            self.code_lines().any(|code| code.match_indices(word).any(|(at, _)| is_whole(code, at)))
        };
        [param, "keys", "values"].into_iter().any(mentions)
    }

    /// The source lines without their `//` comments.
    fn code_lines(&self) -> impl Iterator<Item = &str> {
        self.source.lines().filter_map(|line| line.split("//").next())
    }

    /// The names that follow `p.`, or whatever `torque` calls its params.
    pub fn params_used(&self) -> BTreeSet<&str> {
        let torque = self.ast.iter_functions().find(|function| function.name == "torque");
        let prefix = format!("{}.", torque.and_then(|torque| torque.params.get(1).copied()).unwrap_or("p"));
        let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let mut names = BTreeSet::new();
        for code in self.code_lines() {
            for (at, _) in
                code.match_indices(&prefix).filter(|(at, _)| !code[..*at].ends_with(|c| is_word(c) || c == '.'))
            {
                let rest = &code[at + prefix.len()..];
                let (name, after) = rest.split_at(rest.find(|c| !is_word(c)).unwrap_or(rest.len()));
                names.extend(Some(name).filter(|name| !name.is_empty() && !after.starts_with('(')));
            }
        }
        names
    }
}
