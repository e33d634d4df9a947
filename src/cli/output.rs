//! Writing to a terminal, or to a pipe that may have closed.

use std::io::{self, ErrorKind, IsTerminal, Write};

use miette::Severity;
use serde::Serialize;

use super::Failure;
use crate::host::stream;
use crate::scene::SceneError;

pub fn print(text: &str) -> Result<(), Failure> {
    match writeln!(stream::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(Failure::Other(format!("cannot print: {error}"))),
        _ => Ok(()),
    }
}

/// `{"controllers": […]}`
pub fn print_json(controllers: &[impl Serialize]) -> Result<(), Failure> {
    #[derive(Serialize)]
    struct Whole<'a, T> {
        controllers: &'a [T],
    }
    print(&serde_json::to_string_pretty(&Whole { controllers }).map_err(|error| Failure::Other(error.to_string()))?)
}

pub fn tell(message: &str) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "{}", message.trim_end());
}

pub fn diagnose(error: &SceneError, severity: Severity) {
    let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    // An older Windows console shows colours only once it is asked to.
    let _ = writeln!(anstream::stderr(), "{}", error.render(severity, colour).trim_end());
}
