//! The opening screen and the gallery. `SLEWLAB_REDRAW_GALLERY=1` redraws the thumbnails.

use egui::{Key, Modifiers, Rect, Shape, pos2, vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use image::codecs::jpeg::JpegEncoder;
use image::{GenericImage, GenericImageView, RgbImage, imageops};

use super::harness::TestWindow;
use crate::app::clip::{DisplaySettings, RecordingProgress};
use crate::app::lab::{Lab, Storage};
use crate::app::panels::gallery::{ThumbnailSheet, gallery_items};
use crate::app::picture::compose;
use crate::app::plots;
use crate::app::raster::OffscreenUi;
use crate::app::render::OffscreenRenderer;
use crate::host::work::block_on;
use crate::scene::{CameraFrame, Overlay, Scene, ViewLayout, builtin};

fn first_launch_window() -> TestWindow {
    let folder = tempfile::tempdir().unwrap();
    let lab = Lab::new(Scene::open(builtin::default_name()).unwrap(), Storage::at(&folder.path().join("settings")));
    TestWindow::from_lab(lab, folder)
}

fn count_sliders(window: &TestWindow) -> usize {
    let sliders = window.harness.query_all_by_role(egui::accesskit::Role::Slider);
    sliders.filter(|slider| slider.rect().right() < 330.0 && slider.rect().width() > 50.0).count()
}

/// The words that are painted whole in the window, whether or not they are a widget's.
fn painted_texts(window: &TestWindow) -> Vec<String> {
    let viewport = window.harness.ctx.content_rect();
    let shown = window.harness.output().shapes.iter().filter_map(|clipped| match &clipped.shape {
        Shape::Text(text)
            if clipped.clip_rect.intersect(viewport).expand(1.0).contains_rect(text.visual_bounding_rect()) =>
        {
            Some(text.galley.text().to_lowercase())
        }
        _ => None,
    });
    shown.collect()
}

#[test]
fn with_no_click_the_opening_shows_the_frames_the_cone_the_sliders_and_the_plots_by_name() {
    let mut window = first_launch_window();
    assert_eq!(window.harness.ctx.content_rect().size(), vec2(1280.0, 720.0));
    assert!(window.lab().playback.playing);
    window.lab_mut().playback.playing = false;
    for time in [0.0, 10.0, 20.0, 40.0, 80.0] {
        window.lab_mut().seek(time);
        window.settle();
        let words = painted_texts(&window);
        let in_view = ["body frame", "reference frame", "lvlh frame", "x ref", "z lvlh", "pointing cone"];
        let sliders = ["surface slope", "inertia error", "disturbance torque"];
        for name in in_view.iter().chain(&sliders).chain(&["error quaternion", "inertia estimates"]) {
            assert!(words.iter().any(|shown| shown.contains(name)), "at {time} s, “{name}” is not among {words:?}");
        }
    }
    let before = window.scores();
    window.slide("disturbance torque", 0.9);
    assert!(window.scores()[1].final_error_deg > 2.0 * before[1].final_error_deg);
}

#[test]
fn the_opening_has_three_plots_and_four_sliders_and_the_rest_is_one_click_away() {
    let mut window = first_launch_window();
    assert_eq!((window.lab().plots_shown().len(), count_sliders(&window)), (3, 4));
    assert!(!window.shows_text("Spacecraft") && !window.shows_text("Guarantees"));
    window.click("All controls");
    assert!(window.shows_text("Spacecraft") && window.shows_text("Guarantees"));

    let again = Lab::new(window.scene().clone(), Storage::at(&window.path("settings")));
    assert!(!again.shows_pinned_only(), "the choice is not remembered");
    window.click("Fewer controls");
    assert_eq!(count_sliders(&window), 4);
}

#[test]
fn every_scene_with_an_orbit_draws_the_lvlh_frame() {
    let scenes = builtin::names().map(|name| Scene::open(name).unwrap());
    let with_orbit: Vec<_> = scenes.filter(|scene| scene.setup.environment_model.orbit.is_some()).collect();
    assert!(with_orbit.len() > 10);
    for scene in with_orbit {
        let (mut lab, _folder) = super::simulated_lab(&scene.file.name);
        // In the view of the whole orbit, the planet may hide the spacecraft for a while.
        let is_drawn = [0.0, 0.3, 0.6].into_iter().any(|fraction| {
            lab.seek(fraction * scene.timing.duration());
            compose(&lab).labels.iter().any(|label| label.text.contains("LVLH"))
        });
        assert!(is_drawn, "{}", scene.file.name);
    }
}

/// NumPy gives these as the least and the greatest eigenvalue of J⁻¹Ĵ, for Cristi's inertias.
#[test]
fn the_retriever_shows_its_inertia_error() {
    assert!(first_launch_window().shows_text("The assumed inertia is 0.099 to 0.49 times the true one"));
    assert!(!TestWindow::open("flip").shows_text("The assumed inertia is"));
}

#[test]
fn no_two_sliders_of_a_scene_have_one_title() {
    for name in builtin::names() {
        let window = TestWindow::open(name);
        let sliders: Vec<_> =
            window.harness.query_all_by_role(egui::accesskit::Role::Slider).map(|it| it.rect()).collect();
        let labels: Vec<_> = window.harness.query_all_by_role(egui::accesskit::Role::Label).collect();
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
    let mut window = first_launch_window();
    window.click_all(&["Choose a scene", "Topic: Internal dynamics"]);
    assert!(
        window.shows_text(&Scene::open("explorer-1").unwrap().title)
            && !window.shows_text(&Scene::open("flip").unwrap().title)
    );

    window.type_into("Search", "no such words");
    assert!(window.shows_text("Nothing here has all of those words"));
    window.type_into("Search", "  MARS ");
    assert!(window.lab().document.file().name == "mars" && !window.shows_text("Close the gallery"));

    window.click("Lessons");
    window.enter_text("sliding");
    assert_eq!(window.lab().course.session.as_ref().unwrap().lesson.id, "sliding");

    window.click("Choose a scene");
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.shows_text("Close the gallery") && window.lab().course.session.is_some());
    window.click("Leave the lesson");
    assert!(window.lab().course.session.is_none());
}

#[test]
fn the_arrow_keys_go_from_the_search_through_the_gallery() {
    let mut window = first_launch_window();
    window.click("Choose a scene");
    [Key::ArrowDown, Key::ArrowRight, Key::Enter].into_iter().for_each(|key| window.press(Modifiers::NONE, key));
    assert_eq!(Some(window.lab().document.file().name.as_str()), builtin::names().nth(1));
}

#[test]
fn the_script_that_is_open_has_its_sliders_among_the_pinned_ones() {
    let mut window = TestWindow::open("own-law");
    window.click("Fewer controls");
    assert!(window.shows_text("p.k1") && window.shows_text("p.k2") && !window.shows_text("p.ki"));
}

/// A thumbnail: the spacecraft while its error is large, and beside it the curves of its first plot.
fn tile(scene: &Scene, renderer: &mut OffscreenRenderer) -> RgbImage {
    const SUPERSAMPLING: u32 = 2;
    let display = DisplaySettings { selected: 0, light_theme: false, runs: 1 };
    let mut lab = Lab::headless(scene.clone(), display).unwrap();
    block_on(lab.finish_computing(&RecordingProgress::default())).unwrap();
    let size = egui::Vec2::from(ThumbnailSheet::TILE.map(|side| side as f32));
    // A wider view, of which the left is cut off.
    lab.view.size = size + vec2(130.0, 0.0);
    lab.view.pixels_per_point = SUPERSAMPLING as f32;
    lab.view.settings.overlays.retain(|it| ![Overlay::Sphere, Overlay::Lvlh, Overlay::Reference].contains(it));
    lab.view.settings.layout = ViewLayout::Ghosts;
    lab.view.settings.camera_pose.zoom = if lab.camera_pose().frame == CameraFrame::Orbit { 1.35 } else { 1.6 };
    lab.seek(0.12 * scene.timing.duration());
    let view = block_on(renderer.draw(compose(&lab))).unwrap();
    let [width, height] = ThumbnailSheet::TILE.map(|side| SUPERSAMPLING * side);
    let view = view.view(view.width() - width, 0, width, height).to_image();

    let mut screen = OffscreenUi::new([width, height], SUPERSAMPLING as f32);
    screen.lay_out(|ui| {
        let whole = ui.max_rect();
        let plot = Rect::from_min_size(pos2(size.x - 130.0, 16.0), vec2(114.0, 78.0));
        ui.painter().image(egui::TextureId::User(0), whole, whole, egui::Color32::WHITE);
        ui.painter().rect_filled(plot.expand(7.0), 7.0, lab.palette().panel.gamma_multiply(0.9));
        for (colour, fractions) in plots::thumbnail_curves(&lab) {
            let points =
                fractions.iter().map(|fraction| plot.left_bottom() + *fraction * plot.size() * vec2(1.0, -1.0));
            let points = points.filter(|point| point.is_finite()).map(|point| plot.expand(9.0).clamp(point)).collect();
            ui.painter_at(plot.expand(2.0)).add(Shape::line(points, (2.0, colour)));
        }
    });
    imageops::resize(
        &screen.draw(lab.palette().view_background, &[view]),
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
        let mut renderer = block_on(OffscreenRenderer::open()).unwrap();
        for item in gallery_items() {
            let [left, top] = ThumbnailSheet::corner(item.index);
            sheet.copy_from(&tile(item.scene(), &mut renderer), left, top).unwrap();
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
