//! File dialogs, the prompts that guard unsaved work, and the help.

use std::path::{Path, PathBuf};
use std::task::Poll;

use egui::{Context, Id, Modal, Ui};

use super::gallery::{Gallery, OpenFileRequest};
use super::sharing::Sharing;
use crate::app::clip::ClipFormat;
use crate::app::lab::{Lab, NextDocument, Prompt};
use crate::app::plots::{self, PlotFormat};
use crate::attitude_files::Format as FileFormat;
use crate::export::file_stem;
use crate::host::{FilePicker, files};
use crate::quantity::Choice;
use crate::scene::{AttitudeFile, AttitudeFileRole, ModelFormat, Plot};

const ATTITUDE_EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "dat", "aem", "xml", "a"];
/// Extensions of the files that a 3D model refers to, which may be dropped along with it.
const MODEL_PARTS: [&str; 5] = ["bin", "mtl", "png", "jpg", "jpeg"];

#[derive(Default)]
pub struct Dialogs {
    pub is_help_open: bool,
    pub gallery: Gallery,
    pub sharing: Sharing,
    picking: Option<(PickerPurpose, FilePicker)>,
}

#[derive(Clone, Copy)]
enum PickerPurpose {
    Open,
    ImportAttitude(AttitudeFileRole),
    Save,
    ExportRun(FileFormat),
    ExportPlot(Plot, PlotFormat),
    Record(ClipFormat),
}

impl PickerPurpose {
    /// The extensions that a saved file may have. The first is added to a name that has none of them.
    fn extensions(self) -> Vec<&'static str> {
        match self {
            Self::Open | Self::ImportAttitude(_) | Self::Record(ClipFormat::Frames | ClipFormat::DryRun) => Vec::new(),
            Self::Save => vec!["toml"],
            Self::ExportRun(format) => vec![format.extension(), "txt"],
            Self::ExportPlot(_, format) => [format.name()].iter().chain(PlotFormat::NAMES).copied().collect(),
            Self::Record(format) => [format, ClipFormat::Mp4, ClipFormat::Gif, ClipFormat::Still]
                .into_iter()
                .filter_map(ClipFormat::extension)
                .collect(),
        }
    }
}

impl Dialogs {
    pub fn is_open(&self, lab: &Lab) -> bool {
        self.is_help_open
            || self.gallery.is_open(lab)
            || self.sharing.is_open()
            || self.picking.is_some()
            || lab.files.prompt.is_some()
    }

    pub fn pick_file_to_open(&mut self, lab: &Lab) {
        self.pick_path_to_open(
            lab,
            PickerPurpose::Open,
            "Open",
            &[&["toml", "md", "markdown", "rhai"], ModelFormat::NAMES, &ATTITUDE_EXTENSIONS[..]].concat(),
        );
    }

    pub fn pick_attitude_file(&mut self, lab: &Lab, purpose: AttitudeFileRole) {
        self.pick_path_to_open(
            lab,
            PickerPurpose::ImportAttitude(purpose),
            "Choose an attitude file",
            &ATTITUDE_EXTENSIONS,
        );
    }

