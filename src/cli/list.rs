//! `slewlab list`: prints the names and titles of the built-in scenes or films.

use clap::Args;

use super::{CliError, Outcome, SetFlags, output};
use crate::film;
use crate::report::table;
use crate::scene::builtin;

#[derive(Args)]
pub struct Options {
    #[command(flatten)]
    changes: SetFlags,
    /// List the films in place of the scenes
    #[arg(long)]
    films: bool,
}

pub fn run(options: &Options) -> Result<Outcome, CliError> {
    if !options.changes.set.is_empty() {
        output::eprint("note: --set is not used, since `list` reads no scene of yours");
    }
    let rows: Result<Vec<_>, CliError> = match options.films {
        true => Ok(film::builtin::all().iter().map(|film| [film.file.name.clone(), film.title.clone()]).collect()),
        false => builtin::all().map(|file| Ok([file.name.clone(), file.read()?.title])).collect(),
    };
    output::print(&table(&rows?))?;
    Ok(Outcome::Success)
}
