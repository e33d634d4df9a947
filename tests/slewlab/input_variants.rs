//! Variants of encoding, layout and spelling parse as a clean file does, or give a message with the remedy.

use std::fs;

use crate::attitude_files::{assert_fixture_motion, convert, fixture};
use crate::support::*;

fn saved_variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("a byte-order mark", marked.clone().into()),
        ("UTF-16 with CRLF", wide(&format!("\u{feff}{windows}"), u16::to_le_bytes)),
        ("UTF-16, big-endian", wide(&marked, u16::to_be_bytes)),
        ("UTF-16 with no mark", wide(text, u16::to_le_bytes)),
        ("Windows-1252", windows.chars().map(|c| u8::try_from(c).unwrap()).collect()),
        ("CR", text.replace('\n', "\r").into()),
        ("empty rows", format!("\n\n{}", text.replace('\n', "\n \n")).into()),
        ("a Markdown fence", format!("```text\n{text}```\n").into()),
        ("no last line end", text.trim_end().into()),
    ]
}

#[test]
fn an_attitude_file_reads_however_it_was_saved() {
    for text in [fixture("angles.csv").replace("deg", "°"), fixture("euler.aem"), fixture("rates.a")] {
        let typed = [
            ("capitals", text.to_uppercase()),
            ("lower case", text.to_lowercase()),
            ("tabs", text.replace(' ', "\t ")),
        ];
        let typed = typed.into_iter().filter(|(how, _)| *how != "tabs" || !text.contains(','));
        for (how, bytes) in saved_variants(&text).into_iter().chain(typed.map(|(how, text)| (how, text.into()))) {
            assert_fixture_motion(&convert(bytes, &[]), how);
        }
    }
}

#[test]
fn a_table_reads_however_it_is_laid_out() {
    for text in [fixture("plain.csv"), fixture("dated.csv")] {
        let (header, rows) = text.split_once('\n').unwrap();
        let each = |change: fn(&str) -> String| text.lines().map(change).collect::<Vec<_>>().join("\n");
        for variant in [
            text.replace(',', ";").replace('.', ","),
            text.replace(',', "\t").replace('.', ","),
            text.replace(',', " , "),
            text.replace(',', "   "),
            each(|row| format!("\"{}\"", row.replace(',', "\",\"").replace('.', ","))),
            each(|row| format!("{row},,")),
            each(|row| format!("\"a note,\nin two lines\",{row}")),
            format!("sep=;\n{}", text.replace(',', ";")),
            format!("Roll, pitch, yaw and more\nExported 2025-03-04,,,\n\n{text}"),
            format!("# {header}\n{rows}# the end"),
            format!("{text}#Note the end\n"),
            format!("{text},,,,\nEnd of report"),
            text.replacen("\n", &format!("\n{header}\n"), 3),
            format!("{header}\n{}", rows.lines().rev().collect::<Vec<_>>().join("\n")),
        ] {
            assert_fixture_motion(&convert(&variant, &[]), &variant);
        }
    }
}

#[test]
fn columns_are_known_by_their_usual_names() {
    for header in [
        "Time [s],Q_X,Q_Y,Q_Z,Q_W",
        "timestamp,pose.orientation.x,pose.orientation.y,pose.orientation.z,pose.orientation.w",
        "seconds,q1,q2,q3,q4",
        "t,q(1),q(2),q(3),q(4)",
        "t,Q1,Q2,Q3,QC",
        "elapsedTime,quatX,quatY,quatZ,quatW",
        "t,qi,qj,qk,qr",
        "t,x,y,z,w",
        "t,qx_body,qy_body,qz_body,qw_body (scalar)",
    ] {
        assert_fixture_motion(&convert(fixture("plain.csv").replace("t,qx,qy,qz,qw", header), &[]), header);
    }
    for header in [
        "t (ms),yaw_deg,pitch_deg,roll_deg",
        "Time,Heading,Pitch,Roll\nms,deg,deg,deg",
        "tMillis,psi [°],theta [°],phi [°]",
    ] {
        let text = fixture("angles.csv").replace("time_ms,Yaw (deg),Pitch (deg),Roll (deg)", header);
        assert_fixture_motion(&convert(text, &[]), header);
    }
    assert_fixture_motion(
        &convert(fixture("dated.csv").replace(" [deg/s]", ""), &[]),
        "rates whose size shows their unit",
    );
}