    fn pick_path_to_open(&mut self, lab: &Lab, purpose: PickerPurpose, title: &str, extensions: &[&'static str]) {
        self.picking = Some((purpose, FilePicker::to_open(title, last_file(lab), extensions.into())));
    }

    pub fn pick_run_export_path(&mut self, lab: &Lab, format: FileFormat) {
        let name =
            format!("{}-{}.{}", lab.file_name_stem(), file_stem(&lab.selected_controller().name), format.extension());
        self.pick_path_to_save(lab, PickerPurpose::ExportRun(format), "Export the run", &name);
    }

    pub fn pick_plot_export_path(&mut self, lab: &Lab, plot: Plot, format: PlotFormat) {
        let name = format!("{}-{}.{}", lab.file_name_stem(), plot.subject.name(), format.name());
        self.pick_path_to_save(lab, PickerPurpose::ExportPlot(plot, format), "Export the plot", &name);
    }

    pub fn pick_recording_path(&mut self, lab: &Lab, format: ClipFormat) {
        let extension = format.extension().map_or("-frames".to_owned(), |extension| format!(".{extension}"));
        self.pick_path_to_save(
            lab,
            PickerPurpose::Record(format),
            "Record to",
            &(lab.file_name_stem() + extension.as_str()),
        );
    }

    fn pick_path_to_save(&mut self, lab: &Lab, purpose: PickerPurpose, title: &str, name: &str) {
        self.picking = Some((purpose, FilePicker::to_save(title, last_file(lab), name)));
    }

    pub fn show(&mut self, context: &Context, lab: &mut Lab) {
        let dropped = context.input_mut(|input| std::mem::take(&mut input.raw.dropped_files));
        if let Some(file) = dropped.iter().min_by_key(|file| has_extension(file.path(), &MODEL_PARTS)) {
            lab.open_path(file.path());
        }
        if let Some(OpenFileRequest) = self.gallery.show(context, lab) {
            self.pick_file_to_open(lab);
        }
        if self.is_help_open {
            let modal = Modal::new(Id::new("help")).show(context, |ui| {
                super::shortcuts::help(ui);
                ui.add_space(6.0);
                ui.button("Close").clicked() || ui.input(|input| input.key_pressed(egui::Key::F1))
            });
            self.is_help_open = !modal.should_close() && !modal.inner;
        }
        self.sharing.show(context, lab);
        if let Some(prompt) = lab.files.prompt.take() {
            self.show_prompt(context, lab, prompt);
        }
        let Some((purpose, picker)) = &mut self.picking else { return };
        let (purpose, Poll::Ready(picked)) = (*purpose, picker.show(context)) else { return };
        self.picking = None;
        let Some(mut path) = picked else { return };
        if let Some(extension) = purpose.extensions().first().filter(|_| !has_extension(&path, &purpose.extensions())) {
            path.add_extension(extension);
            // The dialog has not asked about replacing that file.
            if files::ARE_ON_DISK && files::exists(&path) {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                let again = FilePicker::to_save(&format!("{name} already exists"), Some(&path), &name);
                return self.picking = Some((purpose, again));
            }
        }
        use_picked_path(lab, purpose, path);
    }

    /// Shows `prompt` and acts on the answer. An unanswered prompt is put back, to be shown in the next frame.
    fn show_prompt(&mut self, context: &Context, lab: &mut Lab, mut prompt: Prompt) {
        let (text, yes, no) = match &mut prompt {
            Prompt::AmbiguousImport(import) => {
                let modal =
                    Modal::new(Id::new("unclear")).show(context, |ui| super::ambiguous_import::show(ui, import));
                match modal.inner {
                    Some(options) => lab
                        .import_attitude_file(AttitudeFile { options, path: import.file.path.clone() }, import.purpose),
                    None if modal.should_close() => {}
                    None => lab.files.prompt = Some(prompt),
                }
                return;
            }
            Prompt::ChooseAttitudeFile => return self.pick_attitude_file(lab, AttitudeFileRole::Track),
            Prompt::ChooseSavePath => {
                return self.pick_path_to_save(
                    lab,
                    PickerPurpose::Save,
                    "Save the scene",
                    &format!("{}.toml", lab.file_name_stem()),
                );
            }
            Prompt::SaveBeforeSwitching(_) => {
                (format!("“{}” has changes that are not saved.", lab.document.scene.title), "Save them", "Discard them")
            }
            Prompt::RecoverUnsavedWork(recoverable) => (
                format!("Slewlab closed with unsaved changes to “{}”.", recoverable.file.name),
                "Restore them",
                "Discard them",
            ),
            Prompt::AbortWriteOnExit => {
                ("A clip or a run is still being written.".to_owned(), "Stop it and close", "Let it finish")
            }
            Prompt::OverwriteExternalEdit => (
                "The file has been edited elsewhere, and that edit has an error, so it was not loaded.".to_owned(),
                "Save under another name",
                "Overwrite that edit",
            ),
        };
        let modal = Modal::new(Id::new("question")).show(context, |ui| prompt_buttons(ui, &text, yes, no));
        match (modal.inner.or(modal.should_close().then_some(PromptAnswer::Cancel)), prompt) {
            (None, prompt) => lab.files.prompt = Some(prompt),
            (Some(PromptAnswer::Yes), Prompt::SaveBeforeSwitching(next_document)) => lab.save(Some(next_document)),
            (Some(PromptAnswer::No), Prompt::SaveBeforeSwitching(next_document)) => lab.switch_to(next_document),
            (Some(PromptAnswer::Yes), Prompt::RecoverUnsavedWork(recoverable)) => lab.recover(recoverable),
            (Some(PromptAnswer::No), Prompt::RecoverUnsavedWork(recoverable)) => recoverable.discard(),
            (Some(PromptAnswer::Yes), Prompt::OverwriteExternalEdit) => lab.files.prompt = Some(Prompt::ChooseSavePath),
            (Some(PromptAnswer::No), Prompt::OverwriteExternalEdit) => {
                lab.save_to(lab.document.file().path.clone().unwrap_or_default())
            }
            (Some(PromptAnswer::Yes), Prompt::AbortWriteOnExit) => {
                lab.recording = None;
                lab.files.export_job = None;
                lab.request_switch_to(NextDocument::Exit);
            }
            (Some(_), _) => {}
        }
    }
}

fn use_picked_path(lab: &mut Lab, purpose: PickerPurpose, path: PathBuf) {
    match purpose {
        PickerPurpose::Open => lab.open_path(&path),
        PickerPurpose::ImportAttitude(purpose) => {
            lab.import_attitude_file(AttitudeFile { path, options: Default::default() }, purpose)
        }
        PickerPurpose::ExportRun(format) => lab.export_run(&path, format),
        PickerPurpose::Save => lab.save_to(path),
        // A folder's name may contain a dot, so it says nothing of the format.
        PickerPurpose::Record(format @ ClipFormat::Frames) => lab.record(path, format),
        PickerPurpose::Record(format) => lab.record(path.clone(), ClipFormat::from_path(&path).unwrap_or(format)),
        PickerPurpose::ExportPlot(plot, format) => {
            match plots::export(lab, plot, PlotFormat::from_path(&path).unwrap_or(format), &path) {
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

fn prompt_buttons(ui: &mut Ui, text: &str, yes: &str, no: &str) -> Option<PromptAnswer> {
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

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    path.extension().is_some_and(|own| extensions.iter().any(|extension| own.eq_ignore_ascii_case(extension)))
}
