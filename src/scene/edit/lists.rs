//! Adding, copying, renaming and removing controllers and other entries, with the events that name them.

use toml_edit::{Item, Table};

use super::{EditError, Editor};
use crate::attitude::inertia;
use crate::control::script::examples;
use crate::control::{InertiaUse, LawKind};
use crate::plant::EnvironmentRequirement;
use crate::quantity::{Choice, Key};
use crate::scene::key::{entries, entry_name};
use crate::scene::read::PATH;
use crate::scene::{Controller, DisturbanceKind, Setup, Shape, Value};

#[cfg_attr(not(feature = "gui"), allow(dead_code))]
impl Editor {
    pub fn add_controller(&mut self, setup: &Setup, law: LawKind) -> Result<(), EditError> {
        let name = self.push_named("controller", "law", law.name())?;
        self.add_prerequisites(setup, &format!("controller.{name}"), law)
    }

    /// Adds what a control law needs in order to run: a script, an orbit or an invertible assumed inertia.
    fn add_prerequisites(&mut self, setup: &Setup, table: &str, law: LawKind) -> Result<(), EditError> {
        if law == LawKind::Script {
            self.use_example_script(table, &examples::ALL[0], &setup.scales)?;
        }
        if law.info().needs != EnvironmentRequirement::Nothing && setup.environment_model.orbit.is_none() {
            self.add_orbit()?;
        }
        self.ensure_invertible_inertia(setup, table, law)
    }

    /// Gives a law that inverts Ĵ the true inertia's diagonal, if its assumed inertia is singular.
    fn ensure_invertible_inertia(&mut self, setup: &Setup, table: &str, law: LawKind) -> Result<(), EditError> {
        let key = format!("{table}.assumed_inertia");
        let assumed = setup.setting(&key).or(setup.setting("spacecraft.assumed_inertia")).map(|it| &it.value);
        let is_singular = matches!(assumed, Some(Value::Symmetric(matrix)) if !inertia::is_positive_definite(matrix));
        if is_singular && law.info().inertia_use == InertiaUse::Inverts {
            self.set(&key, setup.body.inertia.diagonal().iter().copied().collect::<toml_edit::Array>())?;
        }
        Ok(())
    }

    pub fn duplicate_controller(&mut self, controller: &Controller) -> Result<usize, EditError> {
        let original = self.get(&controller.table()).and_then(Item::as_table_like).ok_or(EditError::NoController)?;
        // Subtables are copied as inline values, since one with a heading would keep its old position in the file.
        let values = original.iter().filter_map(|(key, item)| Some((key, item.clone().into_value().ok()?)));
        let mut copy: Table = values.collect();
        let name = self.unused_name("controller", &controller.name);
        copy.insert("title", format!("{}{}", controller.title, name[controller.name.len()..].replace('-', " ")).into());
        copy.insert("name", name.into());
        copy.remove("colour");
        copy.fmt();
        self.push("controller", copy)
    }

    /// Removes a controller. Colours are assigned in order, so those that would change are written into the scene.
    pub fn remove_controller(&mut self, setup: &Setup, index: usize) -> Result<(), EditError> {
        let later =
            setup.controllers[index + 1..].iter().filter(|later| later.colour > setup.controllers[index].colour);
        for controller in later {
            self.set(&format!("{}.colour", controller.table()), controller.colour as i64 + 1)?;
        }
        self.remove_table(&setup.controllers[index].table());
        Ok(())
    }

    /// The tables that name an attitude file.
    pub fn attitude_file_tables(&self) -> Vec<String> {
        self.references().filter(|it| *it.param == PATH).map(|it| it.table.to_key().to_string()).collect()
    }

    /// Renames a controller and drops its title, so that the window shows the new name.
    pub fn rename_controller(&mut self, controller: &Controller, name: &str) -> Result<(), EditError> {
        self.remove(&format!("{}.title", controller.table()));
        self.rename_controller_named(&controller.name, name)
    }

    /// Renames a controller, and updates the goals and every other reference that names it.
    pub fn rename_controller_named(&mut self, old_name: &str, name: &str) -> Result<(), EditError> {
        let old = format!("controller.{old_name}");
        let new = format!("controller.{name}");
        self.set_entry_name(&old, name)?;
        self.rewrite_references(|key| {
            Some(strip_table(key, &old).map_or(key.to_owned(), |rest| format!("{new}.{rest}")))
        });
        Ok(())
    }

