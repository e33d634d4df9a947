//! A random command of each kind. The matches are exhaustive, so a new command does not compile until it is here.

use egui::vec2;
use rand::RngExt;
use toml_edit::Table;

use super::session::Session;
use crate::app::clip::ClipFormat;
use crate::app::lab::{
    Command, CommandKind, Dialog, EditMode, FilePurpose, Graphics, Packaged, PlotCursor, PlotFormat, PromptAnswer,
    SceneEdit, SceneEditKind, SidePanel, StepTemplate, TableFormat, Teach, TeachKind,
};
use crate::attitude::Vector;
use crate::attitude_files::Format;
use crate::control::LawKind;
use crate::control::script::examples;
use crate::devices::PartKind;
use crate::guidance::{Mode, ModeCondition, Reference};
use crate::plant::Direction;
use crate::plant::sensors::SensorKind;
use crate::quantity::{Choice, Key, KeySegment};
use crate::scene::{
    AttitudeFileRole, CameraPose, CapturedMass, Card, DisturbanceKind, Metric, Overlay, Plot, PlotSubject, Setting,
    Value, ViewLayout, builtin,
};

const SCRIPTS: [&str; 4] = [
    "fn torque(m, p) { -p.k * m.mrp - p.d * m.rate_error }",
    "fn torque(m, p) { -4.0 * m.mrp - m.rate_error }",
    "fn torque(m, p) { half",
    "fn torque(m, p) { if m.t > 1.0 { throw \"late\" } -m.mrp }",
];

impl Session {
    fn time(&mut self) -> f64 {
        self.rng.random::<f64>() * self.window.scene().timing.duration()
    }

    fn controller(&mut self) -> usize {
        self.rng.random_range(0..self.window.scene().setup.controllers.len())
    }

    fn setting(&mut self, is_wanted: impl Fn(&Setting) -> bool) -> Setting {
        let setup = self.window.lab().edited_setup();
        self.pick(&setup.settings.iter().filter(|setting| is_wanted(setting)).collect::<Vec<_>>()).clone()
    }

    /// A key that has a slider. The run's length is left alone, so that runs stay short.
    pub fn slider_setting(&mut self) -> Setting {
        let step = self.window.scene().timing.step;
        let opened = self.window.lab().document.as_opened.clone();
        let of_controller = self.rng.random_bool(0.6);
        let has_slider = |it: &Setting| crate::scene::Slider::new(it, &opened.setup, step).is_some();
        self.setting(|it| {
            has_slider(it) && it.table != *Key::TIME && (!of_controller || it.table.is_in(Key::CONTROLLERS))
        })
    }

    fn plot(&mut self) -> Plot {
        let shown = self.window.lab().plots_shown();
        let any = Plot::linear(self.pick(&PlotSubject::all()));
        if shown.is_empty() || self.rng.random_bool(0.3) { any } else { self.pick(&shown) }
    }

    fn mode(&mut self) -> Box<Mode> {
        Box::new(match &self.window.scene().setup.reference {
            Reference::Modes(modes) => modes.0[0].clone(),
            other => Mode {
                name: "first".to_owned(),
                table: Key::REFERENCE.entry("mode").entry("first"),
                when: ModeCondition::Always,
                until: None,
                reference: other.clone(),
            },
        })
    }

    fn scene_text(&mut self) -> String {
        let text = self.window.text();
        let number = self.rng.random_range(0..1000);
        self.pick(&[format!("# Note {number}\n{text}"), format!("{text}\nhalf a thought {number}"), String::new()])
    }

    fn use_path(&mut self) -> Command {
        let plot = self.plot();
        let (purpose, name) = self.pick(&[
            (FilePurpose::Open, "scene.toml"),
            (FilePurpose::Save, "copy.toml"),
            (FilePurpose::ImportAttitude(AttitudeFileRole::Compare), "attitudes.csv"),
            (FilePurpose::ImportAttitude(AttitudeFileRole::Track), "attitudes.csv"),
            (FilePurpose::ExportRun(Format::Csv), "run.csv"),
            (FilePurpose::ExportPlot(plot, PlotFormat::Svg), "figure.svg"),
            (FilePurpose::Record(ClipFormat::Gif), "clip.gif"),
        ]);
        Command::UsePath(purpose, self.window.path(name))
    }

