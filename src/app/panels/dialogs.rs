//! File dialogs, the prompts that guard unsaved work, and the help.

use std::path::{Path, PathBuf};
use std::task::Poll;

use egui::{Context, Id, Modal, Ui};

use super::gallery::{Gallery, WantsFile};
use super::sharing::Sharing;
use crate::app::clip::Format;
use crate::app::lab::{Destination, Lab, Prompt};
use crate::app::plots::{self, PlotFormat};
use crate::attitude_files::Format as FileFormat;
use crate::export::file_stem;
use crate::host::{Picker, files};
use crate::quantity::Choice;
use crate::scene::{AttitudeFile, FileUse, ModelFormat, Plot};

const ATTITUDE_EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "dat", "aem", "xml", "a"];
/// Extensions of the files that a 3D model refers to, which may be dropped along with it.
const MODEL_PARTS: [&str; 5] = ["bin", "mtl", "png", "jpg", "jpeg"];

#[derive(Default)]
pub struct Dialogs {
    pub help: bool,
    pub gallery: Gallery,
    pub sharing: Sharing,
    picking: Option<(PickerPurpose, Picker)>,
}

#[derive(Clone, Copy)]
enum PickerPurpose {
    Open,
    Use(FileUse),
    Save,
    ExportRun(FileFormat),
    Export(Plot, PlotFormat),
    Record(Format),
}

impl PickerPurpose {
    /// The extensions that a saved file may have. The first is added to a name that has none of them.
    fn endings(self) -> Vec<&'static str> {
        match self {
            Self::Open | Self::Use(_) | Self::Record(Format::Frames | Format::Nothing) => Vec::new(),
            Self::Save => vec!["toml"],
            Self::ExportRun(format) => vec![format.extension(), "txt"],
            Self::Export(_, format) => [format.name()].iter().chain(PlotFormat::NAMES).copied().collect(),
            Self::Record(format) => {
                [format, Format::Mp4, Format::Gif, Format::Still].into_iter().filter_map(Format::extension).collect()
            }
        }
    }
}

impl Dialogs {
    pub fn is_open(&self, lab: &Lab) -> bool {
        self.help
            || self.gallery.is_open(lab)
            || self.sharing.is_open()
            || self.picking.is_some()
            || lab.files.prompt.is_some()
    }

    pub fn open(&mut self, lab: &Lab) {
        self.pick(
            lab,
            PickerPurpose::Open,
            "Open",
            &[&["toml", "md", "markdown", "rhai"], ModelFormat::NAMES, &ATTITUDE_EXTENSIONS[..]].concat(),
        );
    }

    pub fn use_file(&mut self, lab: &Lab, purpose: FileUse) {
        self.pick(lab, PickerPurpose::Use(purpose), "Choose an attitude file", &ATTITUDE_EXTENSIONS);
    }

