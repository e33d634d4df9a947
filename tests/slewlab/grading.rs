//! `slewlab grade`: a grade agrees with `slewlab run` on the same submission, or its note gives the reason.

use std::fs;
use std::io::{Cursor, Write};
use std::path::Path;

use slewlab::Scene;

use crate::assignments::{ASSIGNMENT, Row, assigned, grade_files, rows, student_copy, with_solution};
use crate::sampler::Sampler;
use crate::support::*;

fn grade(folder: &Path, assignment: &str, submissions: &str) -> Vec<Row> {
    let out = tempfile::tempdir().unwrap();
    let path = out.path().join("grades.csv");
    let output = run_cli(folder, &["grade", assignment, submissions, "--out", path.to_str().unwrap()]);
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    rows(&path)
}

fn grade_stored(assignment: &str, submissions: &str) -> Vec<Row> {
    grade(&in_project("tests/grading"), assignment, submissions)
}

#[track_caller]
fn assert_grade(row: &Row, result: &str, note: &str) {
    assert!(row["result"] == result && row["note"].contains(note), "{row:?}");
}

#[test]
fn handing_in_nothing_earns_nothing() {
    let [empty, name_only, renamed] = &grade_stored("gains.toml", "nothing-handed-in")[..] else { panic!() };
    assert_grade(empty, "error", "it is empty");
    assert_grade(name_only, "error", "none of the keys that count");
    assert_eq!(name_only["student"], "Student One");
    assert_grade(renamed, "missed", "`mine` is taken to be `pd`");
    assert_eq!([&renamed["controller.pd.k1"], &renamed["controller.pd.k2"]], ["2", "1"]);

    let (folder, links) = assigned(ASSIGNMENT, "s1");
    let lacking = with_solution(&student_copy(folder.path(), &links[0])).replace("k2 = 10\n", "");
    assert!(fly(&lacking)[0].score().goals_met);
    let row = &grade_files(folder.path(), &[("a.toml", lacking.into_bytes())])["a.toml"];
    assert_grade(row, "missed", "lacks `controller.pd.k2`");
    assert_eq!(row["controller.pd.k2"], "0.1");
}

#[test]
fn a_script_is_taken_from_the_file_beside_it_or_the_example_that_it_names() {
    let [own] = &grade_stored("script.toml", "own-file")[..] else { panic!() };
    assert_grade(own, "met", "`mine.rhai`");
    assert_grade(&grade_stored("script.toml", "own-file/one.toml")[0], "error", "`mine.rhai`, which was not handed in");

    let (folder, links) = assigned(&fs::read_to_string(in_project("tests/grading/script.toml")).unwrap(), "s1");
    let pid = (student_copy(folder.path(), &links[0]).replace("script = \"pd\"", "script = \"pid\""))
        .replace("k1 = 2, k2 = 1", "k1 = 8, k2 = 12, ki = 0.1, reach = 0.1");
    let run = run_on_scene(&pid, "run", &["--json"]).controllers().remove(0);
    let grades =
        grade_files(folder.path(), &[("pid.toml", pid.into_bytes()), ("lost.rhai", b"fn torque(m, p) {}".into())]);
    assert_eq!(
        grades["pid.toml"]["mine settling_time"],
        format!("met: {}", run["goals"][0]["found"].as_str().unwrap())
    );
    assert!(grades["pid.toml"]["controller.mine.source"].contains("this.sum") && grades["pid.toml"]["note"].is_empty());
    assert_grade(&grades["lost.rhai"], "error", "no scene beside it names");
}

#[test]
fn a_cone_cannot_be_jumped_between_steps_nor_a_margin_won_at_the_end() {
    let jump = &grade_stored("gamed/jump-assignment.toml", "gamed/jump.toml")[0];
    assert_grade(jump, "missed", "in one step");
    // The boresight is 5° from the cone at 0.1 s, at 200°/s and gaining 4000°/s², so it enters 0.021 s later.
    assert!(jump["mine keep_out"].starts_with("missed: enters at 0.12"), "{jump:?}");
    let margin = &grade_stored("gamed/margin-assignment.toml", "gamed/margin.toml")[0];
    assert!(margin["result"] == "missed" && margin["mine phase_margin"].contains("change with time"), "{margin:?}");
}