    pub fn random_command(&mut self, kind: CommandKind) -> Command {
        use {Command as C, CommandKind as K};
        match kind {
            K::TogglePlayback => C::TogglePlayback,
            K::Restart => C::Restart,
            K::StepBack => C::StepBack,
            K::StepForward => C::StepForward,
            K::SkipBack => C::SkipBack,
            K::SkipForward => C::SkipForward,
            K::Seek => C::Seek(self.time()),
            K::Slower => C::Slower,
            K::Faster => C::Faster,
            K::SetSpeed => C::SetSpeed(self.pick(&[0.25, 1.0, 4.0])),
            K::ToggleLooping => C::ToggleLooping,
            K::ToggleHideFuture => C::ToggleHideFuture,
            K::StopRun => C::StopRun,
            K::SelectController => C::SelectController(self.controller()),
            K::NextController => C::NextController,
            K::SetCamera => C::SetCamera(CameraPose { azimuth: self.rng.random(), ..self.window.lab().camera_pose() }),
            K::NextCamera => C::NextCamera,
            K::ToggleOverlay => C::ToggleOverlay(self.pick(Overlay::ALL)),
            K::SetViewLayout => C::SetViewLayout(self.pick(ViewLayout::ALL)),
            K::SetExaggeration => C::SetExaggeration(self.pick(&[1.0, 30.0])),
            K::ShowCard => C::ShowCard(self.pick(Card::ALL)),
            K::ToggleClipPreview => C::ToggleClipPreview,
            K::PreviewClipAt => C::PreviewClipAt(self.time()),
            K::HighlightKey => C::HighlightKey(Some(self.slider_setting().key())),
            K::ResizeView => C::ResizeView { size: vec2(300.0, 200.0), pixels_per_point: 2.0 },
            K::SetPlots => {
                let mut plots = vec![self.plot(), self.plot()];
                plots.dedup();
                C::SetPlots(plots)
            }
            K::EnlargePlot => C::EnlargePlot(Some(self.plot().subject)),
            K::ZoomTime => C::ZoomTime(self.pick(&[None, Some(1.0..2.5)])),
            K::ClearPreviousRun => C::ClearPreviousRun,
            K::ToggleCursors => C::ToggleCursors,
            K::MoveCursor => C::MoveCursor(self.pick(&[PlotCursor::A, PlotCursor::B]), self.time()),
            K::ToggleStepMetrics => C::ToggleStepMetrics,
            K::CopyScoreboard => {
                C::CopyScoreboard(self.pick(&[TableFormat::Csv, TableFormat::Markdown, TableFormat::Latex]))
            }
            K::ResizePanel => C::ResizePanel(self.pick(&[SidePanel::Controls, SidePanel::Plots]), self.rng.random()),
            K::TogglePanel => C::TogglePanel(self.pick(&[SidePanel::Controls, SidePanel::Plots])),
            K::ToggleLargeCard => C::ToggleLargeCard,
            K::ResetWorkspace => C::ResetWorkspace,
            K::RevealSetting => C::RevealSetting(self.setting(|_| true).key()),
            K::SetEditMode => C::SetEditMode(self.pick(&[EditMode::FromStart, EditMode::FromNow])),
            K::ToggleEditMode => C::ToggleEditMode,
            K::TogglePresent => C::TogglePresent,
            K::LeavePresent => C::LeavePresent,
            K::Back => C::Back,
            K::ToggleAllControls => C::ToggleAllControls,
            K::ToggleTheme => C::ToggleTheme,
            K::ToggleSystemTheme => C::ToggleSystemTheme,
            K::ToggleReducedMotion => C::ToggleReducedMotion,
            K::ToggleCharacterShortcuts => C::ToggleCharacterShortcuts,
            K::Larger => C::Larger,
            K::Smaller => C::Smaller,
            K::SetGraphics => C::SetGraphics(self.pick(&[Graphics::Full, Graphics::Quick])),
            K::SetSite => C::SetSite("https://example.org/lab/".to_owned()),
            K::Set => {
                let setting = self.slider_setting();
                let position = self.rng.random_range(0.3..0.7);
                let value = self.window.lab().slider(&setting).unwrap().value_at(position);
                C::Set { at: self.window.lab().edit_time(&setting.key()), setting, value }
            }
            K::ResetSetting => {
                let setting = self.slider_setting();
                C::ResetSetting { at: self.window.lab().edit_time(&setting.key()), setting }
            }
            K::Edit => {
                let kind = self.pick(&<SceneEditKind as strum::IntoEnumIterator>::iter().collect::<Vec<_>>());
                C::Edit(self.random_edit(kind))
            }
            K::Kick => C::Kick,
            K::TypeSceneText => C::TypeSceneText(self.scene_text()),
            K::TypeScript => C::TypeScript(self.pick(&SCRIPTS).to_owned()),
            K::DiscardDraft => C::DiscardDraft,
            K::EndGesture => C::EndGesture,
            K::Undo => C::Undo,
            K::Redo => C::Redo,
            K::Reset => C::Reset,
            K::FindGuaranteedGains => C::FindGuaranteedGains(0.05),
            K::Tune => C::Tune,
            K::StopTuning => C::StopTuning,
            K::SetTuningDraws => C::SetTuningDraws(2),
            K::CompareLaws => C::CompareLaws,
            K::StopComparison => C::StopComparison,
            K::CopyComparison => C::CopyComparison(TableFormat::Csv),
            K::New => C::New,
            K::Open => C::Open,
            K::OpenScene => C::OpenScene(builtin::find("unwinding").unwrap()),
            K::OpenPaths => C::OpenPaths(vec![self.window.path("scene.toml")]),
            K::OpenLink => {
                C::OpenLink(self.pick(&["#scene=unwinding&controller=2&hide-future", "#text=damaged"]).to_owned())
            }
            K::PreviousScene => C::PreviousScene,
            K::NextScene => C::NextScene,
            K::CancelLoad => C::CancelLoad,
            K::Save => C::Save,
            K::SaveAs => C::SaveAs,
            K::UsePath => self.use_path(),
            K::Share => C::Share,
            K::SetClipFormat => C::SetClipFormat(self.pick(&[ClipFormat::Gif, ClipFormat::Frames, ClipFormat::Still])),
            K::Record => C::Record,
            K::CancelRecording => C::CancelRecording,
            K::Quit => C::Quit,
            K::Help => C::Help,
            K::OpenPalette => C::OpenPalette,
            K::ShowDialog => C::ShowDialog(self.pick(&[
                Dialog::Scenes,
                Dialog::Lessons,
                Dialog::PasteLink,
                Dialog::HandIn,
                Dialog::HandOut,
                Dialog::Grade,
            ])),
            K::CloseDialog => C::CloseDialog,
            K::Answer => C::Answer(self.pick(&[PromptAnswer::Yes, PromptAnswer::No, PromptAnswer::Cancel])),
            K::SetImportOptions => C::SetImportOptions(Default::default()),
            K::RejectEntry => C::RejectEntry("Not changed: that is not a number".to_owned()),
            K::DismissNotice => C::DismissNotice,
            K::DismissWarning => C::DismissWarning(String::new()),
            K::SetStudyRuns => C::SetStudyRuns(3),
            K::OpenStudyRun => C::OpenStudyRun(self.rng.random_range(0..3)),
            K::CloseStudyRun => C::CloseStudyRun,
            K::BeginLesson => C::BeginLesson(self.lesson.clone()),
            K::GoToStep => C::GoToStep(self.rng.random_range(0..4)),
            K::NextStep => C::NextStep,
            K::StartStepOver => C::StartStepOver,
            K::Predict => C::Predict(self.rng.random_range(0..3)),
            K::TypeAnswer => C::TypeAnswer(self.pick(&["40", "7", "a lot"]).to_owned()),
            K::CheckAnswer => C::CheckAnswer,
            K::ShowAnswer => C::ShowAnswer,
            K::ShowHint => C::ShowHint,
            K::ShowSolution => C::ShowSolution,
            K::SetExploring => C::SetExploring(self.rng.random()),
            K::LeaveLesson => C::LeaveLesson,
            K::SetStudent => C::SetStudent(self.pick(&["s7", "", "two\nlines"]).to_owned()),
            K::ToggleLock => C::ToggleLock,
            K::SendScore => C::SendScore,
            K::Teach => C::Teach(self.random_teaching()),
            K::Film => C::Film(self.random_film_command()),
        }
    }

