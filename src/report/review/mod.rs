//! A design review as one HTML page, which needs no other file and runs no script.

mod assumptions;
mod chart;
mod html;
mod passes;

use chart::{Charts, Scale, swatch};
use html::{Html, duration_text, paragraph, table, text};

use crate::analysis::orbit_events;
use crate::analysis::review::confidence::{CONFIDENCE, lower_bound, runs_to_demonstrate};
use crate::analysis::review::{NominalRun, Review, SpacecraftReview, Trace};
use crate::analysis::study::Figure;
use crate::quantity::Unit;
use crate::scene::{Requirement, Scene, ShareLink};

/// The verdict, and a caution if the runs are too few to support it.
pub fn summary(review: &Review) -> String {
    let (level, runs) = (Unit::FRACTION.show(review.level), review.runs);
    match review.tally() {
        (_, 0) => "The scene states no requirement. Add a [[goal]], or a [[metric]] with a limit.".to_owned(),
        (met, all) => {
            let noun = if runs == 1 { "run" } else { "runs" };
            let confidence = Unit::FRACTION.show(CONFIDENCE);
            let caution = runs_to_demonstrate(review.level).filter(|needed| runs < *needed).map(|needed| {
                format!(
                    " That is too few runs: to demonstrate {level} at {confidence} confidence takes at least {needed}."
                )
            });
            format!(
                "Requirements met in at least {level} of {runs} {noun}: {met} of {all}.{}",
                caution.unwrap_or_default()
            )
        }
    }
}

/// The whole page. `site` is the address of a Slewlab site, for the link to the scene.
pub fn page(review: &Review, site: &str) -> String {
    let scene = &review.scene;
    let eclipses = orbit_events::eclipses(scene);
    let mut body = text(&scene.title).within("h1");
    body.push(paragraph(format!("Attitude control design review, by Slewlab {}.", env!("CARGO_PKG_VERSION"))));
    body.push(text(summary(review)).within("strong").within("p"));
    for (index, (controller, spacecraft)) in scene.setup.controllers.iter().zip(&review.spacecraft).enumerate() {
        let nominal = &spacecraft.nominal;
        let charts = Charts { scene, eclipses: &eclipses, modes: &nominal.mode_intervals };
        body.push(text(format!("{}: {}", controller.title, controller.law_name())).within("h2"));
        nominal.warnings.iter().for_each(|warning| body.push(paragraph(format!("In the nominal run it {warning}."))));
        body.push(requirements(review, spacecraft));
        body.push(spread(review, index));
        body.push(pointing(scene, nominal, &charts));
        body.push(torque_budget(nominal, &charts));
        body.push(actuator_margins(nominal, &charts));
    }
    if scene.setup.environment_model.orbit.is_some() {
        body.push(passes::passes_and_eclipses(scene, &eclipses));
    }
    body.push(assumptions::assumptions(scene));
    body.push(source(scene, site));
    let (title, style) = (text(format!("{}: design review", scene.title)), include_str!("style.css"));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{style}</style>\n</head>\n<body>\n<main>\n{body}</main>\n</body>\n</html>\n"
    )
}

fn requirements(review: &Review, spacecraft: &SpacecraftReview) -> Html {
    if spacecraft.compliance.is_empty() {
        return Html::default();
    }
    let scene = &review.scene;
    let rows = spacecraft.compliance.iter().zip(&spacecraft.nominal.score.goals).map(|(compliance, nominal)| {
        let mut asked = text(&nominal.asked);
        if let Requirement::User(index, _) = compliance.requirement {
            asked.push(text(scene.metrics[index].definition(&scene.timing)).within("small").within("div"));
        }
        let (at_level, _) = compliance.at_level(review.level, scene).unwrap_or_default();
        let (worst, run) = compliance.at_level(1.0, scene).unwrap_or_default();
        let verdict = match compliance.is_met_at(review.level) {
            true => text("✓ met").within("strong class=\"met\""),
            false => text("✗ missed").within("strong class=\"missed\""),
        };
        let mut met = text(format!("{} of {}", compliance.met, review.runs));
        let bound = (1e3 * lower_bound(compliance.met, review.runs)).floor() / 1e3;
        met.push(text(format!(" probability ≥ {}", Unit::FRACTION.show(bound))).within("small").within("div"));
        vec![asked, text(&nominal.found), text(at_level), text(format!("{worst} (run {run})")), met, verdict]
    });
    let level = format!("In {} of runs", Unit::FRACTION.show(review.level));
    let mut html = text("Requirements").within("h3");
    html.push(table(&["Requirement", "Nominal", &level, "Worst", "Runs that meet it", "Verdict"], rows));
    let note = format!(
        "Each probability is a Clopper-Pearson lower bound, at {} confidence. To repeat run K, use: slewlab run SCENE --run K",
        Unit::FRACTION.show(CONFIDENCE)
    );
    html.push(text(note).within("small").within("p"));
    html
}

