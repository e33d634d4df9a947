//! Reads `[[goal]]`: the performance requirements.

use crate::quantity::{Choice, KeyReader, Param, Referent};
use crate::scene::error::{Diagnostic, spelling_hint};
use crate::scene::table::Table;
use crate::scene::{Goal, Metric, Requirement, Setup};

const CONTROLLER: Param = Param::new(
    "controller",
    "controller",
    "The name of the controller that must meet the goal. Unless given, all must.",
)
.names(Referent::Entry("controller"));
const KEEP_OUT: Param =
    Param::new("keep_out", "keep out of", "The name of a keep-out cone that its guarded axis must never enter.")
        .names(Referent::Entry("keep_out"));

pub fn read(root: &mut Table, setup: &Setup) -> Vec<Goal> {
    let controllers: Vec<_> = setup.controllers.iter().map(|controller| controller.name.as_str()).collect();
    let cones: Vec<_> = setup.keep_outs.iter().map(|cone| cone.name.as_str()).collect();
    let mut goals = Vec::new();
    for mut table in root.tables("goal") {
        let controller = indices_named(&mut table, &CONTROLLER, &controllers).first().copied();
        let limit = |metric: &Metric| {
            let requirement = if metric.is_margin() { Requirement::AtLeast } else { Requirement::AtMost };
            Some(requirement(*metric, table.optional(metric.param(), 1.0)?))
        };
        let mut requirements: Vec<_> = Metric::ALL.iter().filter_map(limit).collect();
        requirements.extend(indices_named(&mut table, &KEEP_OUT, &cones).into_iter().map(Requirement::KeepOut));
        if requirements.is_empty() {
            let help = format!("give it a limit on `{}`, or a `keep_out`", Metric::NAMES.join("`, `"));
            table.push_error(Diagnostic::new("this goal asks for nothing").help(help).at(table.toml_path.clone()));
        }
        goals.extend(requirements.into_iter().map(|requirement| Goal { controller, requirement }));
    }
    goals
}

/// The indices of the `names` that match the key's value.
pub fn indices_named(table: &mut Table, param: &'static Param, names: &[&str]) -> Vec<usize> {
    let name = table.text(param, "");
    let matching =
        |same: fn(&str, &str) -> bool| (0..names.len()).filter(|at| same(names[*at], &name)).collect::<Vec<_>>();
    let found = Some(matching(str::eq))
        .filter(|exact| !exact.is_empty())
        .unwrap_or_else(|| matching(str::eq_ignore_ascii_case));
    if table.has(param) && found.is_empty() {
        let help = if names.is_empty() { "the scene has none".to_owned() } else { spelling_hint(&name, names) };
        table.error(param, Diagnostic::new(format!("cannot be \"{name}\"")).help(help));
    }
    found
}
