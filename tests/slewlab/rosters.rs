//! `slewlab assign`: rosters as course sites export them, and a class that grows.

use std::fs;
use std::path::Path;

use crate::assignments::{ASSIGNMENT, Row, assigned, grade_files, rows, student_copy, with_solution};
use crate::support::*;

fn assign(folder: &Path, roster: &[u8], options: &[&str]) -> (CliOutput, Vec<Row>) {
    fs::write(folder.join("class.txt"), roster).unwrap();
    let output = CliOutput::of(slewlab(folder).args(["assign", "a.toml", "class.txt", "--out", "out"]).args(options));
    let links = if output.exit_code == Some(0) { rows(&folder.join("out/links.csv")) } else { Vec::new() };
    (output, links)
}

fn students(roster: &[u8], options: &[&str]) -> (CliOutput, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.toml"), ASSIGNMENT).unwrap();
    let (output, links) = assign(folder.path(), roster, options);
    (output, links.iter().map(|row| row["student"].clone()).collect())
}

fn exported(name: &str) -> Vec<u8> {
    fs::read(in_project("tests/grading/rosters").join(name)).unwrap()
}

#[test]
fn each_kind_of_roster_gives_its_students_and_says_which_column_it_took() {
    let usual = ["Student One", "Student Two", "Élève Trois"];
    let inverted = ["One, Student", "Two, Student", "Trois, Élève"];
    let blackboard = "\u{feff}\"Last Name\"\t\"First Name\"\t\"Username\"\t\"Total [Total Pts: 10] |1\"\r\n\
        One\tStudent\tone\t\r\nTwo\tStudent\ttwo\t\r\nTrois\tÉlève\ttrois\t\r\nStaff_PreviewUser\tA\ta_previewuser\t\r\n";
    let canvas = [exported("gradebook.csv"), b"\"Student, Test\",103,,,AERO 1,,\n".into()].concat();
    let cases: [(Vec<u8>, _, _); 10] = [
        (exported("gradebook.csv"), inverted, "the column `Student`"),
        (canvas, inverted, "line 6 (`Student, Test"),
        (exported("header.csv"), usual, "`First name` and `Last name`"),
        (exported("tabs.txt"), usual, "the column 1"),
        (blackboard.encode_utf16().flat_map(u16::to_le_bytes).collect(), usual, "`First Name` and `Last Name`"),
        (
            "sep=;\nAERO 1;;\n\nNr;Vorname;Nachname\n1;Student;One\n2;Student;Two\n3;Élève;Trois\n;;\n".into(),
            usual,
            "line 2 (`AERO 1`)",
        ),
        ("Name\nOne, Student\n\"Two, Student\"\nTrois, Élève\n".into(), inverted, "the column `Name`"),
        ("One, Student\n\"Two, Student\"\nTrois, Élève\n".into(), inverted, "whole lines"),
        ("Student, One\nLast, Two\nName, Three\n".into(), ["Student, One", "Last, Two", "Name, Three"], "whole lines"),
        ("AERO 1\n100\tStudent One\n101\tStudent Two\n102\tÉlève Trois\n3\tTotal\n".into(), usual, "the column 2"),
    ];
    for (roster, expected, words) in cases {
        let (output, names) = students(&roster, &[]);
        assert!(names == expected && output.stderr.contains(words), "{names:?}: {output:?}");
    }
}

#[test]
fn another_column_can_be_chosen() {
    let names = |roster: &str, options: &[&str]| students(&exported(roster), options).1;
    assert_eq!(names("gradebook.csv", &["--name-column", "sis user id"]), ["S100", "S101", "S102"]);
    assert_eq!(names("tabs.txt", &["--name-column", "2"]), ["100", "101", "102"]);
    assert_eq!(names("header.csv", &["--name-column", "Last name", "--name-column", "1"])[0], "One Student");
    assert_eq!(students(b"Who;Seat\nA;1\nB;2", &["--name-column", "Who"]).1, ["A", "B"]);
    students(&exported("header.csv"), &["--name-column", "Seat"])
        .0
        .assert_refused(&["no column `Seat`", "Email address"]);
    students(b"Name,ID\nA B,1\n\nA  b,2", &[]).0.assert_refused(&["twice, on lines 2 and 4", "--name-column"]);
}