/// A random edit of a student's copy, as the old text and its replacement.
fn random_edit(sampler: &mut Sampler) -> (&'static str, String) {
    let x = sampler.uniform(0.5..14.0);
    let edits = [
        ("k1 = 1\n", format!("k1 = {x}\n")),
        ("k2 = 0.1\n", format!("k2 = '{x} N m s'\n")),
        ("k1 = 1\n", format!("K1 = {x}\n")),
        ("k1 = 1\n", format!("k1 = -{x}\n")),
        ("k1 = 1\n", String::new()),
        ("k2 = 0.1\n", String::new()),
        ("k2 = 0.1\n", format!("k_2 = {x}\n")),
        ("law = \"pd\"\n", "law = \"pd\"\nname = 'mine'\n".to_owned()),
        ("law = \"pd\"\n", "law = \"pd\"\ntitle = 'Mine' # A comment.\n".to_owned()),
        ("law = \"pd\"\n", "law = \"pd\"\ndelay = 0.5\n".to_owned()),
        ("law = \"pd\"\n", "law = \"pd\"\ncolour = 'red'\n".to_owned()),
        ("law = \"pd\"\n", "law = \"velocity-free\"\n".to_owned()),
        ("[[controller]]", "[[controller]]\nlaw = 'lqr'\n[[controller]]".to_owned()),
        ("[[controller]]", format!("[view]\nspeed = {x}\n[[controller]]")),
        ("[[controller]]", "[clip]\nfps = 'fast'\n[[controller]]".to_owned()),
        ("[[controller]]", format!("[pointing]\ncone = '{x} deg'\n[[controller]]")),
        ("[[controller]]", format!("[actuator]\nmax_torque = {x}\n[[controller]]")),
        ("[[controller]]", format!("[[event]]\nat = 5\nset = {{ 'controller.0.k2' = {x} }}\n[[controller]]")),
        ("100 deg", format!("{x} deg")),
        ("\"20 s\"", format!("{}", 3.0 * x)),
        (", peak_torque = \"8 N m\"", String::new()),
        ("duration = 40", "duration = 40.0".to_owned()),
        ("step = 0.05", "step = 0.1".to_owned()),
        ("student = \"", "student = \"x".to_owned()),
    ];
    edits[sampler.uniform(0.0..edits.len() as f64) as usize].clone()
}

#[test]
fn a_grade_agrees_with_run_or_its_note_gives_the_reason() {
    const COUNT: usize = 300;
    let class: String = (0..COUNT).map(|student| format!("s{student}\n")).collect();
    let (folder, links) = assigned(ASSIGNMENT, &class);
    let mut sampler = Sampler::new(1);
    let mut edited = |row: &Row| {
        let edits: Vec<_> = (0..sampler.uniform(1.0..4.0) as usize).map(|_| random_edit(&mut sampler)).collect();
        let text = edits.iter().fold(student_copy(folder.path(), row), |text, (old, new)| text.replacen(old, new, 1));
        // Most students move both sliders.
        let is_solved = sampler.uniform(0.0..1.0) < 0.7;
        if is_solved { with_solution(&text) } else { text }.into_bytes()
    };
    let files: Vec<_> = links.iter().map(|row| (row["file"].as_str(), edited(row))).collect();
    let grades = grade_files(folder.path(), &files);
    let mut without_note = Vec::new();
    let mut explained = 0;
    for (name, text) in &files {
        let grade = &grades[*name];
        let text = str::from_utf8(text).unwrap();
        let found = ["pd settling_time", "pd peak_torque"].map(|goal| grade[goal].clone());
        let run = Scene::parse(text).ok().map(|scene| {
            let scores: Vec<_> =
                scene.fly().iter().map(|flight| serde_json::to_value(flight.score()).unwrap()).collect();
            let verdicts = scores.iter().flat_map(|score| score["goals"].as_array().unwrap());
            let verdict = |it: &serde_json::Value| {
                format!("{}: {}", if it["met"] == true { "met" } else { "missed" }, it["found"].as_str().unwrap())
            };
            verdicts.map(verdict).collect::<Vec<_>>()
        });
        let agrees = run.as_ref().map_or(grade["result"] == "error", |run| *run == found);
        let gives_a_reason = grade["result"] == "error"
            || ["it lacks `", "it differs from the student's copy in `"]
                .iter()
                .any(|words| grade["note"].contains(words));
        assert!(agrees || gives_a_reason && !grade["note"].is_empty(), "{run:?}\n{grade:?}\n{text}");
        explained += usize::from(!agrees);
        without_note.extend(grade["note"].is_empty().then_some(grade["result"].as_str()));
    }
    // A note on every row would pass too, and tell a lecturer nothing.
    assert!(explained > COUNT / 10 && ["met", "missed"].iter().all(|result| without_note.contains(result)));
}

