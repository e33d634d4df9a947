//! `slewlab doctor`

use super::{Failure, Outcome, output};
use crate::host::NoWindow;
use crate::report::table;
use crate::scene::FORMAT;

/// Something that the window needs: what was found, or what is missing and its cure.
pub type Finding = (&'static str, Result<String, NoWindow>);

#[cfg(feature = "gui")]
use crate::host::window::examine;

#[cfg(not(feature = "gui"))]
fn examine() -> Vec<Finding> {
    vec![(
        "window",
        Ok("not in this build, and nor is `record`; install with the default features for them".to_owned()),
    )]
}

/// It fails only to print. What is missing is its result, not a mistake.
pub fn run() -> Result<Outcome, Failure> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut findings: Vec<Finding> = vec![
        ("version", Ok(format!("Slewlab {}, scene format {FORMAT}", env!("CARGO_PKG_VERSION")))),
        ("system", Ok(format!("{} on {}, {cores} cores", std::env::consts::OS, std::env::consts::ARCH))),
    ];
    findings.extend(examine());
    let ending = match findings.iter().any(|(_, found)| found.is_err()) {
        true => "The window needs what is missing. Every other command works without it.",
        false => "Nothing is missing.",
    };
    let row = |(name, found): Finding| [name.to_owned(), found.unwrap_or_else(|lack| format!("MISSING: {lack}"))];
    output::print(&format!("{}\n{ending}", table(&findings.into_iter().map(row).collect::<Vec<_>>())))?;
    Ok(Outcome::Done)
}
