//! Reads the keys of `law = "external"`.

use std::sync::Arc;

use crate::control::external::{Crew, External, Log};
use crate::quantity::Param;
use crate::scene::error::Mistake;
use crate::scene::table::Table;

const LOG: Param =
    Param::new("log", "log", "The commanded torques of one run, as Python writes them. They are replayed when no program is attached.");

/// `first` is the law before any event. An event cannot change its log, so that is not read again.
pub fn read(table: &mut Table, crews: &[Crew], name: &str, first: Option<&External>) -> External {
    if let Some(first) = first {
        table.any(&LOG);
        return first.clone();
    }
    let text = table.text(&LOG, "");
    if let Some(crew) = crews.iter().find(|crew| crew.controller == name) {
        return External::Live(crew.clone());
    }
    if text.is_empty() {
        return External::Absent;
    }
    Log::parse(&text).map(|log| External::Logged(Arc::new(log))).unwrap_or_else(|| {
        table.refuse(&LOG, Mistake::new("is cut short or damaged").help("save the run from Python again"));
        External::Absent
    })
}