#[test]
fn each_link_is_one_row_however_it_is_wrapped() {
    let (folder, links) = assigned(ASSIGNMENT, "s1\ns2");
    let [one, two] = [0, 1].map(|at| links[at]["link"].as_str());
    let escaped = one.replace('#', "%23").replace('=', "%3D");
    let folded = one.as_bytes().chunks(76).map(|line| str::from_utf8(line).unwrap()).collect::<Vec<_>>().join("\r\n");
    for (name, text, students) in [
        ("semicolons.csv", format!("name;link;grade\nA;{one};0\nB;{two};0\n"), &["s1", "s2"][..]),
        ("side-by-side.tsv", format!("{one}|{two}\n"), &["s1", "s2"]),
        ("brackets.md", format!("[{one}] {{{two}}} [mine]({one}) _{two}_!"), &["s1", "s2"]),
        ("repeated.csv", format!("A,{one},{one}\nB,{one}\nC,{two}\n"), &["s1", "s1", "s2"]),
        (
            "redirect.html",
            format!(
                "<meta http-equiv=\"Refresh\" content=\"0; url={one}&amp;x=1\">\n<a href=\"{two}\">\n<a href=\"{one}\">"
            ),
            &["s1", "s2"],
        ),
        ("table.html", format!("<table><tr><td>{one}</td></tr><tr><td>{one}</td></tr>"), &["s1", "s1"]),
        ("safe.txt", format!("https://example.org/?url={escaped}&data=05"), &["s1"]),
        ("mail.txt", format!("Here:\r\n{folded}\r\nThanks\r\n"), &["s1"]),
        ("link.toml", one.to_owned(), &["s1"]),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
        let grades = grade(folder.path(), "a.toml", name);
        assert_eq!(grades.iter().map(|row| row["student"].as_str()).collect::<Vec<_>>(), students, "{name}");
        assert!(grades.iter().all(|row| row["result"] == "missed"), "{name}: {grades:?}");
    }
    let repeated = grade(folder.path(), "a.toml", "repeated.csv");
    assert_eq!(repeated.iter().map(|row| row["line"].as_str()).collect::<Vec<_>>(), ["1", "2", "3"]);
    assert_eq!(repeated[1]["context"], "B");
    assert_grade(&repeated[1], "missed", "a copy of repeated.csv, line 1");
}

fn zipped(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn archives_and_scenes_with_any_ending_are_graded() {
    let [scene, script] =
        ["one.toml", "mine.rhai"].map(|name| fs::read(in_project("tests/grading/own-file").join(name)).unwrap());
    let own = zipped(&[("work\\scene.txt", &scene), ("work\\mine.rhai", &script), ("__MACOSX/._scene.txt", b"\0")]);
    let class = zipped(&[("Student One/own.zip", &own), ("broken.zip", b"PK"), ("huge.toml", &vec![b' '; 5 << 20])]);
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("class.zip"), class).unwrap();
    let assignment = in_project("tests/grading/script.toml");
    for submissions in ["class.zip", "."] {
        let [own, broken, huge] = &grade(folder.path(), assignment.to_str().unwrap(), submissions)[..] else {
            panic!()
        };
        assert!(own["source"].ends_with("Student One/own.zip/work/scene.txt"), "{own:?}");
        assert_grade(own, "met", "work/mine.rhai`");
        assert_grade(broken, "error", "cannot be read");
        assert_grade(huge, "error", "4 MiB");
    }
}