#[test]
fn dates_read_in_their_usual_forms() {
    for (heading, form, start) in [
        ("time", "2025-03-24 13:00:@", "13:00:10"),
        ("time", "2025-03-24T15:30:@+02:30", "13:00:10"),
        ("time", "2025/03/24 13:00:@ UTC", "13:00:10"),
        ("time", "2025-083T13:00:@Z", "13:00:10"),
        ("time", "2025:083:13:00:@", "13:00:10"),
        ("time", "20250324T1300@", "13:00:10"),
        ("Time (UTCG)", "24 Mar 2025 13:00:@", "13:00:10"),
        ("time", "\"Monday, March 24, 2025 1:00:@ PM\"", "13:00:10"),
        ("time", "24.03.2025 13:00:@", "13:00:10"),
        ("time", "3/24/25 1:00:@ pm", "13:00:10"),
        ("Date,Time", "24/03/2025,13:00:@", "13:00:10"),
        ("timestamp", "17428212@", "13:00:10"),
        ("time", "13:00:@", ""),
    ] {
        let plain = fixture("plain.csv");
        let rows = plain.lines().skip(1).map(|row| row.split_once(',').unwrap());
        let rows = rows.map(|(time, rest)| {
            format!("{},{rest}\n", form.replace('@', &(10.0 + time.parse::<f64>().unwrap()).to_string()))
        });
        let output = convert(format!("{heading},qx,qy,qz,qw\n{}", rows.collect::<String>()), &[]);
        assert_fixture_motion(&output, form);
        assert_eq!(output.stderr.contains(&format!("2025-03-24T{start}")), !start.is_empty(), "{form}: {output:?}");
    }
}

const SCENE: &str = r#"[time]
duration = 20
step = 0.05
[spacecraft]
inertia = { value = [10, 14, 18], unit = "kg m²" }
attitude = { axis = [1, 1, 0], angle = "30°" }
[actuator]
max_torque = "0.5 N·m"
[[controller]]
name = "Mine"
law = "sliding-mode"
[[event]]
at = 5
set = { "controller.Mine.alpha" = 0.2 }
"#;

#[test]
fn a_scene_runs_the_same_however_it_was_saved_or_spelt() {
    let (folder, clean) = (tempfile::tempdir().unwrap(), run_on_scene(SCENE, "run", &["--json"]));
    assert_eq!(clean.exit_code, Some(0));
    let respelt = [
        ("[spacecraft]\ninertia", "[Spacecraft]\nINERTIA"),
        ("[[controller]]", "[[Controller]]"),
        ("max_torque", "Max-Torque"),
        ("value", "Value"),
        ("sliding-mode", "Sliding Mode"),
        ("controller.Mine.alpha", "Controller.mine.Alpha"),
        ("0.05", "'50ms'"),
        ("0.05", "'0,05 s'"),
        ("kg m²", "kg*m^2"),
        ("kg m²", "KG.M2"),
        ("kg m²", "kgm^2"),
        ("30°", "30 Degrees"),
        ("0.5 N·m", "500 mNm"),
        ("0.5 N·m", "0.5\u{a0}N-m"),
    ];
    for (how, bytes) in
        saved_variants(SCENE).into_iter().chain(respelt.map(|(from, to)| (to, SCENE.replace(from, to).into())))
    {
        fs::write(folder.path().join("scene.toml"), bytes).unwrap();
        let output = run_cli(folder.path(), &["run", "scene.toml", "--json"]);
        assert_eq!((output.stdout, output.stderr), (clean.stdout.clone(), String::new()), "{how}");
    }
}

#[test]
fn invalid_or_ambiguous_toml_gets_advice() {
    for (from, to, words) in [
        ("\"Mine\"", "“Mine”", ["scene.toml:10:", "straight quotation marks"]),
        ("0.05", "0,05", ["scene.toml:3:", "with a point"]),
        ("0.05", "50 ms", ["scene.toml:3:", "in quotes"]),
        ("0.05", ".05", ["scene.toml:3:", "each side"]),
        ("20", "'1,200 s'", ["scene.toml:2:", "decimals or thousands"]),
        ("step = 0.05", "Step = -1", ["scene.toml:3:", "greater than zero"]),
        ("step = 0.05", "Step = 1\nstep = 2", ["scene.toml:3:", "`Step`"]),
        ("\"Mine\"", "\"C:\\Users\"", ["scene.toml:10:", "single quotes"]),
    ] {
        run_on_scene(&SCENE.replace(from, to), "run", &[]).assert_refused(&words);
    }
}

#[test]
fn a_script_and_a_lesson_read_however_they_were_saved() {
    let folder = tempfile::tempdir().unwrap();
    let lesson = "# Mine\n## At 90°\nIt turns {{193° = path(\"pd\")}}.\n```toml step\nscene = 'eigenaxis'\n```\n";
    let script = "// 90°\nfn torque(m, p) { -9 * m.mrp - 9 * m.rate_error }\n";
    let scene = "controller=[{ law = 'script', script = 'law.rhai' }]";
    for (name, text, command) in
        [("mine.md", lesson, &["check", "mine.md"][..]), ("law.rhai", script, &["run", "eigenaxis", "--set", scene])]
    {
        let output = |bytes: &[u8]| {
            fs::write(folder.path().join(name), bytes).unwrap();
            let output = run_cli(folder.path(), command);
            (output.exit_code, output.stdout)
        };
        let clean = output(text.as_bytes());
        assert_eq!(clean.0, Some(0));
        saved_variants(text).into_iter().for_each(|(how, bytes)| assert_eq!(output(&bytes), clean, "{name}: {how}"));
    }
}

