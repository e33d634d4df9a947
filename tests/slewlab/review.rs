//! `slewlab report`: its figures are those of `batch` and of the run's rows, and a user's text stays text.

use crate::support::*;

const SCENE: &str = "title = '<script>alert(1)</script> & co'
    time = { duration = '1 orbit', step = 2 }
    spacecraft = { inertia = [10, 14, 18], rate = [0.01, 0, 0] }
    orbit.altitude = '500 km'
    sun.direction = [1, 0, 0]
    target = [{ name = '<b>site', longitude = '60 deg' }]
    disturbance = [{ kind = 'constant', torque = [0, 0.0005, 0] }]
    actuator = { kind = 'momentum', max_momentum = 4 }
    reference = { kind = 'modes', mode = [{ name = '<i>day', when = 'sunlit' }, { name = 'night' }] }
    controller = [{ law = 'pd', title = '</h2>' }]
    metric = [{ name = '<u>rate', of = 'w', at_most = 0.011 }, { name = 'floor', of = 'h', statistic = 'max', at_least = 1 }]
    vary = [{ key = 'spacecraft.rate', kind = 'normal', sigma = 0.002 }]";

/// The cells of the table row that holds this text.
fn row(page: &str, words: &str) -> Vec<String> {
    let row = page
        .split("<tr>")
        .skip(1)
        .map(|row| row.split("</tr>").next().unwrap())
        .find(|row| row.contains(words))
        .expect(words);
    let text = |cell: &str| cell.split('<').map(|part| part.rsplit('>').next().unwrap()).collect();
    row.split("</td>").map(text).collect()
}

fn number(cell: &str) -> f64 {
    cell.split(|c: char| !c.is_ascii_digit() && c != '.').next().unwrap().parse().expect(cell)
}

#[test]
fn the_page_stands_alone_and_has_the_figures_of_the_study_and_of_the_orbit() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sat.toml"), SCENE).unwrap();
    let run = |words: &[&str]| run_cli(folder.path(), words);
    let output = run(&[
        "report",
        "sat.toml",
        "-o",
        "review.html",
        "--runs",
        "40",
        "--level",
        "90",
        "--site",
        "https://example.org/lab/",
    ]);
    assert!(output.exit_code == Some(0) && output.stdout.contains("90 % of 40 runs: 1 of 2"), "{output:?}");
    let page = std::fs::read_to_string(folder.path().join("review.html")).unwrap();
    for markup in ["<script", "<b>", "<i>", "<u>", "src=", "url(", "NaN"] {
        assert!(!page.contains(markup), "{markup}");
    }
    let mut reader = quick_xml::Reader::from_str(page.split_once("<body>").unwrap().1.split_once("</body>").unwrap().0);
    while reader.read_event().unwrap() != quick_xml::events::Event::Eof {}

    run(&["batch", "sat.toml", "--runs", "40", "--out", "study.csv"]);
    let text = std::fs::read_to_string(folder.path().join("study.csv")).unwrap();
    let mut rates: Vec<(f64, usize)> =
        text.lines().skip(1).map(|line| line.rsplit(',').nth(1).unwrap().parse().unwrap()).zip(0..).collect();
    rates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let requirement = row(&page, "&lt;u&gt;rate ≤");
    assert!((number(&requirement[2]) - rates[35].0.to_degrees()).abs() < 1e-3, "{requirement:?}");
    assert!(requirement[3].ends_with(&format!("(run {})", rates[39].1)) && requirement[5].contains("missed"));
    assert_eq!(number(&requirement[4]), rates.iter().filter(|(rate, _)| *rate <= 0.011).count() as f64);

    let shadow = 100.0 * (6378.137f64 / 6878.137).asin() / std::f64::consts::PI;
    assert!(
        (number(&row(&page, "eclipses")[3]) - shadow).abs() < 0.1
            && (number(&row(&page, "night")[1]) - shadow).abs() < 0.1
    );
    assert_eq!(row(&page, "passes of &lt;b&gt;site")[1], "1");
    let peak = fly(SCENE)[0].score().peak_momentum;
    assert!((number(&row(&page, "stored momentum")[3]) - 100.0 * (1.0 - peak / 4.0)).abs() < 0.1);

    let link = page.split_once("href=\"").unwrap().1.split('"').next().unwrap().replace("&amp;", "&");
    assert_eq!(run(&["run", &link, "--json"]).stdout, run(&["run", "sat.toml", "--json"]).stdout);
    run(&["report", "sat.toml", "-o", "sat.toml"]).assert_refused(&["sat.toml"]);
    run(&["report", "sat.toml", "-o", "x.html", "--level", "0.95"]).assert_refused(&["percentage"]);
}

