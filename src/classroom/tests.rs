//! A class takes `assignment-2`, whose answers are worked out here from the text that each student reads.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;
use std::io::{Cursor, Read, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use quick_xml::events::Event;

use super::{ClassList, Gradebook, GradingProgress, LessonHandout, Submission, grade_all, scorm};
use crate::analysis::assignment::Upload;
use crate::analysis::assignment::uploads::Uploads;
use crate::host::work::block_on;
use crate::lesson::{Bundle, HandIn, Lesson, StepAnswer};
use crate::scene::{LinkTarget, ShareLink};

const CANVAS: &str = "Student,ID,SIS User ID,SIS Login ID,Section,Quiz 1 (77)
    Points Possible,,,,,10
\"Núñez, José\",11,s1001,jn@example.org,A,7
=1+1,12,s1002,eq@example.org,A,8
\"Roe, Ann\",13,s1003,ar@example.org,B,9
\"Roe, Ann\",14,s1004,ar2@example.org,B,5
\"Doe, Bertram\",15,s1005,bd@example.org,B,
\"Student, Test\",99,,,B,
";

fn lesson() -> Arc<Lesson> {
    Arc::new(Lesson::open(Path::new("assignment-2")).unwrap())
}

/// The inertia that a student reads in the first step's table.
fn inertia_read_by(student: &str) -> f64 {
    let copy = block_on(lesson().copy_for(student).unwrap().quote_own_numbers(&AtomicBool::new(false))).unwrap();
    let after = copy.steps[0].text.markdown.split_once("| $J$ | ").unwrap().1;
    after.split('\u{a0}').next().unwrap().parse().unwrap()
}

fn right_answers(student: &str) -> BTreeMap<String, StepAnswer> {
    let period = TAU / (16.0 / 4.0 / inertia_read_by(student)).sqrt();
    let gains = [("controller.pd.k1", "14"), ("controller.pd.k2", "15")].map(|(key, it)| (key.into(), it.into()));
    BTreeMap::from([
        ("The natural period".into(), StepAnswer { number: format!("{period:.2} s"), ..Default::default() }),
        ("Adding rate feedback".into(), StepAnswer { choice: Some(0), ..Default::default() }),
        ("A slew on a budget".into(), StepAnswer { keys: gains.into(), ..Default::default() }),
    ])
}

fn link(student: &str, answers: BTreeMap<String, StepAnswer>) -> String {
    let hand_in = HandIn::new(&lesson().copy_for(student).unwrap(), answers);
    format!("https://example.org/lab/#{}", hand_in.to_link().unwrap())
}

fn graded(files: &[(&str, String)], roster: Option<&str>) -> Gradebook {
    let uploads = files.iter().map(|(name, text)| Upload { name: name.to_string(), text: Ok(text.clone()) });
    let submissions = block_on(Submission::find_all(uploads)).unwrap();
    let graded = block_on(grade_all(&lesson(), &submissions, &GradingProgress::default()));
    Gradebook::new(lesson(), roster.map(|text| Arc::new(ClassList::read(text, &[]).unwrap())), graded)
}

fn points_for(answers: BTreeMap<String, StepAnswer>) -> f64 {
    graded(&[("mine.txt", link("s1", answers))], None).rows[0].points().unwrap()
}

fn text_of(csv: Vec<u8>) -> String {
    String::from_utf8(csv).unwrap().trim_start_matches('\u{feff}').to_owned()
}

#[test]
fn each_student_reads_their_own_numbers_and_earns_full_marks_with_them() {
    let students: Vec<_> = (0..20).map(|number| format!("s{number}")).collect();
    let inertias: BTreeSet<_> = students.iter().map(|student| inertia_read_by(student).to_bits()).collect();
    assert!(inertias.len() >= 19 && inertias.iter().all(|bits| (12.0..=30.0).contains(&f64::from_bits(*bits))));
    assert_eq!(inertia_read_by("  JOSÉ  núñez"), inertia_read_by("Jose\u{301} Núñez"));
    let table: String = students.iter().map(|it| format!("{it},{}\n", link(it, right_answers(it)))).collect();
    let gradebook = graded(&[("all.csv", table)], None);
    assert_eq!(gradebook.rows.iter().map(|row| row.points().unwrap()).collect::<Vec<_>>(), [10.0; 20]);
}

#[test]
fn what_is_unanswered_or_does_not_count_earns_nothing() {
    assert_eq!(points_for(BTreeMap::new()), 0.0);
    for (title, worth) in [("The natural period", 3.0), ("Adding rate feedback", 2.0), ("A slew on a budget", 5.0)] {
        let mut answers = right_answers("s1");
        answers.remove(title);
        assert_eq!(points_for(answers), 10.0 - worth);
    }
    let easier = [("goal.0.settling_time", "1000"), ("pointing.cone", "3"), ("controller.pd.k1", "4.1")];
    for keys in [&easier[..], &[("controller.pd.k1", "{ script = '/etc/hostname' }")], &[("controller.pd.k1", "nan")]] {
        let keys = keys.iter().map(|(key, value)| (key.to_string(), value.to_string())).collect();
        assert_eq!(points_for([("A slew on a budget".into(), StepAnswer { keys, ..Default::default() })].into()), 0.0);
    }
    let absurd = StepAnswer { choice: Some(usize::MAX), number: "1e999".into(), ..Default::default() };
    assert_eq!(points_for(right_answers("s1").into_keys().map(|title| (title, absurd.clone())).collect()), 0.0);
}

#[test]
fn a_canvas_class_is_graded_under_its_own_ids() {
    let jose = link("Núñez, José", right_answers("Núñez, José"));
    let mut without_design = right_answers("s1003");
    without_design.remove("A slew on a budget");
    let files = [
        ("doebertram_15_1_answers.txt", jose.clone()),
        ("nunezjose_11_2_answers.txt", format!("Here it is:\n{jose}\nThanks")),
        ("11_12_3_answers.txt", link("=1+1", right_answers("=1+1"))),
        ("roeann_LATE_13_4_answers.txt", link("s1003", without_design)),
        ("s1004.txt", jose[..jose.len() / 2].to_owned()),
        ("other.txt", "https://example.org/lab/#lesson=assignment-2".to_owned()),
    ];
    let gradebook = graded(&files, Some(CANVAS));
    assert_eq!(
        text_of(gradebook.import_csv()),
        "Student,ID,SIS User ID,SIS Login ID,Section,Designing a PD controller
Points Possible,,,,,10
\"Núñez, José\",11,s1001,jn@example.org,A,10
'=1+1,12,s1002,eq@example.org,A,10
\"Roe, Ann\",13,s1003,ar@example.org,B,5
\"Roe, Ann\",14,s1004,ar2@example.org,B,
\"Doe, Bertram\",15,s1005,bd@example.org,B,
"
    );
    let details = text_of(gradebook.details_csv());
    let row = |start: &str| details.lines().find(|line| line.starts_with(start)).unwrap();
    assert!(row("doebertram").contains("superseded") && row("doebertram").contains("handed in by Doe, Bertram"));
    assert!(row("nunezjose").contains(",graded,10,10,"));
    assert!(row("s1004").contains("error") && row("s1004").contains("cut short"));
    assert!(row("other").contains("holds no answers") && row(",\"Doe, Bertram").contains("missing"));
    let counts: Vec<_> = gradebook.statistics().iter().map(|it| [it.right, it.wrong, it.unanswered]).collect();
    assert_eq!(counts, [[3, 0, 0], [3, 0, 0], [2, 0, 1]]);
}

#[test]
fn answers_that_are_copied_under_another_name_miss_the_number_and_are_noted() {
    let differs = |name: &&str| (inertia_read_by(name) / inertia_read_by("s1")).ln().abs() > 0.15;
    let copier = ["s2", "s3", "s4", "s5", "s6", "s7", "s8"].into_iter().find(differs).unwrap();
    let files = [("a.txt", link("s1", right_answers("s1"))), ("b.txt", link(copier, right_answers("s1")))];
    let rows = graded(&files, Some(&format!("First name,Last name,ID number\nA,B,s1\nC,D,{copier}\n"))).rows;
    assert_eq!((rows[0].points(), rows[1].points()), (Some(10.0), Some(7.0)));
    let wrong = rows[1].marks().unwrap()[0].as_ref().unwrap();
    assert!(!wrong.detail.contains("right") && wrong.detail_for_lecturer().contains("the right answer is"));
    assert_eq!(rows[1].notes, ["every answer is the same as that of A B"]);
}

#[test]
fn stopped_grading_returns_no_half_graded_submission() {
    let upload = Upload { name: "a.txt".into(), text: Ok(link("s1", right_answers("s1"))) };
    let progress = GradingProgress::default();
    progress.stop.store(true, Ordering::Relaxed);
    assert!(block_on(grade_all(&lesson(), &block_on(Submission::find_all([upload])).unwrap(), &progress)).is_empty());
}

/// A lesson whose scene, script and attitude file are in folders beside it.
fn lesson_with_files(folder: &Path) -> Lesson {
    let scene = "time.duration = 2\nspacecraft.inertia = 10\nreference = { kind = 'file', path = '../hold.csv' }
controller = [{ name = 'mine', law = 'script', script = 'push.rhai' }]";
    std::fs::create_dir(folder.join("scenes")).unwrap();
    for (name, text) in [
        ("scenes/push.toml", scene),
        ("scenes/push.rhai", "fn torque(m, p) { [0, 0, 0.25] }"),
        ("hold.csv", "t,q_x,q_y,q_z,q_w\n0,0,0,0,1\n1,0,0,0,1\n2,0,0,0,1\n"),
        ("lesson.md", "# <Push> & \"pull\"\n\n## One\n\n```toml step\nscene = 'scenes/push.toml'\n```\n"),
    ] {
        std::fs::write(folder.join(name), text).unwrap();
    }
    Lesson::open(&folder.join("lesson.md")).unwrap()
}

#[test]
fn a_link_holds_the_files_that_its_lesson_names_and_can_read_no_other() {
    let folder = tempfile::tempdir().unwrap();
    let handout = LessonHandout::new(&lesson_with_files(folder.path())).unwrap();
    let outside = folder.path().join("scenes/push.toml").display().to_string().replace('\\', "/");
    let text = format!("## One\n```toml step\nscene = '{outside}'\n```");
    let reaching = ShareLink::to(LinkTarget::LessonText(Bundle { text, ..Bundle::default() }.encode()));
    assert!(Lesson::in_link(&reaching).unwrap_err().to_string().contains("not attached"));
    drop(folder);
    let linked = Lesson::open(Path::new(&format!("https://example.org/#{}", handout.fragment.unwrap()))).unwrap();
    assert_eq!(linked.steps[0].scene.fly()[0].score().peak_torque, 0.25);
    assert_eq!(linked.to_bundle().unwrap().files.keys().collect::<Vec<_>>(), ["hold.csv", "push.rhai", "push.toml"]);
}

/// Text that does not compress, of 16 bytes for each count.
fn noise(count: u64) -> String {
    (0..count)
        .map(|at| format!("{:016x}", crate::analysis::study::stable_hash(at.to_be_bytes().repeat(3).into_iter())))
        .collect()
}

#[test]
fn a_lesson_too_large_for_a_link_is_one_file_and_a_larger_one_is_refused() {
    let text = format!("# Long\n\n{}\n\n## One\n```toml step\nscene = 'flip'\n```", noise(40_000));
    let handout = LessonHandout::new(&Lesson::parse(&text).unwrap()).unwrap();
    assert!(handout.fragment.is_none() && Bundle::decode(&handout.file_text).unwrap().text == text);
    let files = (0..65).map(|number| (format!("{number}.csv"), Arc::from([]))).collect();
    let refusal = Bundle::decode(&Bundle { text, files }.encode()).unwrap_err();
    assert_eq!(refusal.to_string(), "a lesson may have at most 64 files, of 8 MiB in all");
}

#[test]
fn an_archive_with_too_many_files_is_refused_before_any_is_read() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for number in 0..=10_000 {
        archive.start_file(format!("../{number}.txt"), stored).unwrap();
        archive.write_all(b"x").unwrap();
    }
    let mut uploads = Uploads::default();
    let archive = zip::ZipArchive::new(archive.finish().unwrap()).unwrap();
    let refusal = block_on(uploads.add_archive(archive, "", Path::new("all.zip"))).unwrap_err();
    assert!(refusal.to_string().contains("at most 10000") && uploads.all.is_empty());
}