#[test]
fn a_late_student_joins_the_class_and_an_edited_copy_is_left_alone() {
    let (folder, before) = assigned(ASSIGNMENT, "s1\n=s2\ns/3");
    let folder = folder.path();
    let edited = with_solution(&student_copy(folder, &before[0]));
    fs::write(folder.join("out/s1.toml"), &edited).unwrap();
    let (output, after) = assign(folder, b"s_3\nS1", &[]);
    assert!(output.stderr.contains("s1.toml") && output.stderr.contains("1 are new"), "{output:?}");
    assert_eq!((&after[..3], after.len()), (&before[..], 4));
    assert!(after[3]["link"].starts_with("https://example.org/#") && after[3]["file"] != after[2]["file"]);
    assert_eq!(student_copy(folder, &after[0]), edited);

    // The lecturer changes the goal, and has added a column in a spreadsheet that writes semicolons.
    let list = fs::read_to_string(folder.join("out/links.csv")).unwrap();
    let saved: String = list.lines().map(|line| line.replace(',', ";") + ";sent\r\n").collect();
    fs::write(folder.join("out/links.csv"), saved).unwrap();
    let (_, changed) = assign(folder, b"s1", &["--set", "goal.0.settling_time=19"]);
    assert!(changed.len() == 4 && changed.iter().all(|row| row["sent"] == "sent"));
    assert!(
        student_copy(folder, &changed[2]).contains("settling_time = 19") && student_copy(folder, &changed[0]) == edited
    );

    fs::write(folder.join("out/links.csv"), "my own,notes\n1,2").unwrap();
    assign(folder, b"s1", &[]).0.assert_refused(&["links.csv", "cannot be added to"]);
}

#[test]
fn no_spelling_of_a_name_draws_another_spacecraft() {
    let (folder, links) = assigned(ASSIGNMENT, "Élève Trois");
    let spellings = ["Élève  Trois", "Élève\u{a0}Trois", "Élève\u{200b} Trois\u{2060}", "E\u{301}le\u{300}ve TROIS"];
    let own = with_solution(&student_copy(folder.path(), &links[0]));
    let files = spellings.map(|name| {
        (
            format!("{}.toml", name.escape_unicode().to_string().replace(['\\', '{', '}'], "")),
            own.replace("Élève Trois", name),
        )
    });
    let mut files: Vec<_> = files.iter().map(|(name, text)| (name.as_str(), text.clone().into_bytes())).collect();
    files.push(("own.toml", own.into_bytes()));
    let grades = grade_files(folder.path(), &files);
    for grade in grades.values() {
        assert_eq!(grade["note"], "5 submissions name this student");
        assert_eq!(grade["pd peak_torque"], grades["own.toml"]["pd peak_torque"]);
    }
    for name in spellings {
        assert_eq!(assigned(ASSIGNMENT, name).1[0]["run"], links[0]["run"]);
    }
}

/// `tests/grading/irregular/` was written by 5e295fe, which drew from a name as it was typed.
#[test]
fn an_irregular_name_that_was_handed_out_keeps_its_numbers() {
    let (folder, regular) = assigned(ASSIGNMENT, "Student One");
    let folder = folder.path();
    let released = in_project("tests/grading/irregular");
    let old = rows(&released.join("links.csv")).remove(0);
    assert_ne!(old["run"], regular[0]["run"]);
    let handed_out = fs::read_to_string(released.join(&old["file"])).unwrap();
    let grade = &grade_files(folder, &[("mine.toml", with_solution(&handed_out).into_bytes())])["mine.toml"];
    let run = run_on_scene(&with_solution(&handed_out), "run", &["--json"]).controllers().remove(0);
    assert_eq!(grade["pd peak_torque"], format!("met: {}", run["goals"][1]["found"].as_str().unwrap()));
    assert!(grade["note"].contains(&old["run"]) && !grade["note"].contains("differs"), "{grade:?}");
    fs::copy(released.join("links.csv"), folder.join("out/links.csv")).unwrap();
    let (_, again) = assign(folder, b"Student One", &[]);
    assert!(again.len() == 1 && again[0]["run"] == old["run"] && student_copy(folder, &again[0]) == handed_out);
}

#[test]
fn a_scene_that_no_link_can_hold_is_refused_with_a_site_and_noted_without() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("a.toml"), format!("reference = {{ kind = 'file', path = 'target.csv' }}{ASSIGNMENT}"))
        .unwrap();
    fs::write(folder.join("target.csv"), "t,roll_deg,pitch_deg,yaw_deg\n0,0,0,0\n40,0,0,0\n").unwrap();
    assign(folder, b"s1", &["--site", "https://example.org/"]).0.assert_refused(&["--site", "attitude file"]);
    assert!(!folder.join("out").exists());
    let (output, links) = assign(folder, b"s1", &[]);
    assert!(output.stderr.contains("there are no links"), "{output:?}");
    let grade =
        &grade_files(folder, &[("s1.toml", with_solution(&student_copy(folder, &links[0])).into_bytes())])["s1.toml"];
    assert_eq!([&grade["result"], &grade["note"]], ["met", ""]);
}

#[test]
fn a_roster_in_another_format_does_not_enrol_anyone_twice() {
    let (folder, before) = assigned(ASSIGNMENT, "One, Student\nTwo, Student");
    let (output, after) = assign(folder.path(), &exported("header.csv"), &[]);
    assert_eq!((&after[..2], after.len()), (&before[..], 3));
    assert!(output.stderr.contains("`Student One` is taken to be `One, Student`"), "{output:?}");
}
