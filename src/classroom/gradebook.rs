//! A class's graded submissions, set against its roster and against each other.

use std::collections::HashMap;
use std::sync::Arc;

use super::{ClassList, GradedSubmission};
use crate::analysis::assignment::canonical_name;
use crate::lesson::{HandIn, Lesson, Outcome, StepMark};
use crate::text::excerpt;

pub struct Gradebook {
    pub lesson: Arc<Lesson>,
    pub class: Option<Arc<ClassList>>,
    /// A row for each submission, by student, and then one for each student who has none that could be graded.
    pub rows: Vec<GradebookRow>,
}

pub struct GradebookRow {
    /// The student's name, as the roster has it if they are on the roster.
    pub student: String,
    /// The student's index in the roster.
    pub enrolled: Option<usize>,
    /// `None` if the student has handed nothing in.
    pub graded: Option<GradedSubmission>,
    /// Whether this is the student's best submission, which is their grade.
    pub counts: bool,
    pub notes: Vec<String>,
}

/// How the class did in one step.
pub struct StepStatistics {
    /// The index of the step.
    pub step: usize,
    pub right: usize,
    pub wrong: usize,
    pub unanswered: usize,
}

impl GradebookRow {
    pub fn marks(&self) -> Option<&[Option<StepMark>]> {
        self.graded.as_ref()?.marks.as_deref().ok()
    }

    pub fn points(&self) -> Option<f64> {
        self.marks().map(StepMark::total)
    }

    pub fn hand_in(&self) -> Option<&HandIn> {
        self.graded.as_ref()?.submission.hand_in.as_ref().ok()
    }

    /// The value of the `result` column of the grades.
    pub fn result_label(&self) -> &'static str {
        match (&self.graded, self.marks()) {
            (None, _) => "missing",
            (_, None) => "error",
            _ if self.counts => "graded",
            _ => "superseded",
        }
    }

    fn new(lesson: &Lesson, class: Option<&ClassList>, graded: GradedSubmission) -> Self {
        let submission = &graded.submission;
        let named = submission.hand_in.as_ref().map_or("", |hand_in| &hand_in.student);
        let mut enrolled = class.and_then(|class| class.find(named));
        let origin = format!("{} {}", submission.source, submission.context);
        let uploader = class.and_then(|class| class.other_uploader(&origin, enrolled));
        let name_of = |student: Option<usize>| Some(&class?.roster.names[student?]);
        let mut notes: Vec<_> = graded.marks.as_ref().err().map(ToString::to_string).into_iter().collect();
        if named.is_empty() {
            enrolled = uploader;
        } else if let Some(uploader) = name_of(uploader) {
            notes.push(format!("it is the copy of {}, but seems to be handed in by {uploader}", excerpt(named)));
        } else if class.is_some() && enrolled.is_none() {
            notes.push("this name is not on the roster".to_owned());
        }
        if graded.marks.is_ok() && submission.hand_in.as_ref().is_ok_and(|it| !it.is_for_version_of(lesson)) {
            notes.push("it answers another version of the lesson".to_owned());
        }
        let student = name_of(enrolled).cloned().unwrap_or_else(|| named.chars().take(100).collect());
        Self { student, enrolled, graded: Some(graded), counts: false, notes }
    }

    fn location(&self) -> String {
        self.graded.as_ref().map(|graded| graded.submission.location()).unwrap_or_default()
    }
}

impl Gradebook {
    pub fn new(lesson: Arc<Lesson>, class: Option<Arc<ClassList>>, graded: Vec<GradedSubmission>) -> Self {
        let rows = graded.into_iter().map(|graded| GradebookRow::new(&lesson, class.as_deref(), graded));
        let mut rows: Vec<_> = rows.collect();
        // Of two equal submissions, the one that the student handed in themselves comes first.
        rows.sort_by_cached_key(|row| (row.student.is_empty(), canonical_name(&row.student), row.notes.len()));
        note_same_answers(&mut rows);
        rows.chunk_by_mut(|a, b| canonical_name(&a.student) == canonical_name(&b.student)).for_each(choose_best);
        let names = class.iter().flat_map(|class| class.roster.names.iter().enumerate());
        let present: std::collections::HashSet<_> = rows.iter().filter_map(|row| row.enrolled).collect();
        rows.extend(names.filter(|(index, _)| !present.contains(index)).map(|(index, name)| GradebookRow {
            student: name.clone(),
            enrolled: Some(index),
            graded: None,
            counts: false,
            notes: vec!["nothing is handed in under this name".to_owned()],
        }));
        Self { lesson, class, rows }
    }

    /// For each step that is worth points, the outcomes of the submissions that count.
    pub fn statistics(&self) -> Vec<StepStatistics> {
        let of_step = |step: usize| {
            let marks = || self.rows.iter().filter(|row| row.counts).filter_map(|row| row.marks()?[step].as_ref());
            let [right, wrong, unanswered] = [Outcome::Right, Outcome::Wrong, Outcome::Unanswered]
                .map(|outcome| marks().filter(|mark| mark.outcome == outcome).count());
            StepStatistics { step, right, wrong, unanswered }
        };
        (0..self.lesson.steps.len()).filter(|step| self.lesson.steps[*step].points > 0.0).map(of_step).collect()
    }

    /// The counts of the results, in a sentence.
    pub fn summary(&self) -> String {
        let [graded, errors, missing] = ["graded", "error", "missing"]
            .map(|label| self.rows.iter().filter(|it| it.result_label() == label).count());
        let missing = self.class.as_ref().map(|_| format!(" Not handed in: {missing}.")).unwrap_or_default();
        format!("Students graded: {graded}. Submissions that cannot be graded: {errors}.{missing}")
    }
}

/// Marks the best of one student's submissions as the one that counts.
fn choose_best(rows: &mut [GradebookRow]) {
    let graded = || rows.iter().enumerate().filter_map(|(index, row)| Some((index, row.points()?)));
    let (best, count) = (graded().reduce(|best, next| if next.1 > best.1 { next } else { best }), graded().count());
    for (index, row) in rows.iter_mut().enumerate().filter(|(_, row)| row.marks().is_some()) {
        row.counts = best.is_some_and(|(best, _)| best == index);
        let note = match row.counts {
            true => format!("it counts, as the best of this student's {count} submissions"),
            false => "it does not count, since this student has another that is as good".to_owned(),
        };
        row.notes.extend((count > 1).then_some(note));
    }
}

/// Notes the submissions that repeat another, or that give another student's design or numbers.
fn note_same_answers(rows: &mut [GradebookRow]) {
    let mut by_answers = HashMap::<_, Vec<_>>::new();
    for (index, row) in rows.iter().enumerate().filter(|(_, row)| row.marks().is_some()) {
        let steps = row.hand_in().map(|hand_in| &hand_in.steps);
        // Two students may well make the same choices.
        if steps.is_some_and(|steps| steps.values().any(|step| !step.keys.is_empty() || !step.number.is_empty())) {
            by_answers.entry(format!("{steps:?}")).or_default().push(index);
        }
    }
    for same in by_answers.into_values().filter(|same| same.len() > 1) {
        for index in same.iter().copied() {
            let other = &rows[if index == same[0] { same[1] } else { same[0] }];
            let note = match other.student == rows[index].student {
                true => format!("it repeats this student's {}", other.location()),
                false => format!("every answer is the same as that of {}", other.student),
            };
            rows[index].notes.push(note);
        }
    }
}
