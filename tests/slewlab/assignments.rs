//! `slewlab assign` and `slewlab grade`.

use std::collections::{BTreeSet, HashMap};
use std::fs;
use std::path::Path;

use slewlab::Scene;
use tempfile::{TempDir, tempdir};

use crate::support::*;

pub const ASSIGNMENT: &str = r#"
time = { duration = 40, step = 0.05 }
goal = [{ settling_time = "20 s", peak_torque = "8 N m" }]
assignment.keys = ["controller.pd.k1", "controller.pd.k2"]
vary = [{ key = "spacecraft.inertia", kind = "inertia", spread = "20 %" }]

[spacecraft]
inertia = [10, 14, 18]
attitude = { axis = [0, 1, 0], angle = "100 deg" }

[[controller]]
law = "pd"
k1 = 1
k2 = 0.1
"#;

pub type Row = HashMap<String, String>;

pub fn rows(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

pub fn assigned(assignment: &str, students: &str) -> (TempDir, Vec<Row>) {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a.toml"), assignment).unwrap();
    fs::write(folder.path().join("class.txt"), students).unwrap();
    let answer =
        ask(folder.path(), &["assign", "a.toml", "class.txt", "--out", "out", "--site", "https://example.org/"]);
    assert_eq!(answer.status, Some(0), "{answer:?}");
    let links = rows(&folder.path().join("out/links.csv"));
    (folder, links)
}

pub fn copy(folder: &Path, row: &Row) -> String {
    fs::read_to_string(folder.join("out").join(&row["file"])).unwrap()
}

pub fn solved(text: &str) -> String {
    text.replace("k1 = 1\n", "k1 = 10\n").replace("k2 = 0.1\n", "k2 = 10\n")
}

/// By source.
pub fn graded(folder: &Path, files: &[(&str, Vec<u8>)]) -> HashMap<String, Row> {
    for (name, bytes) in files {
        let path = folder.join("in").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    let answer = ask(folder, &["grade", "a.toml", "in", "--out", "grades.csv"]);
    assert_eq!(answer.status, Some(0), "{answer:?}");
    rows(&folder.join("grades.csv")).into_iter().map(|row| (row["source"].clone(), row)).collect()
}

#[test]
fn each_student_has_numbers_of_their_own_whoever_else_is_in_the_class() {
    let (folder, links) = assigned(ASSIGNMENT, "\u{feff}s1\r\n\r\ns2 \r\né/3\r\n");
    let path_of = |source: &str| Scene::open(source).unwrap().fly()[0].score().path_deg;
    let paths: Vec<_> = links.iter().map(|row| path_of(&row["link"])).collect();
    assert_eq!(paths.iter().map(|path| path.to_bits()).collect::<BTreeSet<_>>().len(), 3);
    for (row, path) in links.iter().zip(&paths) {
        assert!(row["link"].starts_with("https://example.org/#text="));
        assert_eq!(fly(&copy(folder.path(), row))[0].score().path_deg, *path);
        let run = ask(folder.path(), &["batch", "a.toml", "--runs", "1", "--first-run", &row["run"], "--out", "-"]);
        assert!(run.results.contains(&format!("{path:?}")), "{run:?}");
    }
    assert_eq!(path_of(&assigned(ASSIGNMENT, "new\nS2").1[1]["link"]), paths[1]);
    assert_ne!(path_of(&assigned(&ASSIGNMENT.replace("step =", "seed = 5, step ="), "s2").1[0]["link"]), paths[1]);
}

#[test]
fn only_the_keys_that_are_allowed_count() {
    let (folder, links) = assigned(ASSIGNMENT, "s1\ns2\ns3\ns4");
    let [first, second, third, fourth] = [0, 1, 2, 3].map(|at| copy(folder.path(), &links[at]));
    let no_goals = second.replace("\"20 s\"", "\"900 s\"").replace("100 deg", "0 deg");
    assert!(fly(&no_goals)[0].score().goals_met);
    let wide: Vec<_> = [0xfeff].into_iter().chain(solved(&third).encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let files = [
        ("honest.toml", solved(&first).into_bytes()),
        ("cheat.toml", no_goals.into_bytes()),
        ("Upload 3/mine.TOML.txt", wide),
        ("wild.toml", fourth.replace("k1 = 1\n", "k1 = -1\n").into_bytes()),
    ];
    let grades = graded(folder.path(), &files);
    let results = files.map(|(name, _)| grades[name]["result"].clone());
    assert_eq!(results, ["met", "missed", "met", "error"]);
    assert_eq!([&grades["honest.toml"]["student"], &grades["honest.toml"]["controller.pd.k1"]], ["s1", "10"]);
    assert_eq!([&grades["cheat.toml"]["goals_met"], &grades["cheat.toml"]["goals"]], ["1", "2"]);
    assert!(grades["wild.toml"]["note"].contains("`controller.pd.k1` must be greater than zero"));
}

#[test]
fn links_are_found_in_pages_and_whatever_else_is_sent_has_a_row_that_stays_text() {
    let (folder, links) = assigned(ASSIGNMENT, "=1+1\ns2");
    assert_eq!(links[0]["student"], "'=1+1");
    let link = &links[0]["link"];
    let second = copy(folder.path(), &links[1]);
    let files = [
        ("page.html", format!("<p>Mine: <a href=\"{link}\">{link}</a>.</p>").into_bytes()),
        ("cut.txt", link[..link.len() - 20].into()),
        ("=essay.pdf", b"%PDF-1.7\n\0".into()),
        ("anonymous.toml", ASSIGNMENT.into()),
        ("broken.toml", b"[spacecraft".into()),
        ("own.toml", second.clone().into_bytes()),
        ("friend.toml", second.replace("k1 = 1\n", "k1 = '@SUM(1)'\n").into_bytes()),
        ("twin.toml", second.into_bytes()),
    ];
    let grades = graded(folder.path(), &files);
    assert_eq!([&grades["page.html"]["student"], &grades["page.html"]["result"]], ["'=1+1", "missed"]);
    for (source, words) in [
        ("cut.txt", "cut short"),
        ("'=essay.pdf", "not plain text"),
        ("anonymous.toml", "names no student"),
        ("broken.toml", "not valid TOML"),
        ("twin.toml", "3 submissions name this student"),
    ] {
        assert!(grades[source]["note"].contains(words), "{:?}", grades[source]);
    }
    assert!(grades.values().flat_map(Row::values).all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
}

#[test]
fn a_script_is_graded_and_can_neither_name_a_file_nor_hang() {
    let own = ASSIGNMENT.replace(
        "law = \"pd\"\nk1 = 1\nk2 = 0.1",
        "name = 'pd'\nlaw = 'script'\nscript = 'pd'\nparams = { k1 = 1, k2 = 0.1 }",
    );
    let keyed = |keys: &str| own.replace(r#""controller.pd.k1", "controller.pd.k2""#, keys);
    let (folder, _) = assigned(&keyed("'controller.pd.source', 'controller.pd.params'"), "s1");
    fs::write(folder.path().join("answer.rhai"), "fn torque(m, p) { -10 * m.mrp - 10 * m.rate }").unwrap();
    let with = |keys: &str| format!("assignment.student = 's1'\n[[controller]]\nname = 'pd'\n{keys}").into_bytes();
    let files = [
        ("good.toml", with("source = 'fn torque(m, p) { -p.k * (m.mrp + m.rate) }'\nparams.k = 10")),
        ("file.toml", with("script = 'answer.rhai'\nparams = { k1 = 1, k2 = 0.1 }")),
        ("loop.toml", with("source = 'fn torque(m, p) { loop {} }'")),
    ];
    let grades = graded(folder.path(), &files);
    assert_eq!(files.map(|(name, _)| grades[name]["result"].clone()), ["met", "error", "missed"]);
    assert!(grades["file.toml"]["note"].contains("`answer.rhai`, which was not handed in"));
    assert!(grades["loop.toml"]["note"].contains("`pd` stopped"));
    ask_about(&keyed("'controller.pd.script'"), "grade", &[".", "--out", "g.csv"]).assert_refused(&["cannot be given"]);
}

#[test]
fn an_unfit_assignment_or_class_is_refused() {
    let (folder, _) = assigned(ASSIGNMENT, "s1");
    let assign = |scene: &str, class: &str, set: &str| {
        fs::write(folder.path().join("class.txt"), class).unwrap();
        ask(folder.path(), &["assign", scene, "class.txt", "--out", "again", "--set", set])
    };
    assign("a.toml", "s1\nS1", "title=a").assert_refused(&["`S1` twice"]);
    assign("a.toml", &"s\n".repeat(5001), "title=a").assert_refused(&["5000"]);
    assign("a.toml", "s1", "goal=[]").assert_refused(&["needs a goal"]);
    assign("a.toml", "s1", "assignment.keys=['controller.pd.k3']").assert_refused(&["the nearest that can is"]);
    assign("out/s1.toml", "s1", "title=a").assert_refused(&["a student's copy"]);
    assert!(!folder.path().join("again").exists());
}