#[test]
fn a_run_that_stops_at_once_or_never_moves_still_has_a_page() {
    let folder = tempfile::tempdir().unwrap();
    for change in
        ["controller.0.law=none", "controller=[{ law = 'script', source = 'fn torque(m, p) { [0.0 / 0.0, 0, 0] }' }]"]
    {
        std::fs::write(
            folder.path().join("sat.toml"),
            "spacecraft.inertia = 1\ncontroller = [{ law = 'pd' }]\ngoal = [{ path = 1 }]",
        )
        .unwrap();
        let output =
            run_cli(folder.path(), &["report", "sat.toml", "-o", "review.html", "--runs", "2", "--set", change]);
        let page = std::fs::read_to_string(folder.path().join("review.html")).unwrap();
        assert!(
            output.exit_code == Some(0) && !page.contains("NaN\"") && !page.contains("NaN,"),
            "{change}: {output:?}"
        );
    }
}

/// Three wheels on the body axes, with no compensation, give each axis its torque from one motor.
#[test]
fn the_page_has_the_motors_margin_and_what_was_assumed_and_does_not_overclaim() {
    let scene = "time = { duration = 60, step = 0.1, epoch = '2026-03-10' }
        spacecraft = { inertia = [10, 14, 18], attitude = { axis = [1, 2, 0], angle = '40 deg' } }
        orbit = { altitude = '500 km', ltan = '13:30' }
        actuator = { kind = 'wheels', axes = [[1, 0, 0], [0, 1, 0], [0, 0, 1]], max_torque = 9, compensate = false }
        sensors.vector = [{ at = 'field', noise = '150 nT' }]
        controller = [{ law = 'pd', k1 = 1.25, k2 = 7 }]
        event = [{ at = 50, set = { actuator.working = [true, false, true] } }]
        reference = { kind = 'modes', mode = [{ name = 'safe', when.lost = 'field' }, { when = 'sunlit' }, {}] }
        metric = [{ name = 'rate', of = 'w', at_most = '90 deg/s' }]
        vary = [{ key = 'spacecraft.rate', kind = 'normal', sigma = '0.25 deg/s' }]";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("sat.toml"), scene).unwrap();
    let output = run_cli(folder.path(), &["report", "sat.toml", "-o", "review.html", "--runs", "10"]);
    assert!(output.stdout.contains("too few runs") && output.stdout.contains("at least 45"), "{output:?}");
    let page = std::fs::read_to_string(folder.path().join("review.html")).unwrap();
    // With no failure the bound is 0.1^(1/10).
    assert!(row(&page, "rate ≤")[4].contains("79.4 %"));
    let peak = max_of(vectors(&fly(scene)[0], "u").iter().map(Vector::amax));
    assert!((number(&row(&page, "motor torque")[3]) - 100.0 * (1.0 - peak / 9.0)).abs() < 0.1);
    for (part, words) in [
        (">Orbit<", "ascending node at 13:30"),
        (">Actuator<", "(0, 1, 0)"),
        (">Sensors<", "150 nT"),
        (">Control<", "k1 = 1.25"),
        ("Failures", "At 50 s: actuator.working = [true, false, true]"),
        ("and modes", "lost = field"),
        ("and modes", "when: sunlit"),
        ("Initial state", "40° from"),
        ("Dispersions", "σ = (0.25°/s"),
    ] {
        assert!(row(&page, part)[1].contains(words), "{:?}", row(&page, part));
    }
}