#[test]
fn a_damaged_time_is_named_and_its_row_is_not_skipped() {
    for damage in ["#DIV/0!", "#N/A", "#VALUE!", "NaN", "inf", "12x"] {
        for line in [2, 4] {
            let mut rows: Vec<_> = fixture("plain.csv").lines().map(str::to_owned).collect();
            rows[line - 1] = format!("{damage},{}", rows[line - 1].split_once(',').unwrap().1);
            let output = convert(rows.join("\n"), &[]);
            assert!(
                output.exit_code == Some(2) && output.stderr.contains(&format!(":{line}: `{damage}`")),
                "{output:?}"
            );
        }
    }
}

/// The plain table, with each time in seconds written another way.
fn with_time_column(heading: &str, write: fn(f64) -> String) -> String {
    let plain = fixture("plain.csv");
    let rows = plain.lines().skip(1).map(|row| row.split_once(',').unwrap());
    let rows = rows.map(|(time, rest)| format!("{},{rest}\n", write(time.parse().unwrap())));
    format!("{heading},qx,qy,qz,qw\n{}", rows.collect::<String>())
}

#[test]
fn times_read_as_other_tools_write_them() {
    for text in [
        with_time_column("header.stamp.sec,header.stamp.nanosec", |t| {
            format!("{},{}", 1741132770.0 + t.floor(), t.fract() * 1e9)
        }),
        with_time_column("%time", |t| format!("{}", 1_741_132_770_000_000_000 + (t * 1e9) as u64)),
        with_time_column("Time", |t| format!("{t} sec")),
        with_time_column("time", |t| format!("0 days 00:00:{t:09.6}")),
        with_time_column("Year,Month,Day,Hour,Min,Sec", |t| format!("2025,3,4,23,59,{t}")),
    ] {
        let output = convert(&text, &[]);
        assert_eq!(output.exit_code, Some(0), "{output:?}");
        for (row, expected) in output.stdout.lines().zip(fixture("plain.csv").lines()).skip(1) {
            let [time, expected] = [row, expected].map(|row| row.split(',').next().unwrap().parse::<f64>().unwrap());
            // Unix nanoseconds are good to 256 in a float.
            assert!((time - expected).abs() < 3e-7, "{text}");
        }
    }
}

#[test]
fn times_that_may_not_be_seconds_are_asked_about() {
    for (text, unit, span) in [
        (with_time_column("timestamp", |t| format!("{}", 5e7 + t * 1e6)), "us", "over 3 s"),
        (with_time_column("Time", |t| format!("{}", 45720.5 + t / 86400.0)), "day", "over 3 s"),
        (with_time_column("Time", |t| format!("00:{:02}", 2.0 * t)), "s", "over 6 s"),
        (with_time_column("Time", |t| format!("00:{:02}", 2.0 * t)), "min", "over 360 s"),
    ] {
        convert(&text, &[]).assert_refused(&["in.txt:2:", "--time-unit", unit]);
        let output = convert(&text, &["--time-unit", unit]);
        assert!(output.stderr.contains(span), "{output:?}");
    }
}

#[test]
fn a_quaternions_order_and_its_columns_are_not_guessed() {
    let (plain, header) = (fixture("plain.csv"), "qx,qy,qz,qw");
    convert(plain.replace(header, "quat_1,quat_2,quat_3,quat_4"), &[]).assert_refused(&["--order wxyz"]);
    assert_fixture_motion(&convert(format!("# Scalar-last\n{}", plain.replace(header, "q0,q1,q2,q3")), &[]), "stated");
    let with_rates = convert(fixture("rates.a"), &[]).stdout.replace("q_x,q_y,q_z,q_w", "q0,q1,q2,q3");
    convert(with_rates, &[]).assert_refused(&["rates fit the other", "--order xyzw"]);

    let with_first = |name: &str| {
        let rows = plain.lines().skip(1).map(|row| row.replacen(',', ",0,0,0,1,", 1) + "\n");
        convert(format!("t,{name}_x,{name}_y,{name}_z,{name}_w,qb_x,qb_y,qb_z,qb_w\n{}", rows.collect::<String>()), &[])
    };
    assert_fixture_motion(&with_first("qd"), "beside a desired attitude");
    assert!(with_first("q_star").stderr.contains("`q_star_x` are used, and not those like `qb_x`"));
}
