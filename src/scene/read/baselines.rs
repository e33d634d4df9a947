//! Reads `[[baseline]]`: the earlier versions of the scene that are kept for comparison.

use crate::quantity::Param;
use crate::scene::Baseline;
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;

const NAME: Param = Param::new("name", "name", "The baseline's name in the scoreboard and the plots.");
const TEXT: Param = Param::new(
    "text",
    "scene text",
    "The whole scene as it stood, less its baselines, in at most 512 KiB. Only the window reads and simulates it.",
);

pub fn read(root: &mut Table) -> Vec<Baseline> {
    let mut all: Vec<Baseline> = Vec::new();
    for mut table in root.tables("baseline") {
        table.require(&NAME, "\"Before tuning\"");
        table.require(&TEXT, "'''the text of a scene'''");
        let name = table.name(&NAME, "baseline");
        if all.iter().any(|other| other.name == name) {
            table.error(&NAME, Diagnostic::new(format!("cannot be \"{name}\", which is another baseline's name")));
        }
        let text = table.text(&TEXT, "");
        if text.len() > Baseline::MAX_BYTES {
            table.error(&TEXT, Diagnostic::new(format!("may be at most {} KiB", Baseline::MAX_BYTES >> 10)));
        }
        all.push(Baseline { table: table.dotted_key.clone(), name, text });
    }
    all
}
