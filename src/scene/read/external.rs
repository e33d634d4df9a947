//! Reads the keys of `law = "external"`.

use std::sync::Arc;

use crate::control::external::{ControllerFactory, External, TorqueLog};
use crate::quantity::Param;
use crate::scene::error::Diagnostic;
use crate::scene::table::Table;

const LOG: Param = Param::new(
    "log",
    "log",
    "The commands of one run, as Python writes them. They are replayed when no program is attached.",
)
.locked();

/// Reads an external law. `initial` is the law before any event; an event cannot change its log, so it is reused.
pub fn read(
    table: &mut Table,
    controller_factories: &[ControllerFactory],
    name: &str,
    initial: Option<&External>,
) -> External {
    if let Some(initial) = initial {
        table.untyped(&LOG);
        return initial.clone();
    }
    let text = table.text(&LOG, "");
    if let Some(factory) = controller_factories.iter().find(|factory| factory.controller == name) {
        return External::Live(factory.clone());
    }
    if text.is_empty() {
        return External::Absent;
    }
    TorqueLog::parse(&text).map(|log| External::Logged(Arc::new(log))).unwrap_or_else(|| {
        table.error(&LOG, Diagnostic::new("is cut short or damaged").help("save the run from Python again"));
        External::Absent
    })
}