    fn pick(&mut self, lab: &Lab, purpose: PickerPurpose, title: &str, endings: &[&'static str]) {
        self.picking = Some((purpose, Picker::to_open(title, last_file(lab), endings.into())));
    }

    pub fn export_run(&mut self, lab: &Lab, format: FileFormat) {
        let name = format!("{}-{}.{}", lab.stem(), file_stem(&lab.selected_controller().name), format.extension());
        self.ask_name(lab, PickerPurpose::ExportRun(format), "Export the run", &name);
    }

    pub fn export(&mut self, lab: &Lab, plot: Plot, format: PlotFormat) {
        let name = format!("{}-{}.{}", lab.stem(), plot.subject.name(), format.name());
        self.ask_name(lab, PickerPurpose::Export(plot, format), "Export the plot", &name);
    }

    pub fn record(&mut self, lab: &Lab, format: Format) {
        let ending = format.extension().map_or("-frames".to_owned(), |extension| format!(".{extension}"));
        self.ask_name(lab, PickerPurpose::Record(format), "Record to", &(lab.stem() + ending.as_str()));
    }

    fn ask_name(&mut self, lab: &Lab, purpose: PickerPurpose, title: &str, name: &str) {
        self.picking = Some((purpose, Picker::to_save(title, last_file(lab), name)));
    }

    pub fn show(&mut self, context: &Context, lab: &mut Lab) {
        let dropped = context.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
        if let Some(file) = dropped.iter().min_by_key(|file| ends_in(file.path(), &MODEL_PARTS)) {
            lab.open_path(file.path());
        }
        if let Some(WantsFile) = self.gallery.show(context, lab) {
            self.open(lab);
        }
        if self.help {
            let modal = Modal::new(Id::new("help")).show(context, |ui| {
                super::shortcuts::help(ui);
                ui.add_space(6.0);
                ui.button("Close").clicked() || ui.input(|input| input.key_pressed(egui::Key::F1))
            });
            self.help = !modal.should_close() && !modal.inner;
        }
        self.sharing.show(context, lab);
        if let Some(prompt) = lab.files.prompt.take() {
            self.ask(context, lab, prompt);
        }
        let Some((purpose, picker)) = &mut self.picking else { return };
        let (purpose, Poll::Ready(picked)) = (*purpose, picker.show(context)) else { return };
        self.picking = None;
        let Some(mut path) = picked else { return };
        if let Some(ending) = purpose.endings().first().filter(|_| !ends_in(&path, &purpose.endings())) {
            path.add_extension(ending);
            // The dialog has not asked about replacing that file.
            if files::ARE_ON_DISK && files::exists(&path) {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                let again = Picker::to_save(&format!("{name} already exists"), Some(&path), &name);
                return self.picking = Some((purpose, again));
            }
        }
        use_picked_path(lab, purpose, path);
    }

    /// Shows the prompt for `question`, and puts the question back if it is not yet answered.
    fn ask(&mut self, context: &Context, lab: &mut Lab, mut prompt: Prompt) {
        let (text, yes, no) = match &mut prompt {
            Prompt::AmbiguousImport(import) => {
                let modal =
                    Modal::new(Id::new("unclear")).show(context, |ui| super::ambiguous_import::show(ui, import));
                match modal.inner {
                    Some(hints) => lab.use_file(AttitudeFile { hints, path: import.file.path.clone() }, import.purpose),
                    None if modal.should_close() => {}
                    None => lab.files.prompt = Some(prompt),
                }
                return;
            }
            Prompt::ChooseAttitudeFile => return self.use_file(lab, FileUse::Track),
            Prompt::ChooseSavePath => {
                return self.ask_name(lab, PickerPurpose::Save, "Save the scene", &format!("{}.toml", lab.stem()));
            }
            Prompt::SaveFirst(_) => {
                (format!("“{}” has changes that are not saved.", lab.document.scene.title), "Save them", "Discard them")
            }
            Prompt::Recover(orphan) => (
                format!("Slewlab closed with unsaved changes to “{}”.", orphan.file.name),
                "Restore them",
                "Discard them",
            ),
            Prompt::StopWriting => {
                ("A clip or a run is still being written.".to_owned(), "Stop it and close", "Let it finish")
            }
            Prompt::Overwrite => (
                "The file has been edited elsewhere, and that edit has an error, so it was not loaded.".to_owned(),
                "Save under another name",
                "Overwrite that edit",
            ),
        };
        let modal = Modal::new(Id::new("question")).show(context, |ui| choose(ui, &text, yes, no));
        match (modal.inner.or(modal.should_close().then_some(PromptAnswer::Cancel)), prompt) {
            (None, prompt) => lab.files.prompt = Some(prompt),
            (Some(PromptAnswer::Yes), Prompt::SaveFirst(destination)) => lab.save(Some(destination)),
            (Some(PromptAnswer::No), Prompt::SaveFirst(destination)) => lab.go(destination),
            (Some(PromptAnswer::Yes), Prompt::Recover(orphan)) => lab.recover(orphan),
            (Some(PromptAnswer::No), Prompt::Recover(orphan)) => orphan.discard(),
            (Some(PromptAnswer::Yes), Prompt::Overwrite) => lab.files.prompt = Some(Prompt::ChooseSavePath),
            (Some(PromptAnswer::No), Prompt::Overwrite) => {
                lab.save_to(lab.document.file().path.clone().unwrap_or_default())
            }
            (Some(PromptAnswer::Yes), Prompt::StopWriting) => {
                lab.recording = None;
                lab.files.exporting = None;
                lab.leave_for(Destination::Exit);
            }
            (Some(_), _) => {}
        }
    }
}

fn use_picked_path(lab: &mut Lab, purpose: PickerPurpose, path: PathBuf) {
    match purpose {
        PickerPurpose::Open => lab.open_path(&path),
        PickerPurpose::Use(purpose) => lab.use_file(AttitudeFile { path, hints: Default::default() }, purpose),
        PickerPurpose::ExportRun(format) => lab.export_run(&path, format),
        PickerPurpose::Save => lab.save_to(path),
        // A folder's name may contain a dot, so it says nothing of the format.
        PickerPurpose::Record(format @ Format::Frames) => lab.record(path, format),
        PickerPurpose::Record(format) => lab.record(path.clone(), Format::of(&path).unwrap_or(format)),
        PickerPurpose::Export(plot, format) => {
            match plots::export(lab, plot, PlotFormat::of(&path).unwrap_or(format), &path) {
                Ok(()) => lab.notify(format!("Exported {}", path.display())),
                Err(reason) => lab.notify_error(format!("Not exported: {reason}")),
            }
        }
    }
}

#[derive(Clone, Copy)]
enum PromptAnswer {
    Yes,
    No,
    Cancel,
}

fn choose(ui: &mut Ui, text: &str, yes: &str, no: &str) -> Option<PromptAnswer> {
    ui.set_width((ui.ctx().content_rect().width() - 48.0).min(420.0));
    ui.label(text);
    ui.add_space(10.0);
    let buttons = [(yes, PromptAnswer::Yes), (no, PromptAnswer::No), ("Cancel", PromptAnswer::Cancel)];
    let clicked = ui.horizontal_wrapped(|ui| buttons.map(|(text, answer)| ui.button(text).clicked().then_some(answer)));
    clicked.inner.into_iter().flatten().next()
}

fn last_file(lab: &Lab) -> Option<&Path> {
    lab.document.file().path.as_ref().or(lab.preferences.recent.first()).map(PathBuf::as_path)
}

fn ends_in(path: &Path, endings: &[&str]) -> bool {
    path.extension().is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}
