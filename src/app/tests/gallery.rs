//! The first minute: the opening screen, and the gallery. `SLEWLAB_REDRAW_GALLERY=1` draws its pictures again.

use egui::{Key, Modifiers, Rect, Shape, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use image::codecs::jpeg::JpegEncoder;
use image::{GenericImage, GenericImageView, RgbImage, imageops};

use super::desk::Desk;
use crate::app::clip::{DisplaySettings, Progress};
use crate::app::lab::{Lab, Storage};
use crate::app::panels::gallery::{ThumbnailSheet, gallery_items};
use crate::app::picture::compose;
use crate::app::raster::Screen;
use crate::app::render::OffscreenRenderer;
use crate::app::{plots, video};
use crate::host::work::block_on;
use crate::scene::{CameraFrame, Overlay, Scene, ViewLayout, builtin};

fn new_users_desk() -> Desk {
    let folder = tempfile::tempdir().unwrap();
    let lab = Lab::new(Scene::open(builtin::default_name()).unwrap(), Storage::at(&folder.path().join("settings")));
    Desk::around(lab, folder)
}

fn count_sliders(desk: &Desk) -> usize {
    let sliders = desk.harness.query_all_by_role(egui::accesskit::Role::Slider);
    sliders.filter(|slider| slider.rect().right() < 330.0).count()
}

/// The words that are painted whole in the window, whether or not they are a widget's.
fn painted(desk: &Desk) -> Vec<String> {
    let window = desk.harness.ctx.content_rect();
    let shown = desk.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
        Shape::Text(text)
            if clipped.clip_rect.intersect(window).expand(1.0).contains_rect(text.visual_bounding_rect()) =>
        {
            Some(text.galley.text().to_lowercase())
        }
        _ => None,
    });
    shown.collect()
}

#[test]
fn with_no_click_the_opening_shows_the_frames_the_cone_the_sliders_and_the_plots_by_name() {
    let mut desk = new_users_desk();
    assert_eq!(desk.harness.ctx.content_rect().size(), vec2(1280.0, 720.0));
    assert!(desk.lab().playback.playing);
    desk.lab_mut().playback.playing = false;
    for time in [0.0, 10.0, 20.0, 40.0, 80.0] {
        desk.lab_mut().seek(time);
        desk.settle();
        let words = painted(&desk);
        let in_view = ["body frame", "reference frame", "lvlh frame", "x ref", "z lvlh", "pointing cone"];
        let sliders = ["surface slope", "inertia error", "disturbance torque"];
        for name in in_view.iter().chain(&sliders).chain(&["error quaternion", "inertia estimates"]) {
            assert!(words.iter().any(|shown| shown.contains(name)), "at {time} s, “{name}” is not among {words:?}");
        }
    }
    let before = desk.scores();
    desk.slide("disturbance torque", 0.9);
    assert!(desk.scores()[1].final_error_deg > 2.0 * before[1].final_error_deg);
}

#[test]
fn the_opening_has_three_plots_and_four_sliders_and_the_rest_is_one_click_away() {
    let mut desk = new_users_desk();
    assert_eq!((desk.lab().plots_shown().len(), count_sliders(&desk)), (3, 4));
    assert!(!desk.says("Spacecraft") && !desk.says("Guarantees"));
    desk.click("All controls");
    assert!(desk.says("Spacecraft") && desk.says("Guarantees"));

    let again = Lab::new(desk.scene().clone(), Storage::at(&desk.path("settings")));
    assert!(!again.shows_pinned_only(), "the choice is not remembered");
    desk.click("Fewer controls");
    assert_eq!(count_sliders(&desk), 4);
}

#[test]
fn every_scene_with_an_orbit_draws_the_lvlh_frame() {
    let scenes = builtin::names().map(|name| Scene::open(name).unwrap());
    let with_orbit: Vec<_> = scenes.filter(|scene| scene.setup.world.orbit.is_some()).collect();
    assert!(with_orbit.len() > 10);
    for scene in with_orbit {
        let (mut lab, _folder) = super::flown_lab(&scene.file.name);
        // In the view of the whole orbit, the planet may hide the spacecraft for a while.
        let is_drawn = [0.0, 0.3, 0.6].into_iter().any(|share| {
            lab.seek(share * scene.timing.duration());
            compose(&lab).labels.iter().any(|label| label.text.contains("LVLH"))
        });
        assert!(is_drawn, "{}", scene.file.name);
    }
}

/// NumPy gives these as the least and the greatest eigenvalue of J⁻¹Ĵ, for Cristi's inertias.
#[test]
fn the_retriever_shows_how_wrong_its_inertia_truly_is() {
    assert!(new_users_desk().says("The assumed inertia is 0.099 to 0.49 times the true one"));
    assert!(!Desk::open("flip").says("The assumed inertia is"));
}

#[test]
fn no_two_sliders_of_a_scene_have_one_title() {
    for name in builtin::names() {
        let desk = Desk::open(name);
        let sliders: Vec<_> =
            desk.harness.query_all_by_role(egui::accesskit::Role::Slider).map(|it| it.rect()).collect();
        let labels: Vec<_> = desk.harness.query_all_by_role(egui::accesskit::Role::Label).collect();
        let title = |slider: &Rect| {
            let row = slider.translate(vec2(0.0, -slider.height()));
            let words = labels.iter().filter(|label| row.contains(label.rect().center()));
            words.filter_map(|label| label.accesskit_node().value()).collect::<String>()
        };
        let mut titles: Vec<_> = sliders.iter().filter(|slider| slider.right() < 330.0).map(title).collect();
        titles.sort();
        assert!(titles.len() > 2 && titles.windows(2).all(|pair| pair[0] != pair[1]), "{name}: {titles:?}");
    }
}