#[test]
fn grading_again_into_the_same_folder_gives_the_same_grades_and_spares_the_submissions() {
    let (folder, links) = assigned(ASSIGNMENT, "s1");
    let work = tempfile::tempdir().unwrap();
    fs::write(work.path().join("a.toml"), ASSIGNMENT).unwrap();
    fs::write(work.path().join("links.csv"), &links[0]["link"]).unwrap();
    fs::write(work.path().join("s1.txt"), with_solution(&student_copy(folder.path(), &links[0]))).unwrap();
    let [first, second] = [(); 2].map(|()| {
        let output = run_cli(work.path(), &["grade", "a.toml", ".", "--out", "grades.csv"]);
        assert!(output.exit_code == Some(0) && output.stderr.contains("a.toml is the assignment's own"), "{output:?}");
        rows(&work.path().join("grades.csv"))
    });
    assert!(first == second && first.len() == 2 && first[1]["result"] == "met", "{first:?}");
    assert_eq!(run_cli(work.path(), &["grade", "a.toml", ".", "--out", "links.csv"]).exit_code, Some(2));
    assert_eq!(fs::read_to_string(work.path().join("links.csv")).unwrap(), links[0]["link"]);
}

#[test]
fn a_script_is_found_in_a_folder_in_any_case_and_as_canvas_renames_it() {
    let (folder, links) = assigned(&fs::read_to_string(in_project("tests/grading/script.toml")).unwrap(), "s1");
    let scene = |path: &str| {
        student_copy(folder.path(), &links[0]).replace("script = \"pd\"", &format!("script = '{path}'")).into_bytes()
    };
    let law = fs::read(in_project("tests/grading/own-file/mine.rhai")).unwrap();
    let files = [
        ("a/hw.toml", scene("laws\\Mine.rhai")),
        ("a/laws/mine.rhai", law.clone()),
        ("one_101_55_hw.toml", scene("mine.rhai")),
        ("one_101_56_mine.rhai", law),
        ("two_102_57_hw.toml", scene("mine.rhai")),
        ("b/hw.toml", scene("../a/laws/mine.rhai")),
    ];
    let grades = grade_files(folder.path(), &files);
    let results =
        ["a/hw.toml", "one_101_55_hw.toml", "two_102_57_hw.toml", "b/hw.toml"].map(|name| &grades[name]["result"]);
    assert!(results == ["met", "met", "error", "error"] && grades.len() == 4, "{grades:?}");
}

#[test]
fn the_class_list_shows_who_is_missing_and_who_is_not_on_it() {
    let (folder, links) = assigned(ASSIGNMENT, "s1\ns2");
    fs::write(folder.path().join("mine.toml"), student_copy(folder.path(), &links[0]).replace("\"s1\"", "\"s9\""))
        .unwrap();
    run_cli(folder.path(), &["grade", "a.toml", "mine.toml", "--out", "grades.csv", "--class", "out/links.csv"]);
    let [stranger, first, second] = &rows(&folder.path().join("grades.csv"))[..] else { panic!() };
    assert_grade(stranger, "missed", "no copy was handed out to this name");
    assert_grade(first, "error", "no submission names this student");
    assert_eq!([&first["student"], &second["student"]], ["s1", "s2"]);
}

#[test]
fn each_metrics_column_of_the_grades_has_its_name() {
    let folder = tempfile::tempdir().unwrap();
    let metrics =
        "[[metric]]\nname = 'slew rate'\nof = 'w'\nat_most = 9\n[[metric]]\nname = 'load'\nof = 'u'\nat_most = 9";
    let scene = std::fs::read_to_string(in_project("tests/grading/gains.toml")).unwrap() + metrics;
    for file in ["assignment.toml", "submission.toml"] {
        std::fs::write(folder.path().join(file), &scene).unwrap();
    }
    let row = grade(folder.path(), "assignment.toml", "submission.toml").remove(0);
    assert!(row["pd slew rate"].starts_with("met") && row["pd load"].starts_with("met"), "{row:?}");
}
