//! `assign`, `grade`, `link` and `check` with a lesson. The answers are written here, in their stored format.

use std::fs;
use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use flate2::write::DeflateEncoder;

use crate::support::*;

/// A free spin about z, at a rate that is one of two for each student.
const LESSON: &str = r#"# Spin

```toml assignment
instant_marking = false
```

## Yaw

At {{0.1 rad/s = setting("spacecraft.rate")}}, what is the yaw after 5 s?

```toml step
scene = "spin.toml"
points = 4
vary = { key = "spacecraft.rate", kind = "grid", values = [[0, 0, 0.2], [0, 0, 0.4]] }
number = { unit = "rad", run = 'at("none", "yaw", 5)', by_hand = '5.0 * setting("spacecraft.rate")' }
```
"#;
const SCENE: &str =
    "time.duration = 5\nspacecraft = { inertia = 10, rate = [0, 0, 0.1] }\ncontroller = [{ law = 'none' }]\n";

fn answers(student: &str, number: &str) -> String {
    let json = serde_json::json!({
        "format": 1, "lesson": "Spin", "version": 0, "student": student, "steps": { "Yaw": { "number": number } },
    });
    let mut encoder = DeflateEncoder::new(Vec::new(), Default::default());
    encoder.write_all(json.to_string().as_bytes()).unwrap();
    format!("https://example.org/#answers={}", URL_SAFE_NO_PAD.encode(encoder.finish().unwrap()))
}

fn folder_with_lesson() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("spin.md", LESSON), ("spin.toml", SCENE), ("roster.txt", "Zoë Ng\n=Ann\n")] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

#[test]
fn every_command_that_takes_a_lesson_takes_its_link_and_its_file() {
    let folder = folder_with_lesson();
    let link = run_cli(folder.path(), &["link", "spin.md", "--site", "https://example.org/"]).stdout;
    assert_eq!(run_cli(folder.path(), &["assign", "spin.md", "roster.txt", "--out", "out"]).exit_code, Some(0));
    fs::remove_file(folder.path().join("spin.toml")).unwrap();
    fs::write(folder.path().join("in.txt"), answers("Zoë Ng", "1")).unwrap();
    for lesson in [link.trim(), "out/Spin.lesson"] {
        assert_eq!(run_cli(folder.path(), &["check", lesson]).stdout, "Spin: 1 steps simulated, faults found: 0\n");
        assert_eq!(run_cli(folder.path(), &["show", lesson]).stdout, LESSON);
        assert_eq!(run_cli(folder.path(), &["link", lesson, "--site", "https://example.org/"]).stdout, link);
        let table = run_cli(folder.path(), &["assign", lesson, "roster.txt", "--site", "https://example.org/"]).stdout;
        assert!(table.contains(&format!("\n'=Ann,Spin.lesson,,{}&student=%3DAnn", link.trim())), "{table}");
        assert!(
            run_cli(folder.path(), &["grade", lesson, "in.txt", "--out", "grades.csv"]).stdout.contains("graded: 1.")
        );
    }
    run_cli(folder.path(), &["run", link.trim()]).assert_refused(&["opens a lesson"]);
}

#[test]
fn a_late_student_is_added_and_exactly_one_of_the_two_possible_answers_is_each_students() {
    let folder = folder_with_lesson();
    run_cli(folder.path(), &["assign", "spin.md", "roster.txt", "--out", "out", "--site", "https://example.org/"]);
    let before = fs::read_to_string(folder.path().join("out/links.csv")).unwrap();
    fs::write(folder.path().join("late.txt"), "Lee Park\n").unwrap();
    run_cli(folder.path(), &["assign", "spin.md", "late.txt", "--out", "out"]);
    let after = fs::read_to_string(folder.path().join("out/links.csv")).unwrap();
    assert!(
        after.strip_prefix(&before).unwrap().starts_with("Lee Park,Spin.lesson,,https://example.org/#lesson-text=")
    );

    let tries = ["Zoë Ng", "=Ann"].map(|student| ["1", "2 rad", "0.5"].map(|number| answers(student, number)));
    fs::write(folder.path().join("in.csv"), tries.concat().join("\n")).unwrap();
    let arguments =
        ["grade", "spin.md", "in.csv", "--out", "all.csv", "--class", "out/links.csv", "--gradebook", "book.csv"];
    assert_eq!(run_cli(folder.path(), &arguments).exit_code, Some(0));
    let read = |name: &str| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("book.csv"), "\u{feff}student,Spin\nZoë Ng,4\n'=Ann,4\nLee Park,\n");
    let all = read("all.csv");
    assert!(all.starts_with("\u{feff}source,student,result,points,out_of,note,1. Yaw,1. answer,line,context\n"));
    assert_eq!([",graded,4,", ",superseded,0,", ",missing,"].map(|cells| all.matches(cells).count()), [2, 4, 1]);
}
