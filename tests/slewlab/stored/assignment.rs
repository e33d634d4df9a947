//! A student keeps the numbers that were handed out, and a copy that was handed out can still be graded.

use std::fs;
use std::path::{Path, PathBuf};

use csv::StringRecord;
use serde_json::Value;

use super::comparison::{assert_none, json_differences, run_differences};
use super::records::frozen_path;
use crate::support::*;

const SITE: &str = "https://example.org/slewlab/";

fn released(name: &str) -> PathBuf {
    frozen_path("5e295fe/assignment").join(name)
}

/// The heading and the three students' rows.
fn read_csv(path: &Path) -> Vec<StringRecord> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_path(path).unwrap();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), 4, "{rows:?}");
    rows
}

fn first_cells(rows: &[StringRecord], count: usize) -> Vec<Vec<&str>> {
    rows.iter().map(|row| row.iter().take(count).collect()).collect()
}

fn read_toml(path: &Path) -> Value {
    toml_edit::de::from_str(&fs::read_to_string(path).unwrap()).unwrap()
}

/// Each student's copy and link must give that student's released scores.
fn assert_released_scores(copies: &Path) {
    for row in &read_csv(&copies.join("links.csv"))[1..] {
        let (student, file, link) = (&row[0], copies.join(&row[1]), &row[3]);
        assert!(link.starts_with(&format!("{SITE}#text=")), "{link}");
        assert_none([file.to_str().unwrap(), link].into_iter().flat_map(|scene| run_differences(student, scene)));
    }
}

#[test]
fn released_copies_and_their_links_give_their_scores() {
    assert_released_scores(&released("copies"));
}

#[test]
fn each_name_draws_the_numbers_that_it_was_given() {
    let folder = tempfile::tempdir().unwrap();
    let inputs = ["assignment.toml", "students.txt"].map(released);
    let output = CliOutput::of(slewlab(folder.path()).arg("assign").args(inputs).args(["--out", ".", "--site", SITE]));
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    let folders = [folder.path(), &released("copies")];
    let [now, then] = folders.map(|folder| read_csv(&folder.join("links.csv")));
    assert_eq!(first_cells(&now[..1], 4), first_cells(&then[..1], 4));
    assert_eq!(first_cells(&now, 3), first_cells(&then, 3));
    for row in &then[1..] {
        let [now, then] = folders.map(|folder| read_toml(&folder.join(&row[1])));
        assert_none(json_differences(&now, &then, &row[1]));
    }
    assert_released_scores(folder.path());
}

#[test]
fn released_copies_get_their_grades_under_the_same_heading() {
    let folder = tempfile::tempdir().unwrap();
    let submissions = folder.path().join("submissions");
    fs::create_dir(&submissions).unwrap();
    for row in &read_csv(&released("copies/links.csv"))[1..] {
        fs::copy(released("copies").join(&row[1]), submissions.join(&row[1])).unwrap();
    }
    let assignment = released("assignment.toml");
    let output = run_cli(folder.path(), &["grade", assignment.to_str().unwrap(), "submissions", "--out", "grades.csv"]);
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    let [now, then] = [folder.path().join("grades.csv"), released("grades.csv")].map(|path| read_csv(&path));
    let width = then[0].len();
    assert_eq!(first_cells(&now[..1], width), first_cells(&then[..1], width));
    // Sentences for people follow `goals`, the fifth column.
    assert_eq!(first_cells(&now, 5), first_cells(&then, 5));
}
