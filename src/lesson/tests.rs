//! Checks every claim in the built-in course against its simulation.

use std::sync::atomic::AtomicBool;

use pulldown_cmark::{Event, Options, Parser};

use super::{Lesson, builtin};
use crate::host::work::block_on;

/// Each finding's line and message.
fn findings(lesson: &Lesson) -> Vec<(usize, String)> {
    let found = block_on(lesson.check(|_| None, &AtomicBool::new(false))).unwrap();
    found.into_iter().map(|finding| (finding.line, finding.message)).collect()
}

fn course() -> Vec<Lesson> {
    builtin::ALL.iter().map(|lesson| lesson.read().unwrap_or_else(|error| panic!("{error}"))).collect()
}

#[test]
fn every_number_answer_and_goal_agrees_with_its_run() {
    let course = course();
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/lessons");
    assert_eq!(course.len(), std::fs::read_dir(folder).unwrap().count());
    for lesson in course {
        assert!(lesson.steps.iter().any(|step| !step.answers.is_empty()), "{}", lesson.name);
        assert!(lesson.steps.iter().any(|step| step.solution.is_some() && !step.hint.is_empty()), "{}", lesson.name);
        assert_eq!(findings(&lesson), [], "{}", lesson.name);
    }
}

#[test]
fn the_ready_assignments_and_the_example_steps_have_no_finding() {
    for assignment in builtin::ASSIGNMENTS {
        let lesson = assignment.read().unwrap();
        assert!(lesson.is_assignment() && lesson.is_varied() && lesson.points() == 10.0, "{}", lesson.name);
        assert_eq!(findings(&lesson), [], "{}", lesson.name);
    }
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/steps")).unwrap() {
        let path = entry.unwrap().path();
        assert_eq!(findings(&Lesson::open(&path).unwrap()), [], "{path:?}");
    }
}

/// A free spin about z at 0.1 rad/s.
const SPIN: &str = "```toml step
scene = 'flip'
set = { time.duration = 10, spacecraft.rate = [0, 0, 0.1], spacecraft.attitude = { xyzw = [0, 0, 0, 1] }, reference = {} }
";

#[test]
fn formulas_read_euler_angles_and_mrps() {
    let text = format!(
        r#"## Spin
{{{{0.500 = at("none", "yaw", 5)}}}} {{{{0.000 = at("none", "roll", 5)}}}} {{{{0.500 = at("none", "euler321_1", 5)}}}}
{{{{0.500 = at("none", "error_euler123_3", 5)}}}} {{{{0.12566 = at("none", "mrp_z", 5)}}}}

{SPIN}```"#
    );
    assert_eq!(findings(&Lesson::parse(&text).unwrap()), []);
}

#[test]
fn a_finding_is_at_the_line_that_it_is_about() {
    let text = format!(
        "## Spin\n\nRight.\n\nWrong: {{{{3 = at(\"none\", \"yaw\", 5)}}}}\n\n![](absent.png)\n\n{SPIN}checks = ['1 > 2']\n```"
    );
    let lines: Vec<_> = findings(&Lesson::parse(&text).unwrap()).into_iter().map(|(line, _)| line).collect();
    assert_eq!(lines, [5, 12, 7]);
}

#[test]
fn a_hand_calculation_that_ignores_the_students_numbers_is_an_error() {
    let text = format!(
        "## Spin\n\n{SPIN}vary = {{ key = 'spacecraft.rate', kind = 'uniform', from = [0, 0, 0.2], to = [0, 0, 0.3] }}
number = {{ run = 'at(\"none\", \"yaw\", 5)', by_hand = '0.5' }}\n```"
    );
    let found = findings(&Lesson::parse(&text).unwrap());
    assert!(
        found.len() == 1 && found[0].1.starts_with("with the numbers of “Student 1”, by hand it is 0.5"),
        "{found:?}"
    );
}

#[test]
fn no_number_in_the_text_goes_unchecked() {
    for lesson in course() {
        for prose in lesson.steps.iter().flat_map(|step| step.prose()) {
            let words = Parser::new_ext(&prose.markdown, Options::ENABLE_MATH).map(|event| match event {
                Event::Text(text) => text.replace('\u{a0}', " "),
                _ => " ".to_owned(),
            });
            let mut text = words.collect::<String>().replace("Type 1", "").replace("Type 2", "");
            for claim in &prose.claims {
                text = text.replacen(&claim.shown, "", 1);
            }
            assert!(!text.contains(|c: char| c.is_ascii_digit() || c == '{'), "{}: {text}", lesson.name);
        }
    }
}
