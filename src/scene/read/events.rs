//! `[[event]]`. Each one's setup is the document read again with its changes made, so an event is
//! checked exactly as the file is.

use std::sync::Arc;

use toml_edit::{Array, Value};

use super::fit;
use crate::attitude::Vector;
use crate::control::Sizing;
use crate::quantity::{Key, Keys, Param, Unit, significant};
use crate::scene::error::{Fault, Mistake};
use crate::scene::key::{self, Place};
use crate::scene::table::{Findings, Table};
use crate::scene::{self, Editor, Event, Load, SceneFile, Setup, Timing, changes_in_flight};

const AT: Param = Param::new("at", "time", "When it happens. A time between steps is rounded up, with a warning.")
    .non_negative(Unit::SECOND);
const KICK: Param = Param::new("kick", "kick", "An angular impulse in body axes.").signed(Unit::MOMENTUM);

const LOAD_MASS: Param =
    Param::new("mass", "load mass", "Of a point mass that joins the craft. The laws are not told.")
        .positive(Unit::KILOGRAM);
const LOAD_POSITION: Param =
    Param::new("position", "load position", "From the craft's centre of mass, in body axes.").signed(Unit::METRE);

pub struct Planned {
    entry: usize,
    /// As it is written, s.
    time: f64,
    step: u64,
    kick: Vector,
    load: Option<Load>,
    changes: Vec<Change>,
}

struct Change {
    key: String,
    value: Value,
    /// Where the event says it.
    place: Place,
}

pub fn plan(root: &mut Table, timing: &Timing, craft: &Sizing) -> Vec<Planned> {
    let read = |(entry, mut table): (usize, Table)| {
        table.require(&AT, "\"60 s\"");
        let time = table.amount(&AT, timing.duration());
        let step = timing.step_at(time);
        if step > timing.steps {
            table
                .warn(&AT, Mistake::new(format!("is after the run ends, at {}", Unit::SECOND.show(timing.duration()))));
        }
        let kick = table.vector(&KICK, 0.2 * craft.damping());
        let load = Some(table.table("capture")).filter(Table::exists).map(load);
        let mut changes = Vec::new();
        let place = table.place.key("set");
        match table.item("set") {
            Some(set) if set.is_table_like() => collect(set, "", &place, &mut changes),
            Some(_) => table
                .note(Mistake::new("`set` must be a table").help("write set = { \"controller.pd.k1\" = 5 }").at(place)),
            None if table.has(&KICK) || load.is_some() => {}
            None => table.note(
                Mistake::new("this event does nothing")
                    .help("give it `set`, `kick` or `capture`")
                    .at(table.place.clone()),
            ),
        }
        Planned { entry, time, step, kick, load, changes }
    };
    let mut planned: Vec<_> = root.list("event", 1000).into_iter().enumerate().map(read).collect();
    planned.sort_by(|a, b| a.step.cmp(&b.step).then(a.time.total_cmp(&b.time)));
    between_steps(&planned, timing).into_iter().for_each(|warning| root.advise(warning));
    planned
}

/// One warning for all the events that act later than they say.
fn between_steps(planned: &[Planned], timing: &Timing) -> Option<Mistake> {
    let is_late = |it: &&Planned| it.step <= timing.steps && timing.time(it.step) - it.time > 1e-6 * timing.step;
    let first = planned.iter().find(is_late)?;
    let count = planned.iter().filter(is_late).count();
    let [said, step, acts] = [first.time, timing.step, timing.time(first.step)].map(|time| significant(time, 9));
    let mut message = format!("the event at {said} s is between steps of {step} s, so it acts at {acts} s");
    if count > 1 {
        message += &format!("; {count} events are late in this way");
    }
    if planned.windows(2).any(|pair| pair[0].step == pair[1].step && pair[0].time != pair[1].time) {
        message += ", and what lies between two in one step is lost";
    }
    let mistake = Mistake::new(message).help("shorten `time.step`, or move each event to a whole number of steps");
    Some(mistake.at(Place::default().key("event").entry(first.entry).key(AT.key)))
}

fn load(mut table: Table) -> Load {
    table.require(&LOAD_MASS, "\"50 kg\"");
    table.require(&LOAD_POSITION, "[1, 0.5, 0]");
    Load { mass: table.number(&LOAD_MASS, 1.0), position: table.vector(&LOAD_POSITION, 1.0) }
}

