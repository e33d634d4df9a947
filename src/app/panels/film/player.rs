//! The film player, which has the whole window: the shot, its sliders or its transcript, and the transport.

use egui::accesskit::Role;
use egui::{Align, CentralPanel, Label, Layout, Panel, RichText, ScrollArea, TextureId, Ui, vec2};

use super::second_view::SecondView;
use super::{clock, transport};
use crate::app::lab::{Command, Dialog, FilmCommand, Lab, Player};
use crate::app::panels::setting::{self, Detail};
use crate::app::panels::shot::{ShotFrame, ShotView};
use crate::app::panels::{command_button, messages, timeline};
use crate::app::picture::{Picture, compose};
use crate::app::theme;
use crate::app::widgets::{self, RangeValue};
use crate::film::Cue;

/// Sizes, in points.
const SIDE_WIDTH: f32 = 250.0;
/// A narrower window has the top bar's commands in a menu.
const WIDE: f32 = 760.0;

#[derive(Default)]
pub struct PlayerView {
    shot_view: ShotView,
    second_view: SecondView,
}

impl PlayerView {
    pub fn show(&mut self, ui: &mut Ui, lab: &Lab, player: &Player, picture: &Picture, view: TextureId) {
        let (palette, size) = (lab.palette(), ui.available_size());
        if !lab.is_embedded {
            Panel::top("film top").frame(palette.frame(14, 6)).show(ui, |ui| top_bar(ui, lab, player));
        }
        Panel::bottom("film transport").frame(palette.frame(14, 6)).show(ui, |ui| transport::show(ui, lab, player));
        let side = match size.y > size.x {
            true => Panel::bottom("film side").exact_size(if player.shows_transcript { 0.3 } else { 0.17 } * size.y),
            false => Panel::left("film side").exact_size(SIDE_WIDTH.min(0.26 * size.x)),
        };
        side.frame(palette.frame(0, 0)).resizable(false).show(ui, |ui| {
            widgets::name_container(ui, Role::Region, if player.shows_transcript { "Transcript" } else { "Controls" });
            ScrollArea::vertical().id_salt(player.shows_transcript).auto_shrink(false).show(ui, |ui| {
                palette.frame(14, 4).show(ui, |ui| match player.shows_transcript {
                    true => transcript(ui, lab, player),
                    false => widgets::swipe_scrolled(ui, |ui| sliders(ui, player)),
                });
            });
        });
        CentralPanel::default().frame(palette.frame(0, 0)).show(ui, |ui| {
            let whole = ui.max_rect();
            self.shot(ui, player, picture, view);
            // The window's renderer has one view, so a dissolve is a fade from the background.
            let shot = &player.film.shots[player.moment.shot];
            let veil = 1.0 - (player.time - shot.start) / shot.dissolve;
            if player.is_playing && veil > 0.0 && !lab.reduces_motion() {
                ui.painter().rect_filled(whole, 0.0, palette.panel.gamma_multiply(veil as f32));
            }
            messages::show(ui, lab, whole.with_max_y(whole.bottom() - 70.0), &[]);
        });
        for (index, staged) in player.stage.labs.iter().enumerate() {
            for command in staged.take_queued() {
                lab.send(Command::Film(FilmCommand::OnStage(index, Box::new(command))));
            }
        }
        let is_spoken = player.film.voice.is_some() && crate::host::window::can_play_tone();
        if player.shows_captions && !is_spoken && !player.moment.caption.is_empty() {
            widgets::announce(ui.ctx(), &player.moment.caption);
        }
    }

    fn shot(&mut self, ui: &mut Ui, player: &Player, picture: &Picture, view: TextureId) {
        let second = player.stage.labs.get(1).map(compose);
        let second = second.as_ref().map(|picture| (picture, self.second_view.texture(ui.ctx(), picture)));
        let views: Vec<_> = [(picture, view)].into_iter().chain(second).collect();
        let frame = ShotFrame {
            film: &player.film,
            moment: &player.moment,
            labs: &player.stage.labs,
            views: &views,
            shows_speed: player.is_playing,
            shows_captions: player.shows_captions,
            is_live: true,
        };
        self.shot_view.show(ui, &frame);
    }
}

