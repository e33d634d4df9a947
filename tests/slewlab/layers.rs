//! The crate's layering: imports run one way, and only the host and the commands depend on the platform.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use crate::support::in_project;

/// Each may use those before it, as in `docs/architecture.md`.
const LAYERS: &str = "host text attitude quantity formula attitude_files plant guidance estimation control devices scene sim analysis export report film lesson classroom flight fuzzing app bindings cli";
const WINDOW_LAYERS: &str = "theme widgets accessibility maths maps models results clip lab picture raster plots render panels video update \
    assistive inspection keyboard wake shell benchmarks";

/// What `clippy.toml` cannot forbid: a `cfg` is no call, and on the desktop `host::Instant` is the standard library's type.
const PLATFORM_SPECIFIC: [&str; 3] = ["time::Instant", "time::SystemTime", "target_arch"];

struct Source {
    /// From the crate's root, such as `["app", "lab", "files"]`.
    module: Vec<String>,
    /// With no comments and no tests.
    code: String,
}

fn sources(folder: &Path, module: &[String]) -> Vec<Source> {
    let read = |path: &Path| {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module: Vec<_> = module.iter().cloned().chain((name != "mod").then(|| name.to_owned())).collect();
        if ["tests", "manual"].contains(&name) {
            return Vec::new();
        } else if path.is_dir() {
            return sources(path, &module);
        }
        let text = fs::read_to_string(path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        vec![Source {
            module,
            code: lines.filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join("\n"),
        }]
    };
    fs::read_dir(folder).unwrap().flat_map(|entry| read(&entry.unwrap().path())).collect()
}

impl Source {
    /// Every path that starts with `crate` or `super`, from the crate's root. Braces are opened one level deep.
    fn imports(&self) -> Vec<Vec<&str>> {
        let is_in_path = |c: char| c.is_alphanumeric() || "_:".contains(c);
        let starts = ["crate::", "super::"].into_iter().flat_map(|root| self.code.match_indices(root));
        let mut imports = Vec::new();
        for (at, _) in starts.filter(|(at, _)| !self.code[..*at].ends_with(is_in_path)) {
            let (path, rest) = self.code[at..].split_at(self.code[at..].find(|c| !is_in_path(c)).unwrap());
            let group = rest.strip_prefix('{').map_or("", |rest| rest.split('}').next().unwrap());
            for member in group.split(',') {
                let mut whole: Vec<_> = self.module.iter().map(String::as_str).collect();
                for part in path.split("::").chain(member.trim().split("::")).filter(|part| !part.is_empty()) {
                    match part {
                        "crate" => whole.clear(),
                        "super" => _ = whole.pop(),
                        _ => whole.push(part),
                    }
                }
                imports.push(whole);
            }
        }
        imports
    }
}

/// The imports that point the wrong way, among the modules inside `parent`.
fn upward_imports(order: &str, parent: &[&str], sources: &[Source]) -> Vec<String> {
    let rank = |path: &[&str]| {
        let name = path.strip_prefix(parent)?.first()?;
        order.split_whitespace().position(|layer| layer == *name)
    };
    let mut wrong = Vec::new();
    for source in sources {
        let module: Vec<_> = source.module.iter().map(String::as_str).collect();
        if !module.starts_with(parent) || module == parent || ["lib", "main"].contains(&module[0]) {
            continue;
        }
        let own = rank(&module).unwrap_or_else(|| panic!("{} has no place in the order", module.join("::")));
        let later = source.imports().into_iter().filter(|import| rank(import) > Some(own));
        wrong.extend(later.map(|import| format!("{} uses {}", module.join("::"), import.join("::"))));
    }
    wrong
}

#[test]
fn imports_run_one_way() {
    let all = sources(&in_project("src"), &[]);
    assert_eq!([upward_imports(LAYERS, &[], &all), upward_imports(WINDOW_LAYERS, &["app"], &all)].concat(), [""; 0]);
}

#[test]
fn the_bindings_and_the_commands_do_not_import_each_other() {
    let swapped = LAYERS.replace("bindings cli", "cli bindings");
    assert_eq!(upward_imports(&swapped, &[], &sources(&in_project("src"), &[])), [""; 0]);
}

#[test]
fn an_import_against_the_order_is_found_however_it_is_spelt() {
    for code in ["use crate::app::plots;", "use super::super::{theme, video::start};", "crate::app::plots::shown(lab)"]
    {
        let source = Source { module: ["app", "lab", "files"].map(String::from).into(), code: code.to_owned() };
        assert_eq!(upward_imports(WINDOW_LAYERS, &["app"], &[source]).len(), 1, "{code}");
    }
}

#[test]
fn only_the_host_and_the_commands_depend_on_the_platform() {
    let is_exempt = |source: &Source| {
        ["host", "cli", "bindings", "lib", "main", "fuzzing"].contains(&source.module[0].as_str())
            || source.module.iter().any(|name| name == "benchmarks")
    };
    let all = sources(&in_project("src"), &[]);
    let found = all.iter().filter(|source| !is_exempt(source)).flat_map(|source| {
        PLATFORM_SPECIFIC
            .iter()
            .filter(|call| source.code.contains(*call))
            .map(|call| format!("{}: {call}", source.module.join("::")))
    });
    assert_eq!(found.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn errors_are_typed_and_the_window_spells_no_scene_key() {
    const TABLES: &str = "spacecraft controller reference disturbance sensors orbit target event goal vary view time";
    let mut found = Vec::new();
    for source in sources(&in_project("src"), &[]) {
        let spells_key = |line: &str| TABLES.split(' ').any(|table| line.contains(&format!("\"{table}.")));
        let is_loose = |line: &&str| {
            line.contains("Result<") && line.contains(", String>") || source.module[0] == "app" && spells_key(line)
        };
        found.extend(source.code.lines().filter(is_loose).map(|line| format!("{}: {line}", source.module.join("::"))));
    }
    assert_eq!(found, [""; 0]);
}

/// The modules inside `parent` that are in an import circle.
fn modules_in_circles<'a>(parent: &[&str], sources: &'a [Source]) -> BTreeSet<&'a str> {
    let child = |path: &[&'a str]| path.get(parent.len()).copied().filter(|_| path[..parent.len()] == *parent);
    let mut edges = BTreeSet::new();
    for source in sources {
        let module: Vec<_> = source.module.iter().map(String::as_str).collect();
        let Some(own) = child(&module) else { continue };
        let used = source.imports().into_iter().filter_map(|import| child(&import));
        edges.extend(used.filter(|used| *used != own).map(|used| (own, used)));
    }
    // An import is in no circle if nothing leads to it, or nothing follows it.
    loop {
        let (users, used): (BTreeSet<_>, BTreeSet<_>) = edges.iter().copied().unzip();
        let count = edges.len();
        edges.retain(|(from, to)| used.contains(from) && users.contains(to));
        if edges.len() == count {
            return users;
        }
    }
}

#[test]
fn the_panels_import_each_other_in_no_circle() {
    let all = sources(&in_project("src"), &[]);
    assert_eq!(modules_in_circles(&["app", "panels"], &all), BTreeSet::new());
}

#[test]
fn a_circle_of_three_is_found_without_its_neighbours() {
    let files = [("a", "use super::b;"), ("b", "use super::{c, d};"), ("c", "crate::p::a::f();"), ("e", "super::a;")];
    let all = files.map(|(name, code)| Source { module: vec!["p".into(), name.into()], code: code.into() });
    assert_eq!(modules_in_circles(&["p"], &all), BTreeSet::from(["a", "b", "c"]));
}

#[test]
fn nothing_that_draws_can_change_the_lab() {
    let draws = |source: &&Source| matches!(&source.module[..], [app, part, ..] if app == "app" && ["panels", "plots", "picture"].contains(&part.as_str()));
    let all = sources(&in_project("src"), &[]);
    let found = all.iter().filter(draws).filter(|source| source.code.contains("&mut Lab"));
    assert_eq!(found.map(|source| source.module.join("::")).collect::<Vec<_>>(), [""; 0]);
}
