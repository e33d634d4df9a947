//! The contrast of what is painted, by the formulas of WCAG 2.1.

use std::collections::BTreeSet;

use egui::{Color32, Rect, Rgba, Shape};

use super::harness::TestWindow;
use crate::app::lab::{Command, Dialog};
use crate::app::theme::{DARK, LIGHT};
use crate::lesson::builtin;
use crate::quantity::Choice;
use crate::scene::Card;

fn contrast(a: Color32, b: Color32) -> f32 {
    let [a, b] = [a, b].map(Rgba::from).map(|it| 0.2126 * it.r() + 0.7152 * it.g() + 0.0722 * it.b() + 0.05);
    a.max(b) / a.min(b)
}

/// Adds each text with a contrast below 4.5 with the fills under it. The 3D view counts as its background colour.
fn find_faint_texts(
    shape: &Shape,
    clip: Rect,
    fills: &mut Vec<(Rect, Color32)>,
    view: Color32,
    found: &mut BTreeSet<String>,
) {
    match shape {
        Shape::Vec(shapes) => shapes.iter().for_each(|shape| find_faint_texts(shape, clip, fills, view, found)),
        Shape::Rect(rect) if rect.blur_width == 0.0 => fills.push((rect.rect.intersect(clip), rect.fill)),
        Shape::Text(text) => {
            let centre = text.visual_bounding_rect().center();
            let under = fills.iter().filter(|(rect, _)| rect.contains(centre));
            let background = under.fold(view, |below, (_, fill)| below.blend(*fill));
            for section in text.galley.job.sections.iter().filter(|_| clip.contains(centre)) {
                let own = Some(section.format.color).filter(|colour| *colour != Color32::PLACEHOLDER);
                let colour = text.override_text_color.or(own).unwrap_or(text.fallback_color);
                let ratio = contrast(background.blend(colour), background);
                if ratio < 4.5 && text.galley.text().chars().any(char::is_alphanumeric) {
                    found.insert(format!("“{}”: {colour:?} on {background:?} is {ratio:.2}", text.galley.text()));
                }
            }
        }
        _ => {}
    }
}

#[test]
fn all_text_and_outlines_have_the_contrast_of_wcag_aa_in_both_themes() {
    assert!((contrast(Color32::from_gray(0x76), Color32::WHITE) - 4.54).abs() < 0.01);
    let mut faint = BTreeSet::new();
    for (name, palette) in
        ["retriever", "cubesat", "design"].into_iter().flat_map(|name| [(name, &DARK), (name, &LIGHT)])
    {
        assert!(contrast(palette.outline, palette.panel) >= 3.0);
        let series = [&palette.controllers[..], &palette.axes, &palette.terms, &palette.disturbances].concat();
        assert!(series.iter().all(|colour| contrast(*colour, palette.panel) >= 4.5));
        let mut window = TestWindow::open(name);
        window.lab_mut().set_light_theme(!palette.dark);
        let cards = Card::ALL.iter().map(|card| Command::ShowCard(*card));
        let lesson = [Command::BeginLesson(builtin::course()[0].clone()), Command::Predict(0)];
        for command in [Command::SetStudyRuns(2)]
            .into_iter()
            .chain(cards)
            .chain(lesson)
            .chain([Command::ShowDialog(Dialog::Lessons)])
        {
            window.send(command);
            let mut fills = Vec::new();
            // Disabled controls are exempt.
            let disabled =
                window.nodes().iter().filter(|(_, node)| node.is_disabled()).filter_map(|(_, it)| it.bounds());
            let disabled: Vec<_> = disabled.collect();
            let is_enabled = |shape: &&egui::epaint::ClippedShape| {
                let centre = shape.shape.visual_bounding_rect().center();
                !disabled.iter().any(|it| it.contains((f64::from(centre.x), f64::from(centre.y)).into()))
            };
            for shape in window.harness.output().shapes.iter().filter(is_enabled) {
                find_faint_texts(&shape.shape, shape.clip_rect, &mut fills, palette.view_background, &mut faint);
            }
            assert!(fills.len() > 20);
        }
    }
    assert_eq!(faint, BTreeSet::new());
}
