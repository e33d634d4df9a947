//! `slewlab._native`: Slewlab's bindings, with Python's types. `slewlab/_native.pyi` gives their signatures.

mod calling;
mod command;
mod law;
mod measurement;
mod scene;
mod stepping;

use pyo3::prelude::*;

/// The same allocator as in the `slewlab` program, since this module also runs as that program.
#[cfg(feature = "gui")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::path::PathBuf;

    use pyo3::prelude::*;
    use slewlab::bindings;

    #[pymodule_export]
    use super::calling::{LawError, SceneError};
    #[pymodule_export]
    use super::measurement::{KeepOut, Measurement};
    #[pymodule_export]
    use super::scene::{Runs, Scene};
    #[pymodule_export]
    use super::stepping::Loop;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn built_in() -> Vec<&'static str> {
        bindings::built_in()
    }

    #[pyfunction]
    fn site_url() -> String {
        bindings::site_url()
    }

    #[pyfunction]
    fn save_text(path: PathBuf, text: &str) -> PyResult<()> {
        bindings::save_text(&path, text).map_err(super::calling::to_exception)
    }

    /// Runs the `slewlab` command. It may end the process, and takes over Ctrl-C, so it needs a process of its own.
    #[pyfunction]
    fn command(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| slewlab::exit_status(arguments))
    }
}