    fn random_teaching(&mut self) -> Teach {
        use {Teach as T, TeachKind as K};
        match self.pick(&<TeachKind as strum::IntoEnumIterator>::iter().collect::<Vec<_>>()) {
            K::OpenEditor => T::OpenEditor,
            K::CloseEditor => T::CloseEditor,
            K::NewLesson => T::NewLesson,
            K::CopyOpenLesson => T::CopyOpenLesson,
            K::CopyBuiltIn => T::CopyBuiltIn(&crate::lesson::builtin::ASSIGNMENTS[1]),
            K::ChooseDraft => T::ChooseDraft(self.rng.random_range(0..3)),
            K::DeleteDraft => T::DeleteDraft,
            K::Type => T::Type(self.pick(&["", "## Half a step", StepTemplate::Goal.text()]).to_owned()),
            K::MoveCursor => T::MoveCursor(self.rng.random_range(0..60)),
            K::Preview => T::Preview,
            K::AddSceneAsStep => T::AddSceneAsStep,
            K::AddStep => T::AddStep(self.pick(&StepTemplate::ALL)),
            K::SetRules => T::SetRules(crate::lesson::Rules::STRICT),
            K::RemoveFile => T::RemoveFile("scene-1.toml".to_owned()),
            K::Undo => T::Undo,
            K::Redo => T::Redo,
            K::StopGrading => T::StopGrading,
            K::ResumeGrading => T::ResumeGrading,
            K::ClearSubmissions => T::ClearSubmissions,
            K::OpenRun => T::OpenRun { row: 0, step: self.rng.random_range(0..9) },
            K::TogglePackaged => T::TogglePackaged(Packaged::Draft(self.rng.random_range(0..3))),
        }
    }