fn spread(review: &Review, controller: usize) -> Html {
    let (scene, statistics) = (&review.scene, &review.spacecraft[controller].statistics);
    let row = |figure: Figure| {
        let values = figure.spread(scene, controller, statistics).map(text);
        [text(figure.name())].into_iter().chain(values).collect()
    };
    let mut html = text(format!("Spread over {} runs", review.runs)).within("h3");
    html.push(table(&["Figure", "5 %", "Median", "95 %", "Worst"], Figure::all_of(scene).map(row)));
    if statistics.diverged > 0 {
        html.push(paragraph(format!("Runs that stopped early: {}.", statistics.count_text(statistics.diverged))));
    }
    html
}

fn pointing(scene: &Scene, nominal: &NominalRun, charts: &Charts) -> Html {
    let rows = nominal.modes.iter().enumerate().map(|(index, mode)| {
        let key = if nominal.mode_intervals.is_empty() { Html::default() } else { swatch(index) };
        let errors = mode
            .error
            .iter()
            .map(|statistic| text(statistic.value().map(|angle| Unit::ANGLE.show(angle)).unwrap_or("–".to_owned())));
        [[key, text(&mode.name)].into_iter().collect(), text(Unit::FRACTION.show(mode.share))]
            .into_iter()
            .chain(errors)
            .collect()
    });
    let mut html = text("Pointing by mode").within("h3");
    html.push(table(&["Mode", "Share of the run", "Median error", "95 %", "Greatest"], rows));
    let note = format!(
        "This and the rest are from the nominal run, sampled every {}. A mode's errors include the slew into it, and one that only detumbles has none. In the plots, \
         any eclipses are shaded, and the strip on top is the mode.",
        duration_text(scene.timing.time(nominal.stride))
    );
    html.push(text(note).within("small").within("p"));
    let errors: Vec<_> = [&nominal.pointing].into_iter().chain(&nominal.knowledge).collect();
    html.push(charts.figure("Error", &errors, Scale::Logarithmic));
    html.push(charts.figure("Body rate", &[&nominal.rate], Scale::Logarithmic));
    html
}

fn torque_budget(nominal: &NominalRun, charts: &Charts) -> Html {
    let traces: Vec<_> = nominal.disturbances.iter().chain([&nominal.control_torque]).collect();
    let row = |trace: &&Trace| {
        vec![text(&trace.name), text(trace.unit.show(trace.mean())), text(trace.unit.show(trace.peak()))]
    };
    let mut html = text("Torque budget").within("h3");
    html.push(table(&["Source", "Mean magnitude", "Peak"], traces.iter().map(row)));
    html.push(charts.figure("Torque", &traces, Scale::Logarithmic));
    html
}

fn actuator_margins(nominal: &NominalRun, charts: &Charts) -> Html {
    let row = |name: &str, unit: Unit, peak: f64, limit: Option<f64>| {
        let limit = limit.filter(|limit| *limit > 0.0);
        let margin = limit.map(|limit| Unit::FRACTION.show(((1.0 - peak / limit) * 1e3).round() / 1e3 + 0.0));
        let [limit, margin] =
            [limit.map(|limit| unit.show(limit)), margin].map(|cell| text(cell.as_deref().unwrap_or("–")));
        vec![text(name), text(unit.show(peak)), limit, margin]
    };
    let motors = nominal.motor_torque.map(|it| row("a wheel's motor torque", Unit::TORQUE, it.peak, it.limit));
    let others = nominal.actuators.iter().map(|trace| row(&trace.name, trace.unit, trace.peak(), trace.limit));
    let mut html = text("Actuator margins").within("h3");
    html.push(table(&["Quantity", "Peak", "Limit", "Margin"], motors.into_iter().chain(others)));
    html.push(paragraph(format!("The actuator is saturated for {}.", duration_text(nominal.score.saturated_time))));
    let limited: Vec<_> = nominal.actuators.iter().filter(|trace| trace.limit.is_some()).collect();
    for traces in limited.chunk_by(|a, b| a.unit == b.unit) {
        let names: Vec<_> = traces.iter().take(4).map(|trace| trace.name.as_str()).collect();
        html.push(charts.figure(&names.join(", "), traces, Scale::Linear));
    }
    html
}

fn source(scene: &Scene, site: &str) -> Html {
    let mut html = text("The scene").within("h2");
    let target = scene.file.editor().ok().map(|editor| scene.to_link_target(editor));
    let site =
        site.split('#').next().filter(|site| ["https://", "http://"].iter().any(|scheme| site.starts_with(scheme)));
    match (target.map(|target| target.map(ShareLink::to)), site) {
        (Some(Ok(link)), Some(site)) => {
            html.push(Html::raw(format!(
                "<p><a href=\"{}\">Open this scene in Slewlab</a></p>",
                text(format!("{site}#{link}"))
            )));
        }
        (Some(Ok(link)), None) => {
            html.push(paragraph("This link opens the scene, after the address of any Slewlab site, or in quotes after the command slewlab:"));
            html.push(text(format!("#{link}")).within("p class=\"link\""));
        }
        (Some(Err(reason)), _) => html.push(paragraph(format!("It has no link, since {reason}."))),
        (None, _) => {}
    }
    html.push(text(&scene.file.text).within("pre"));
    html
}