    /// Changes a controller's law. The new law starts from its own default gains.
    pub fn switch_law(&mut self, setup: &Setup, controller: &Controller, law: LawKind) -> Result<(), EditError> {
        let table = controller.table();
        let subtables = Shape::at(Key::CONTROLLERS).tables.iter().filter(|it| !it.has_user_keys()).map(|it| it.name);
        // The title may describe the old law.
        let kept: Vec<_> =
            setup.common_keys(&table).into_iter().filter(|key| *key != "title").chain(subtables).collect();
        let is_common = |rest: &str| kept.contains(&rest.split('.').next().unwrap_or(rest));
        self.rewrite_references(|key| strip_table(key, &table).is_none_or(is_common).then(|| key.to_owned()));
        self.keep_only(&table, &kept);
        let named_after_law = controller.name == controller.law_name();
        let name = self.unused_name("controller", law.name());
        self.set(&format!("{table}.name"), &controller.name)?;
        self.set(&format!("{table}.law"), law.name())?;
        self.add_prerequisites(setup, &table, law)?;
        if named_after_law { self.rename_controller(controller, &name) } else { Ok(()) }
    }

    pub fn add_disturbance(&mut self, kind: DisturbanceKind) -> Result<(), EditError> {
        self.push_named("disturbance", "kind", kind.name()).map(drop)
    }

    /// Adds an entry with `key = word`, and returns its name. A `name` key is written only if `word` is already a name.
    fn push_named(&mut self, list: &str, key: &str, word: &str) -> Result<String, EditError> {
        let mut entry = Table::from_iter([(key, word)]);
        let name = self.unused_name(list, word);
        if name != word {
            entry.insert("name", (&name).into());
        }
        self.push(list, entry).map(|_| name)
    }

    /// Removes a table or an entry, and every reference to it.
    pub fn remove_table(&mut self, table: &str) {
        let (list, index) = table.rsplit_once('.').unwrap_or((table, ""));
        let position =
            crate::scene::key::resolve(self.root(), table).ok().and_then(|(toml_path, _)| match toml_path.0.last() {
                Some(crate::scene::key::PathSegment::Entry(position)) => Some(*position),
                _ => index.parse().ok(),
            });
        for goal in self.references_to_entry(table).iter().filter(|it| it.table.to_key().is_in(Key::GOALS)) {
            self.remove_at(&goal.table);
        }
        // A metric stays, without the limits that were this controller's.
        for metric in self.references_to_entry(table).iter().filter(|it| it.table.to_key().is_in(Key::METRICS)) {
            ["controller", "at_most", "at_least"].into_iter().for_each(|key| self.remove_at(&metric.table.key(key)));
        }
        self.remove(table);
        self.rewrite_references(|key| {
            let numbered = strip_table(key, list)
                .and_then(|rest| rest.split_once('.'))
                .and_then(|(n, rest)| Some((n.parse::<usize>().ok()?, rest)));
            match numbered.zip(position) {
                _ if strip_table(key, table).is_some() => None,
                Some(((number, _), removed)) if number == removed => None,
                Some(((number, rest), removed)) if number > removed => Some(format!("{list}.{}.{rest}", number - 1)),
                _ => Some(key.to_owned()),
            }
        });
    }

    /// Changes a table's `kind`, and drops the keys and events that belonged to the old one.
    pub fn switch_kind(&mut self, table: &str, kind: &str, kept: &[&str]) -> Result<(), EditError> {
        self.keep_only(table, &[kept, &["kind"]].concat());
        self.rewrite_references(|key| {
            strip_table(key, table)
                .is_none_or(|rest| kept.contains(&rest.split('.').next().unwrap_or(rest)))
                .then(|| key.to_owned())
        });
        self.set(&format!("{table}.kind"), kind).map(drop)
    }

    /// The names by which keys address the entries of a list.
    pub fn entry_names(&self, list: &str) -> Vec<String> {
        self.get(list).into_iter().flat_map(entries).filter_map(entry_name).collect()
    }

    /// `wanted`, with a suffix such as `-2` if an entry of the list already has that name.
    pub fn unused_name(&self, list: &str, wanted: &str) -> String {
        let taken = self.entry_names(list);
        let numbered = (2..).map(|number| format!("{wanted}-{number}"));
        std::iter::once(wanted.to_owned()).chain(numbered).find(|name| !taken.contains(name)).unwrap_or_default()
    }
}

/// The rest of `key`, if it lies in `table`.
pub(super) fn strip_table<'a>(key: &'a str, table: &str) -> Option<&'a str> {
    key.strip_prefix(table)?.strip_prefix('.')
}