#[test]
fn suspend_data_stays_within_the_standards_length() {
    let mut answers = right_answers("s1");
    let copy = lesson().copy_for("s1").unwrap();
    let (data, is_whole) = scorm::suspend_data(HandIn::new(&copy, answers.clone()));
    assert!(is_whole && HandIn::in_link(&data).unwrap().steps == answers);
    answers.get_mut("A slew on a budget").unwrap().keys.insert("controller.pd.source".into(), noise(600));
    let (data, is_whole) = scorm::suspend_data(HandIn::new(&copy, answers));
    assert!(!is_whole && data.len() <= 4096 && data.is_ascii());
    assert_eq!(HandIn::in_link(&data).unwrap().steps.len(), 2);
}

#[test]
fn a_packages_manifest_lists_exactly_its_files_and_each_reference_resolves() {
    let folder = tempfile::tempdir().unwrap();
    let lessons = [Arc::new(lesson_with_files(folder.path())), lesson()];
    std::fs::write(folder.path().join("index.html"), "<html><head></head></html>").unwrap();
    std::fs::write(folder.path().join("files.txt"), "../secret\n").unwrap();
    assert!(block_on(scorm::package(&lessons, folder.path())).is_err());
    std::fs::write(folder.path().join("files.txt"), "hold.csv\nscenes/push.rhai\n").unwrap();
    let mut archive =
        zip::ZipArchive::new(Cursor::new(block_on(scorm::package(&lessons, folder.path())).unwrap())).unwrap();
    let mut manifest = String::new();
    archive.by_name("imsmanifest.xml").unwrap().read_to_string(&mut manifest).unwrap();
    assert!(manifest.contains("<title>&lt;Push&gt; &amp; &quot;pull&quot;</title>"));
    let mut reader = quick_xml::Reader::from_str(&manifest);
    let mut attributes = BTreeMap::<String, BTreeSet<String>>::new();
    loop {
        match reader.read_event().unwrap() {
            Event::Eof => break,
            Event::Start(tag) | Event::Empty(tag) => {
                for attribute in tag.attributes().map(Result::unwrap) {
                    let [key, value] =
                        [attribute.key.0, &attribute.value].map(|it| String::from_utf8(it.to_vec()).unwrap());
                    assert!(attributes.entry(key.clone()).or_default().insert(value) || key != "identifier");
                }
            }
            _ => {}
        }
    }
    assert_eq!(
        attributes["href"],
        archive.file_names().filter(|name| *name != "imsmanifest.xml").map(String::from).collect()
    );
    assert!(attributes["identifierref"].len() == 3 && attributes["identifierref"].is_subset(&attributes["identifier"]));
    assert!(attributes["default"].is_subset(&attributes["identifier"]));
}