fn top_bar(ui: &mut Ui, lab: &Lab, player: &Player) {
    widgets::name_container(ui, Role::Region, "Menus");
    let film = |command| Command::Film(command);
    let record = if lab.recording.is_some() { Command::CancelRecording } else { film(FilmCommand::Record) };
    let mut commands = vec![Command::TogglePresent, Command::Share, record, film(FilmCommand::ExploreInLab)];
    if !player.is_preview {
        commands.extend([film(FilmCommand::EditCopy), Command::ShowDialog(Dialog::Films)]);
    }
    let is_wide = ui.available_width() > WIDE;
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 28.0), Layout::right_to_left(Align::Center), |ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        command_button::custom(ui, lab, film(FilmCommand::Leave), |ui, label| {
            ui.button(if player.is_preview { "Back to the storyboard" } else { label })
        });
        if is_wide {
            commands.into_iter().for_each(|command| _ = command_button::text(ui, lab, command));
        } else {
            widgets::menu(&widgets::with_accessible_name(widgets::text_button(ui, "Menu ▾"), "Menu"))
                .show(|ui| commands.into_iter().for_each(|command| command_button::menu_item(ui, lab, command)));
        }
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            let title = RichText::new(&player.film.title).font(theme::bold(17.0));
            widgets::with_role(ui.add(Label::new(title).truncate()), Role::Heading, &player.film.title);
        });
    });
}

/// The shot's sliders, then the scene's pinned ones, and its playhead.
fn sliders(ui: &mut Ui, player: &Player) {
    let (shot, lab) = (&player.film.shots[player.moment.shot], &player.stage.labs[0]);
    let scene = &lab.document.scene;
    widgets::heading(ui, "Try changing");
    let pinned = scene.view.pinned.iter().filter(|key| !shot.sliders.contains(key));
    for each in shot.sliders.iter().chain(pinned).filter_map(|key| scene.setup.setting_or_stand_in(key)) {
        let bounds = ui.scope(|ui| setting::show(ui, lab, &each, Detail::Slider)).response.rect;
        if !player.is_exploring && shot.sweep.as_ref().is_some_and(|sweep| sweep.setting.key() == each.key()) {
            ui.painter().rect_stroke(
                bounds.expand2(vec2(6.0, 1.0)),
                6.0,
                (2.0, lab.palette().accent),
                egui::StrokeKind::Middle,
            );
        }
    }
    let (time, duration) = (lab.playback.time, scene.timing.duration());
    ui.label(format!("Scene time: {} {}", timeline::format_time(time, scene), scene.time_unit().symbol));
    let range = RangeValue {
        name: "Scene time",
        value: time,
        position: time / duration,
        value_at: &|it| it * duration,
        unit: scene.time_unit(),
    };
    let moved = ui.push_id("scene time", |ui| range.slider(ui, lab.palette().muted).1).inner;
    moved.into_iter().for_each(|time| lab.send(Command::Seek(time)));
    ui.add_space(8.0);
    ui.weak(match player.is_exploring {
        true => "The film is paused. Resume puts the scene back as the film has it.",
        false => "Move a slider or drag the view at any time. The film waits for you.",
    });
}

/// The chapters and the captions, each of which goes to its place in the film.
fn transcript(ui: &mut Ui, lab: &Lab, player: &Player) {
    if !player.film.summary.is_empty() {
        ui.weak(&player.film.summary);
    }
    let entry = |ui: &mut Ui, Cue { span, text }: &Cue, is_chapter: bool| {
        let words = if is_chapter {
            RichText::new(format!("{}  {text}", clock(span.start))).font(theme::bold(theme::TEXT_SIZE))
        } else {
            text.into()
        };
        let is_current = !is_chapter && span.contains(&player.time);
        let button = ui.add(egui::Button::selectable(is_current, words).wrap());
        let followed = ui.id().with("current caption");
        if is_current && ui.data(|data| data.get_temp(followed)) != Some(span.start) {
            ui.data_mut(|data| data.insert_temp(followed, span.start));
            button.scroll_to_me(None);
        }
        lab.send_if(button.clicked(), Command::Film(FilmCommand::Seek(span.start)));
    };
    // Chapters that are only the shots' captions would say everything twice.
    let has_own_chapters = player.captions.is_empty() || player.film.shots.iter().any(|shot| !shot.chapter.is_empty());
    let mut captions = player.captions.iter().peekable();
    for chapter in &player.chapters {
        if has_own_chapters {
            ui.add_space(6.0);
            entry(ui, chapter, true);
        }
        while let Some(caption) = captions.next_if(|caption| caption.span.start < chapter.span.end) {
            entry(ui, caption, false);
        }
    }
}