#[test]
fn a_scene_is_found_by_its_topic_or_by_words_and_a_lesson_likewise() {
    let mut desk = new_users_desk();
    desk.clicks(&["Choose a scene", "Topic: Internal dynamics"]);
    assert!(desk.says(&Scene::open("explorer-1").unwrap().title) && !desk.says(&Scene::open("flip").unwrap().title));

    desk.type_into("Search", "no such words");
    assert!(desk.says("Nothing here has all of those words"));
    desk.type_into("Search", "  MARS ");
    assert!(desk.lab().document.file().name == "mars" && !desk.says("Close the gallery"));

    desk.click("Lessons");
    desk.write("sliding");
    assert_eq!(desk.lab().course.session.as_ref().unwrap().lesson.id, "sliding");

    desk.click("Choose a scene");
    desk.press(Modifiers::NONE, Key::Escape);
    assert!(!desk.says("Close the gallery") && desk.lab().course.session.is_some());
    desk.click("Leave the lesson");
    assert!(desk.lab().course.session.is_none());
}

#[test]
fn the_arrow_keys_go_from_the_search_through_the_gallery() {
    let mut desk = new_users_desk();
    desk.click("Choose a scene");
    [Key::ArrowDown, Key::ArrowRight, Key::Enter].into_iter().for_each(|key| desk.press(Modifiers::NONE, key));
    assert_eq!(Some(desk.lab().document.file().name.as_str()), builtin::names().nth(1));
}

#[test]
fn the_script_that_is_open_has_its_sliders_among_the_few() {
    let mut desk = Desk::open("own-law");
    desk.click("Fewer controls");
    assert!(desk.says("p.k1") && desk.says("p.k2") && !desk.says("p.ki"));
}

/// The craft while its error is large, and beside it the curves of its first plot.
fn tile(scene: &Scene, studio: &mut OffscreenRenderer) -> RgbImage {
    const FINER: u32 = 2;
    let look = DisplaySettings { selected: 0, light_theme: false, runs: 1 };
    let mut lab = block_on(video::headless_lab(scene.clone(), look, &Progress::default())).unwrap();
    let size = egui::Vec2::from(ThumbnailSheet::TILE.map(|side| side as f32));
    // A wider view, of which the left is cut off.
    lab.view.size = size + vec2(130.0, 0.0);
    lab.view.pixels_per_point = FINER as f32;
    lab.view.shown.overlays.retain(|it| ![Overlay::Sphere, Overlay::Lvlh, Overlay::Reference].contains(it));
    lab.view.shown.layout = ViewLayout::Ghosts;
    lab.view.shown.camera_pose.zoom = if lab.camera_pose().frame == CameraFrame::Orbit { 1.35 } else { 1.6 };
    lab.seek(0.12 * scene.timing.duration());
    let view = block_on(studio.draw(compose(&lab))).unwrap();
    let [width, height] = ThumbnailSheet::TILE.map(|side| FINER * side);
    let view = view.view(view.width() - width, 0, width, height).to_image();

    let mut screen = Screen::new([width, height], FINER as f32);
    screen.lay_out(|ui| {
        let whole = ui.max_rect();
        let plot = Rect::from_min_size(pos2(size.x - 130.0, 16.0), vec2(114.0, 78.0));
        ui.painter().image(Screen::VIEW, whole, whole, egui::Color32::WHITE);
        ui.painter().rect_filled(plot.expand(7.0), 7.0, lab.palette().panel.gamma_multiply(0.9));
        for (colour, shares) in plots::thumbnail_curves(&lab) {
            let points = shares.iter().map(|share| plot.left_bottom() + *share * plot.size() * vec2(1.0, -1.0));
            let points = points.filter(|point| point.is_finite()).map(|point| plot.expand(9.0).clamp(point)).collect();
            ui.painter_at(plot.expand(2.0)).add(Shape::line(points, (2.0, colour)));
        }
    });
    imageops::resize(
        &screen.draw(lab.palette().space, &view),
        ThumbnailSheet::TILE[0],
        ThumbnailSheet::TILE[1],
        imageops::CatmullRom,
    )
}

#[test]
fn each_scene_and_lesson_has_its_picture() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/gallery.jpg");
    let [width, height] = ThumbnailSheet::TILE;
    let rows = (gallery_items().len() as u32).div_ceil(ThumbnailSheet::COLUMNS);
    if std::env::var_os("SLEWLAB_REDRAW_GALLERY").is_some() {
        let mut sheet = RgbImage::new(ThumbnailSheet::COLUMNS * width, rows * height);
        let mut studio = block_on(OffscreenRenderer::open()).unwrap();
        for item in gallery_items() {
            let [left, top] = ThumbnailSheet::corner(item.index);
            sheet.copy_from(&tile(item.scene(), &mut studio), left, top).unwrap();
        }
        sheet.write_with_encoder(JpegEncoder::new_with_quality(std::fs::File::create(path).unwrap(), 80)).unwrap();
    }
    let sheet = image::open(path).unwrap().into_luma8();
    let is_drawn = |place: &usize| {
        let [left, top] = ThumbnailSheet::corner(*place);
        sheet.try_view(left, top, width, height).is_ok_and(|tile| tile.pixels().any(|(.., level)| level.0[0] > 100))
    };
    let drawn = (0..).take_while(is_drawn).count();
    assert_eq!(drawn, gallery_items().len(), "draw them again: SLEWLAB_REDRAW_GALLERY=1 scripts/test --lib gallery");
}
