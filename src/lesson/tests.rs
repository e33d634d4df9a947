//! Checks every claim in the built-in course against its simulation.

use pulldown_cmark::{Event, Options, Parser};

use super::{Lesson, builtin};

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
        for step in &lesson.steps {
            assert_eq!(step.errors(), [""; 0], "{}:{}", lesson.name, step.line);
        }
        let warnings: Vec<_> = lesson.warnings().into_iter().map(|(step, warning)| (step.line, warning)).collect();
        assert_eq!(warnings, [], "{}", lesson.name);
    }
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
