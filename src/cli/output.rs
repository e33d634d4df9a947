//! Writes to a terminal, or to a pipe that may have closed.

use std::io::{self, ErrorKind, IsTerminal, Write};

use miette::Severity;
use serde::Serialize;

use super::CliError;
use crate::host::stream;
use crate::scene::SceneError;

/// Prints a result on standard output. A closed pipe is not an error.
pub fn print(text: &str) -> Result<(), CliError> {
    match writeln!(stream::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(CliError::Other(format!("cannot print: {error}"))),
        _ => Ok(()),
    }
}

/// Prints `{"controllers": […]}` on standard output.
pub fn print_json(controllers: &[impl Serialize]) -> Result<(), CliError> {
    #[derive(Serialize)]
    struct Envelope<'a, T> {
        controllers: &'a [T],
    }
    print(&serde_json::to_string_pretty(&Envelope { controllers }).map_err(|error| CliError::Other(error.to_string()))?)
}

/// Prints a note, a warning or an error on standard error.
pub fn eprint(message: &str) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "{}", message.trim_end());
}

/// Prints a scene's error or warning on standard error, with the lines that it refers to.
pub fn print_diagnostic(error: &SceneError, severity: Severity) {
    let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none();
    // An older Windows console shows colours only once it is asked to.
    let _ = writeln!(anstream::stderr(), "{}", error.render(severity, colour).trim_end());
}
