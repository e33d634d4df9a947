//! Keeps the tables of keys in `docs/` up to date. Each follows a line `<!-- keys: TABLE -->`, and is made
//! from the keys' declarations. The table of channels follows `<!-- channels -->`.
//! `SLEWLAB_REWRITE_DOCS=1 scripts/test manual` writes them again.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::{Channel, PlotSubject, Setting, Value, catalogue};
use crate::quantity::Choice;

const MARKER: &str = "<!-- keys: ";
const CHANNELS_MARKER: &str = "<!-- channels -->";
/// The keys that all controllers share are listed once, under the law `none`.
const COMMON: &str = "controller.none";

fn row(setting: &Setting) -> String {
    let param = setting.param;
    let unit = setting.param.unit;
    let default = match &setting.value {
        _ if setting.is_stated => String::new(),
        Value::Number(number) => unit.show(*number),
        Value::Integer(integer) => integer.to_string(),
        Value::Flag(flag) => format!("`{flag}`"),
        Value::Choice { names, index } => format!("`{}`", names[*index]),
        Value::Text(text) if !text.is_empty() && setting.table != COMMON => format!("`{text}`"),
        Value::Vector(vector) if vector.norm() > 0.0 => format!("{:?}", vector.as_slice()),
        Value::Vector(_) | Value::Matrix(_) => "0".to_owned(),
        Value::Symmetric(matrix) if matrix.m11 == matrix.m22 => unit.show(matrix.m11),
        Value::Numbers(_) => "0".to_owned(),
        Value::Flags(_) => "all `true`".to_owned(),
        Value::Axes { layouts, .. } => format!("`{}`", layouts[0].name),
        Value::Attitude(_) => "identity".to_owned(),
        _ => String::new(),
    };
    let choices = match setting.value {
        Value::Choice { names, .. } if names.len() <= 11 => format!(" One of `{}`.", names.join("`, `")),
        _ if param.is_per_axis => " One number, or one for each body axis.".to_owned(),
        _ => String::new(),
    };
    let symbol = if ["", param.key].contains(&param.symbol) { String::new() } else { format!(" ({})", param.symbol) };
    let unit = unit.si_symbol();
    let fixed = if param.is_fixed || param.is_locked { " No event can change it." } else { "" };
    format!("| `{}`{symbol} | {unit} | {default} | {}{choices}{fixed} |\n", param.key, param.help)
}

fn channel_row(channel: Channel) -> String {
    let columns: Vec<_> = channel.column_names().map(|name| format!("`{name}`")).collect();
    let is_plotted = PlotSubject::all().contains(&PlotSubject::Channel(channel));
    let plot = if is_plotted { format!("`{}`", channel.name()) } else { String::new() };
    format!("| {} | {plot} | **{}.** {} |\n", columns.join(", "), channel.readout().title, channel.readout().help)
}

#[test]
fn the_manual_has_the_table_of_channels() {
    assert!(include_str!("../../docs/commands.md").lines().any(|line| line == CHANNELS_MARKER));
}

#[test]
fn the_manual_lists_every_key_as_it_is_declared() {
    let settings = catalogue::settings();
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let mut listed = HashSet::new();
    let settings_in = |table: &str| settings.iter().filter(|it| it.table == table).collect::<Vec<_>>();
    let is_common =
        |it: &Setting| it.table != COMMON && settings_in(COMMON).iter().any(|common| common.param == it.param);
    // A device's table leaves out those that the scene's own `[actuator]` and `[unloading]` are listed with.
    let is_shared = |it: &Setting| {
        let is_own = |table| it.table.ends_with(&format!(".{table}"));
        ["actuator", "unloading"].into_iter().any(is_own) && ["kind", "noise"].contains(&it.param.key)
    };
    let pages = [docs.join("papers"), docs].into_iter().flat_map(|folder| folder.read_dir().unwrap());
    for page in pages.map(|page| page.unwrap().path()).filter(|page| page.extension().is_some_and(|it| it == "md")) {
        let old = fs::read_to_string(&page).unwrap();
        let mut new = String::new();
        let mut lines = old.lines().peekable();
        while let Some(line) = lines.next() {
            new += &format!("{line}\n");
            if line == CHANNELS_MARKER {
                while lines.next_if(|line| line.starts_with('|')).is_some() {}
                new += "| columns | plot | meaning |\n|---|---|---|\n";
                new.extend(Channel::ALL.iter().copied().map(channel_row));
            }
            let Some(tables) = line.strip_prefix(MARKER).and_then(|rest| rest.strip_suffix(" -->")) else { continue };
            while lines.next_if(|line| line.starts_with('|')).is_some() {}
            new += "| key | unit | default | meaning |\n|---|---|---|---|\n";
            let mut shown = Vec::new();
            for setting in tables.split(' ').flat_map(settings_in).filter(|it| !is_common(it) && !is_shared(it)) {
                listed.insert(setting.param.help);
                if !shown.contains(&setting.param) {
                    shown.push(setting.param);
                    new += &row(setting);
                }
            }
        }
        if std::env::var_os("SLEWLAB_REWRITE_DOCS").is_some() {
            fs::write(&page, &new).unwrap();
        } else {
            assert!(old.lines().eq(new.lines()), "{} is out of date", page.display());
        }
    }
    let unlisted = settings.iter().filter(|it| !it.table.is_empty() && !listed.contains(it.param.help));
    assert_eq!(unlisted.map(Setting::key).collect::<Vec<_>>(), [""; 0]);
}