/// The inertia that the craft has once it holds the load. `held` is the mass of the earlier loads, kg.
fn captured(setup: &Setup, held: f64, load: &Load, entry: usize) -> Change {
    // The pair turns about its common centre of mass.
    let reduced = match setup.setting("spacecraft.mass").map(|setting| &setting.value) {
        Some(scene::Value::Optional(Some(craft))) => (craft + held) * load.mass / (craft + held + load.mass),
        _ => load.mass,
    };
    let inertia = (setup.body.inertia - reduced * load.position.cross_matrix().pow(2)).symmetric_part();
    let rows: Array = inertia.row_iter().map(|row| row.iter().copied().collect::<Array>()).collect();
    let place = Place::default().key("event").entry(entry).key("capture");
    Change { key: "spacecraft.inertia".to_owned(), value: rows.into(), place }
}

/// `a.b = 1` without quotes is a table within a table, and means the same as `"a.b" = 1`.
fn collect(table: &toml_edit::Item, prefix: &str, place: &Place, changes: &mut Vec<Change>) {
    for (name, item) in table.as_table_like().into_iter().flat_map(|table| table.iter()) {
        let key = Key::from(prefix).entry(name).to_string();
        let place = place.key(name);
        if item.as_table_like().is_some_and(|inner| inner.is_dotted() || !changes_in_flight(&key)) {
            collect(item, &key, &place, changes);
        } else if let Ok(value) = item.clone().into_value() {
            changes.push(Change { key, value, place });
        }
    }
}

pub fn apply(
    planned: Vec<Planned>,
    mut editor: Editor,
    first: &Arc<Setup>,
    file: &SceneFile,
    findings: &Findings,
) -> Result<Vec<Event>, Mistake> {
    let mut setup = first.clone();
    let mut held = 0.0;
    let mut events = Vec::new();
    for Planned { entry, step, kick, load, changes, .. } in planned {
        if !changes.is_empty() {
            setup = Arc::new(changed_setup(&changes, &mut editor, first, file, findings)?);
        }
        let spelt = |change: Change| key::spelt(editor.root(), &change.key).unwrap_or_else(|| change.key.into());
        let keys: Vec<_> = changes.into_iter().map(spelt).collect();
        // A mass that is set is the whole craft's.
        if keys.contains(Key::MASS) {
            held = 0.0;
        }
        if let Some(load) = &load {
            setup =
                Arc::new(changed_setup(&[captured(&setup, held, load, entry)], &mut editor, first, file, findings)?);
            held += load.mass;
        }
        events.push(Event { entry, step, kick, load, setup: setup.clone(), keys });
    }
    Ok(events)
}

/// A warning about a key that is set goes to `whole`, the findings of the whole scene.
fn changed_setup(
    changes: &[Change],
    editor: &mut Editor,
    first: &Setup,
    file: &SceneFile,
    whole: &Findings,
) -> Result<Setup, Mistake> {
    let mut targets = Vec::new();
    for Change { key, value, place } in changes {
        let refuse = |mistake: Mistake| Mistake { fault: Fault::UnknownKey, ..mistake }.at(place.clone());
        if !changes_in_flight(key) {
            let help = "an event can set gains, inertias, the reference, the payload, disturbances, sensors, estimators' gains, and devices' limits and failures";
            return Err(refuse(Mistake::new(format!("`{key}` cannot change in flight")).help(help)));
        }
        targets.push(editor.set(key, value.clone()).map_err(|message| refuse(Mistake::new(message)))?);
    }
    let findings = Findings::with(whole.snapshot.clone());
    let mut root = Table::root(editor.root(), &findings);
    let (mut setup, _) = super::setup(&mut root, &findings, file, Some(first));
    root.skip_rest();
    findings.verdict().map_err(|mistake| {
        let blamed = targets.iter().position(|target| target.overlaps(&mistake.place)).unwrap_or(0);
        mistake.at(changes[blamed].place.clone())
    })?;
    for warning in findings.warnings.take() {
        let blamed = targets.iter().position(|target| !warning.place.0.is_empty() && target.overlaps(&warning.place));
        let mut known = whole.warnings.borrow_mut();
        if let Some(blamed) =
            blamed.filter(|_| known.iter().all(|old| old.place != warning.place && old.message != warning.message))
        {
            known.push(warning.at(changes[blamed].place.clone()).advice());
        }
    }
    let same_flyers = setup.controllers.len() == first.controllers.len()
        && setup
            .controllers
            .iter()
            .zip(&first.controllers)
            .all(|(a, b)| a.law.kind() == b.law.kind() && a.stride == b.stride);
    if !same_flyers {
        return Err(Mistake::new("an event cannot change which laws fly, or how often").at(changes[0].place.clone()));
    }
    setup.settings = findings.settings.take();
    let fits = fit::check_unchanged(first, &setup).and_then(|()| fit::check_room(&setup));
    fits.map_err(|mistake| mistake.at(changes[0].place.clone()))?;
    Ok(setup)
}
