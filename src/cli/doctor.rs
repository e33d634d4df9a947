//! `slewlab doctor`: reports whether this machine has what the window needs.

use super::{CliError, Outcome, output};
use crate::host::WindowError;
use crate::report::table;
use crate::scene::FORMAT;

/// The name of something that the window needs, with what was found, or else what is missing and its remedy.
pub type Check = (&'static str, Result<String, WindowError>);

#[cfg(feature = "gui")]
use crate::host::window::check_requirements;

#[cfg(not(feature = "gui"))]
fn check_requirements() -> Vec<Check> {
    vec![(
        "window",
        Ok("not in this build, and nor is `record`; install with the default features for them".to_owned()),
    )]
}

/// Prints the report. It fails only if it cannot print: a missing requirement is a result, not an error.
pub fn run() -> Result<Outcome, CliError> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut checks: Vec<Check> = vec![
        ("version", Ok(format!("Slewlab {}, scene format {FORMAT}", env!("CARGO_PKG_VERSION")))),
        ("system", Ok(format!("{} on {}, {cores} cores", std::env::consts::OS, std::env::consts::ARCH))),
    ];
    checks.extend(check_requirements());
    let ending = match checks.iter().any(|(_, found)| found.is_err()) {
        true => "The window needs what is missing. Every other command works without it.",
        false => "Nothing is missing.",
    };
    let row = |(name, found): Check| [name.to_owned(), found.unwrap_or_else(|missing| format!("MISSING: {missing}"))];
    output::print(&format!("{}\n{ending}", table(&checks.into_iter().map(row).collect::<Vec<_>>())))?;
    Ok(Outcome::Success)
}