    pub fn random_edit(&mut self, kind: SceneEditKind) -> SceneEdit {
        use {SceneEdit as E, SceneEditKind as K};
        let laws: Vec<_> = LawKind::self_contained().collect();
        match kind {
            K::AddController => E::AddController(self.pick(&laws)),
            K::DuplicateController => E::DuplicateController(self.controller()),
            K::RenameController => {
                E::RenameController(self.controller(), self.pick(&["other", "pd", "", "a.b"]).to_owned())
            }
            K::SwitchLaw => E::SwitchLaw(self.controller(), self.pick(&laws)),
            K::RemoveController => E::RemoveController(self.controller()),
            K::UseExampleScript => E::UseExampleScript(self.pick(&examples::ALL.iter().collect::<Vec<_>>())),
            K::AddTable => E::AddTable(Key::ESTIMATOR.clone(), Some("mekf")),
            K::Remove => E::Remove(self.pick(&[Key::GOALS, Key::VARIED, Key::EVENTS]).entry(0)),
            K::SwitchKind => {
                let kind = self.setting(|it| it.is(KeySegment::Kind) && matches!(it.value, Value::Choice { .. }));
                let Value::Choice { names, .. } = kind.value else { unreachable!() };
                let at = self.window.lab().edit_time(&kind.key());
                E::SwitchKind(kind, self.rng.random_range(0..names.len()), at)
            }
            K::Assign => E::Assign(Key::MODEL.clone(), "cubesat".to_owned()),
            K::TogglePin => E::TogglePin(self.slider_setting().key()),
            K::RemoveUnit => {
                let has_axes =
                    self.window.lab().edited_setup().settings.iter().any(|it| matches!(it.value, Value::Axes { .. }));
                E::RemoveUnit(
                    self.setting(|it| !has_axes || matches!(it.value, Value::Axes { .. })),
                    self.rng.random_range(0..5),
                )
            }
            K::AddPart => E::AddPart(self.pick(PartKind::ALL)),
            K::AddSensor => {
                let (kind, direction) =
                    self.pick(&[(SensorKind::StarTracker, None), (SensorKind::Vector, Some(Direction::FIELD))]);
                E::AddSensor(kind, direction)
            }
            K::AddDisturbance => E::AddDisturbance(self.pick(DisturbanceKind::ALL)),
            K::AddOrbit => E::AddOrbit,
            K::AddGroundTarget => E::AddGroundTarget,
            K::AddOrbitingTarget => E::AddOrbitingTarget,
            K::AddKeepOut => E::AddKeepOut,
            K::AddWaypoint => E::AddWaypoint(Key::REFERENCE.child(KeySegment::Waypoints)),
            K::AddMode => E::AddMode(Key::REFERENCE.clone(), self.mode()),
            K::SetModeCondition => E::SetModeCondition(self.mode(), ModeCondition::Sunlit),
            K::AddGoal => E::AddGoal(self.pick(&[Metric::SettlingTime, Metric::PhaseMargin])),
            K::AddEntry => E::AddEntry(Key::PANELS.clone()),
            K::AddMetric => E::AddMetric,
            K::AddModeExit => E::AddModeExit(Key::REFERENCE.entry("mode").entry("0")),
            K::SetModeLaw => E::SetModeLaw(Key::REFERENCE.entry("mode").entry("0"), "pid"),
            K::AddVariation => E::AddVariation(Table::from_iter([("key", "spacecraft.inertia"), ("kind", "inertia")])),
            K::CaptureLoad => E::CaptureLoad(CapturedMass { mass: 1.0, position: Vector::new(0.3, 0.2, 0.1) }),
            K::MoveEvent => E::MoveEvent { entry: 0, step: self.rng.random_range(0..60) },
            K::KeepBaseline => E::KeepBaseline,
            K::AddKeyframe => E::AddKeyframe,
            K::AddCaption => E::AddCaption,
            K::SetCaption => E::SetCaption(0, "A \"caption\"".to_owned()),
        }
    }
}
