//! Everything that the palette can find.

use crate::app::lab::{Command, Lab, Shortcut};
use crate::app::panels::gallery::{Content, GalleryItem, gallery_items};
use crate::app::panels::{cards, overlays};
use crate::app::results::curves;
use crate::app::widgets::capitalised;
use crate::quantity::Choice;
use crate::scene::{Channel, Overlay, Plot, PlotSubject, Setting};

/// One thing that can be found, and the commands that choosing it sends.
pub struct Entry {
    /// Such as "Command" or "Plot".
    pub kind: &'static str,
    pub name: String,
    pub help: String,
    /// Other names by which it is found, such as a slider's symbol and key.
    pub aliases: Vec<String>,
    pub shortcut: Option<Shortcut>,
    pub commands: Vec<Command>,
}

impl Entry {
    fn new(kind: &'static str, name: impl Into<String>, help: impl Into<String>, command: Command) -> Self {
        Self {
            kind,
            name: name.into(),
            help: help.into(),
            aliases: Vec::new(),
            shortcut: None,
            commands: vec![command],
        }
    }

    /// Why it cannot be chosen now, if it cannot.
    pub fn refusal(&self, lab: &Lab) -> Option<String> {
        let reason = self.commands.iter().find_map(|command| lab.availability(command).err())?;
        Some(capitalised(&format!("{reason}.")))
    }
}

/// The entries, in the order that equally good matches are listed.
pub fn all(lab: &Lab) -> Vec<Entry> {
    let setup = &lab.document.scene.setup;
    let commands = Command::standalone().into_iter().filter(|command| !matches!(command, Command::OpenPalette));
    let mut all: Vec<_> = commands.map(command).collect();
    all.extend(
        cards::named_cards(lab).map(|(card, name, help)| Entry::new("Card", name, help, Command::ShowCard(card))),
    );
    all.extend(setup.controllers.iter().enumerate().map(|(index, controller)| Entry {
        aliases: vec![controller.name.clone()],
        ..Entry::new("Controller", &controller.title, controller.info().title, Command::SelectController(index))
    }));
    all.extend(
        setup
            .settings
            .iter()
            .filter(|setting| !setting.table.is_in(crate::quantity::Key::BASELINES))
            .map(|setting| slider(lab, setting)),
    );
    all.extend(plots(lab));
    all.extend(Overlay::ALL.iter().map(|each| overlay(lab, *each)));
    all.extend(gallery_items().iter().map(gallery_item));
    all
}

fn command(command: Command) -> Entry {
    let info = command.info();
    Entry { shortcut: info.shortcuts.first().copied(), ..Entry::new("Command", info.label, info.tooltip, command) }
}

fn slider(lab: &Lab, setting: &Setting) -> Entry {
    let (param, key) = (setting.param, setting.key());
    let controllers = &lab.document.scene.setup.controllers;
    let owner = controllers.iter().position(|controller| controller.owns(&setting.table));
    let mut entry = Entry {
        aliases: vec![key.to_string(), param.key.to_owned(), param.symbol.to_owned(), param.name.to_owned()],
        ..Entry::new(
            "Slider",
            capitalised(param.name),
            format!("{key}: {}", param.help),
            Command::RevealSetting(key.clone()),
        )
    };
    // Many tables have a key of the same name.
    if !setting.table.is_empty() {
        let place = owner.map_or(setting.table.to_string(), |index| controllers[index].title.clone());
        entry.name = format!("{} ({place})", entry.name);
    }
    if let Some(index) = owner {
        entry.commands.insert(0, Command::SelectController(index));
    }
    entry
}

/// A plot that is shown is enlarged, and any other is added.
fn plots(lab: &Lab) -> Vec<Entry> {
    let shown = lab.plots_shown();
    let entry = |subject: PlotSubject, effect: &str, command| {
        let description = curves::describe(subject);
        let help = format!("{effect} {}", description.help);
        Entry { aliases: vec![subject.name().to_owned()], ..Entry::new("Plot", description.title, help, command) }
    };
    let enlarged =
        shown.iter().map(|plot| entry(plot.subject, "Enlarges it.", Command::EnlargePlot(Some(plot.subject))));
    let is_offered = |subject: &PlotSubject| {
        shown.iter().all(|plot| plot.subject != *subject) && curves::has_data(*subject, &lab.runs.shown)
    };
    let added = PlotSubject::all().into_iter().filter(is_offered).map(|subject| {
        let plot = Plot { subject, log: subject == PlotSubject::Channel(Channel::TorqueBudget) };
        entry(subject, "Adds it.", Command::SetPlots([&[plot], &shown[..]].concat()))
    });
    enlarged.chain(added).collect()
}

fn overlay(lab: &Lab, overlay: Overlay) -> Entry {
    let (name, help) = overlays::describe(overlay);
    let help = format!("{} {help}", if lab.view.shows(overlay) { "Hides it." } else { "Shows it." });
    Entry {
        aliases: vec![overlay.name().to_owned()],
        ..Entry::new("Overlay", name, help, Command::ToggleOverlay(overlay))
    }
}

fn gallery_item(item: &GalleryItem) -> Entry {
    let (kind, aliases) = match item.content {
        Content::Scene(scene) => ("Scene", vec![scene.file.name.clone()]),
        Content::Film(film) => ("Film", vec![film.file.name.clone()]),
        Content::Lesson(_, number) => {
            ("Lesson", vec![format!("lesson {number}"), format!("lesson-{number}"), item.title().to_owned()])
        }
    };
    Entry { aliases, ..Entry::new(kind, item.numbered_title(), item.blurb(), item.command()) }
}
