//! Raw telemetry with unusual units, headers and rows. Unless stated, each file rotates about +z at 10°/s.

use std::fs;

use tempfile::tempdir;

use crate::attitude_files::convert;
use crate::logs::{assert_notes, assert_yaw_at, log, plain, play, seconds, table, yaw_history};
use crate::support::*;

/// Like `assert_yaw_at`, for files of six decimals, whose rounding of 5e-7 in a component is up to 8e-5° of yaw.
#[track_caller]
fn assert_yaw_to_six_decimals(output: &CliOutput, times: impl IntoIterator<Item = f64>) {
    assert_eq!(output.exit_code, Some(0), "{output:?}");
    let (rows, times) = (yaw_history(&output.stdout), times.into_iter().collect::<Vec<_>>());
    assert_eq!(rows.len(), times.len(), "{output:?}");
    for ([time, yaw], expected) in rows.iter().zip(times) {
        assert!((time - rows[0][0] - expected).abs() < 1e-9 && (yaw - 10.0 * expected).abs() < 1e-4, "{output:?}");
    }
}

fn half_seconds() -> impl Iterator<Item = f64> {
    seconds(0..8).map(|count| count / 2.0)
}

fn flags(text: &str) -> Vec<&str> {
    text.split(' ').collect()
}

fn with_time_column(name: &str, per_second: f64) -> String {
    table(&format!("{name},qx,qy,qz,qw"), |time, z, w| format!("{},0,0,{z},{w}", time * per_second))
}

#[test]
fn a_unit_may_be_singular_or_spelt_out() {
    assert_yaw_at(&convert(log("unit-singular.csv"), &[]), seconds(0..9).map(|count| count / 80.0));
    let units =
        [("millisecond", 1e3), ("microsecond", 1e6), ("nanosecond", 1e9), ("milliSeconds", 1e3), ("msecs", 1e3)];
    let long_units = [("minute", 60.0), ("hour", 3600.0), ("day", 86400.0)].map(|(unit, size)| (unit, 1.0 / size));
    for (unit, per_second) in units.into_iter().chain(long_units) {
        for name in [format!("time({unit})"), format!("time_{unit}")] {
            assert_yaw_at(&convert(with_time_column(&name, per_second), &[]), seconds(0..8));
        }
    }
    for name in ["seconds_of_day", "time (time of day)", "time (seconds of day)"] {
        assert_yaw_at(&convert(with_time_column(name, 1.0), &[]), seconds(0..8));
    }
    for name in ["time_of_day", "day_time"] {
        convert(with_time_column(name, 1.0), &[]).assert_refused(&["--time-unit"]);
    }
    for (unit, per_degree) in [("arcsecond", 3600.0), ("milliradian", 1e3f64.to_radians()), ("cdeg", 100.0)] {
        let text = table(&format!("t,roll,pitch,yaw ({unit})"), |time, _, _| {
            format!("{time},0,0,{}", 10.0 * time * per_degree)
        });
        assert_yaw_at(&convert(text, &[]), seconds(0..8));
    }
    let rates = table("t,qx,qy,qz,qw,wx,wy,wz (degree/minute)", |time, z, w| format!("{time},0,0,{z},{w},0,0,600"));
    let last: f64 = convert(rates, &[]).stdout.trim_end().rsplit(',').next().unwrap().parse().unwrap();
    assert!((last.to_degrees() - 10.0).abs() < 1e-12);
    let grouped =
        table("time_ms,roll,pitch,yaw_deg", |time, _, _| format!("\"{},000\",0,0,{}", time + 1.0, 10.0 * time));
    assert_yaw_at(&convert(grouped, &[]), seconds(0..8));
    let ros = table("stamp.nanosec,stamp.sec,qx,qy,qz,qw", |time, z, w| format!("500000000,{time},0,0,{z},{w}"));
    assert_yaw_at(&convert(ros, &[]), seconds(0..8));
}

#[test]
fn no_unit_or_hint_is_passed_over_in_silence() {
    for name in ["time (weeks)", "time (10 ms)", "time [0.1 s]", "time (100 us)"] {
        convert(with_time_column(name, 1.0), &[]).assert_refused(&["is not understood", "--time-unit"]);
    }
    assert_yaw_at(&convert(with_time_column("time (100 us)", 1e4), &flags("--time-unit 100us")), seconds(0..8));
    let angles = table("t,roll_deg,pitch_deg,yaw_deg", |time, _, _| format!("{time},0,0,{}", 10.0 * time));
    for (text, given, words) in [
        (with_time_column("time (ms)", 1.0), "--time-unit s", "is in ms by its name"),
        (angles, "--angle-unit rad", "own unit is used"),
        (plain(), "--order wxyz", "`qw` is the scalar"),
        (plain(), "--attitude-form mrp", "mrp is not used"),
        (plain(), "--time-column t --sample-period 1", "not the time column"),
        (log("mars.aem"), "--time-column t", "`time_column` is not used"),
    ] {
        let output = convert(text, &flags(given));
        assert_yaw_at(&output, seconds(0..8));
        assert_notes(&output, &[words]);
    }
    let wide = table("t,a1,b2,qx,qy,qz,qw,volts,amps", |time, z, w| format!("{time},1,2,0,0,{z},{w},3,4"));
    assert_notes(&convert(wide, &[]), &["columns not used: a1, b2, volts and 1 more"]);
}

/// The angle along the replayed path, in degrees.
fn path_deg(output: &CliOutput) -> f64 {
    let attitude = |row: &str| {
        let cells: Vec<f64> = row.split(',').take(5).map(|cell| cell.parse().unwrap()).collect();
        Rotation::new_normalize(nalgebra::Quaternion::new(cells[4], cells[1], cells[2], cells[3]))
    };
    let attitudes: Vec<_> = output.stdout.lines().skip(1).map(attitude).collect();
    attitudes.windows(2).map(|pair| (pair[0].inverse() * pair[1]).scaled_axis().norm().to_degrees()).sum()
}

#[test]
fn the_noisier_of_the_gyro_and_the_attitudes_is_not_trusted_for_the_rate() {
    // A yaw of 0.01°/s for 14 990 s, with a gyro whose noise is ten times that.
    let played = play(&log("noisy-gyro.csv"), &[]);
    assert_notes(&played, &["the rates are not used"]);
    assert!((path_deg(&played) - 149.9).abs() < 0.05, "{}", path_deg(&played));
    assert_notes(&convert(log("noisy-gyro.csv"), &[]), &["much noisier"]);

    // The same motion with an exact gyro, and 0.2° of noise in the attitudes.
    let row = |k: f64| format!("{},0,0,{},0,0,0.01\n", 10.0 * k, 0.1 * k + 0.2 * (k * k).sin());
    let rows: String = (0..1500).map(f64::from).map(row).collect();
    let played = play(&format!("t,roll_deg,pitch_deg,yaw_deg,wx,wy,wz (deg/s)\n{rows}"), &[]);
    assert!(played.exit_code == Some(0) && !played.stderr.contains("note"), "{}", played.stderr);
}

#[test]
fn the_time_column_is_reported_and_can_be_chosen() {
    let text = log("time-not-first.csv");
    convert(&text, &[]).assert_refused(&["`packet`", "--time-column"]);
    for output in [convert(&text, &flags("--time-unit s")), play(&text, &flags("--time-unit s"))] {
        assert_notes(&output, &["over 21 s", "the first, `packet`, is taken", "--time-column NAME"]);
    }
    for name in ["obc_tms", "OBC_TMS", "6"] {
        let output = convert(&text, &["--time-column", name]);
        assert_yaw_to_six_decimals(&output, seconds(0..8));
        assert!(!output.stderr.contains("note"), "{output:?}");
    }
    let two_clocks =
        table("time,qx,qy,qz,qw,onboard (ms)", |time, z, w| format!("{},0,0,{z},{w},{}", time / 2.0, 1e3 * time));
    assert_yaw_at(&convert(two_clocks, &flags("--time-column onboard")), seconds(0..8));
    let labelled = table("mode,qx,qy,qz,qw,obc", |time, z, w| format!("SUN,0,0,{z},{w},{time}"));
    convert(&labelled, &[]).assert_refused(&["`mode` holds words", "--time-column NAME"]);
    assert_yaw_at(&convert(&labelled, &flags("--time-column obc")), seconds(0..8));
    assert_yaw_at(&convert(&labelled, &flags("--sample-period 1")), seconds(0..8));

    convert(&text, &flags("--time-column clock")).assert_refused(&["no column `clock`", "`obc_tms`"]);
    convert(&text, &flags("--time-column qx")).assert_refused(&["cannot be the time"]);
    convert(&text, &flags("--time-column 0")).assert_refused(&["no column `0`"]);
    convert(&text, &["--time-column", &"t".repeat(201)]).assert_refused(&["200 characters"]);
}

#[test]
fn numbers_above_the_header_are_not_data() {
    let output = convert(log("preamble.csv"), &flags("--order wxyz"));
    assert_yaw_to_six_decimals(&output, seconds(0..8));
    assert_notes(&output, &["8 rows over 7 s", "line 7 stand above the header"]);
    for preamble in ["8,8,8,8,32\n", "n1,n2,n3,n4,n5,n6\n1,2,3,4,5,6\n\n", "initial,0,0,0,1\n", "2025 3 4 10 0 0\n"] {
        assert_yaw_at(&convert(format!("{preamble}{}", plain()), &[]), seconds(0..8));
    }
    // A comment among rows with no header is no header.
    let bare = plain().replace("t,qx,qy,qz,qw\n", "").replace("\n1,", "\n# a,b,c,d,e\n1,");
    assert_yaw_at(&convert(bare, &flags("--order xyzw")), seconds(0..8));
}

#[test]
fn a_header_that_names_no_attitude_still_gives_the_time_and_its_unit() {
    let first = table("time (ms),A1,B1,C1,D1", |time, z, w| format!("{},0,0,{z},{w}", 1e3 * time));
    let last = table("A1,B1,C1,D1,time", |time, z, w| format!("0,0,{z},{w},{time}"));
    for text in [first, last] {
        assert_yaw_at(&convert(text, &flags("--order xyzw")), seconds(0..8));
    }
}

#[test]
fn bad_rows_are_skipped_when_asked_and_counted() {
    let text = log("one-bad-row.csv");
    convert(&text, &[]).assert_refused(&["in.txt:7:", "--skip-bad-rows"]);
    let output = convert(&text, &["--skip-bad-rows"]);
    assert_yaw_to_six_decimals(&output, seconds(0..12).filter(|time| *time != 5.0));
    for output in [output, play(&text, &["--skip-bad-rows"])] {
        assert_notes(&output, &["11 rows", "1 bad row is skipped, on line 7", "length 0.906"]);
    }

    let long = "9".repeat(70_000);
    let rows = ["3.5,0,x,0,1", "3.5,0", "3.5,0,0,0,1,7", "3.5,\"0,0,0,1", "reboot", "999,0,0,0,1", "-5,0,0,0,1", &long];
    for row in rows {
        let text = plain().replace("\n4,", &format!("\n{row}\n4,"));
        convert(&text, &[]).assert_refused(&["--skip-bad-rows"]);
        let output = convert(&text, &["--skip-bad-rows"]);
        assert_yaw_at(&output, seconds(0..8));
        assert_notes(&output, &["1 bad row is skipped, on line 6"]);
    }
    for text in [log("moon.a"), log("mars.aem"), log("xml-form.xml")] {
        let text = text.replace("0.258819045", "0.9").replace("0.422618262", "x");
        convert(&text, &[]).assert_refused(&["--skip-bad-rows"]);
        let output = convert(&text, &["--skip-bad-rows"]);
        assert_yaw_at(&output, [0.0, 1.0, 2.0, 4.0, 6.0, 7.0]);
        assert_notes(&output, &["2 bad rows are skipped"]);
    }
    convert("t,qx,qy,qz,qw\n0,0,0,0,3\n1,0,0,0,5\n", &["--skip-bad-rows"]).assert_refused(&["in.txt:2:", "every row"]);
}

#[test]
fn fixed_point_counts_are_scaled() {
    let text = log("scaled-counts.csv");
    assert_yaw_at(&convert(&text, &[]), seconds(0..8));
    assert_notes(&play(&text, &[]), &["8 rows", "in counts", "2000000000"]);
    convert(text.replace("1931851653", "1031851653"), &[]).assert_refused(&["in.txt:5:", "unit length"]);
    for mark in [",", "."] {
        let grouped = |value: f64| {
            let count = (value * 2e9).round() as u32;
            let groups = [count / 1_000_000_000, count / 1_000_000, count / 1000, count];
            let groups: Vec<_> = groups.iter().filter(|it| **it > 0).map(|it| format!("{:03}", it % 1000)).collect();
            if count == 0 { "0".to_owned() } else { groups.join(mark).trim_start_matches('0').to_owned() }
        };
        let text = table("t;qx;qy;qz;qw", |time, z, w| format!("{time};0;0;{};{}", grouped(z), grouped(w)));
        assert_yaw_at(&convert(text, &[]), seconds(0..8));
    }
    let counts = |value: f64| (value * 2f64.powi(30)).round();
    let european = table("t;qx;qy;qz;qw", |time, z, w| format!("{time},5;0;0;{};{}", counts(z), counts(w)));
    assert_yaw_at(&convert(european, &[]), seconds(0..8));
    let matrix = table("t,c11,c12,c13,c21,c22,c23,c31,c32,c33", |time, _, _| {
        let (sine, cosine) = (10.0 * time).to_radians().sin_cos();
        format!("{time},{1},{0},0,-{0},{1},0,0,0,{2}", counts(sine), counts(cosine), counts(1.0))
    });
    assert_yaw_at(&convert(matrix, &flags("--direction reference-to-body")), seconds(0..8));
    let doubled = table("t,qx,qy,qz,qw", |time, z, w| format!("{time},0,0,{},{}", 2.0 * z, 2.0 * w));
    convert(doubled, &[]).assert_refused(&["length 2"]);
}

#[test]
fn a_header_may_have_two_rows() {
    let output = convert(log("two-row-header.csv"), &[]);
    assert_yaw_to_six_decimals(&output, half_seconds());
    assert_notes(&output, &["8 rows over 3.5 s"]);
    let mrp = |time: f64| (2.5 * time).to_radians().tan();
    for text in [
        table("Time,Attitude,,,\nms,W,X,Y,Z", |time, z, w| format!("{},{w},0,0,{z}", 1e3 * time)),
        table("Time,Field,,,Attitude,,,\n,X,Y,Z,W,X,Y,Z", |time, z, w| format!("{time},4,5,6,{w},0,0,{z}")),
        table(",MRP,,\nTime,x,y,z", |time, _, _| format!("{time},0,0,{}", mrp(time))),
        table("Time,Angles (deg),,\n,roll,pitch,yaw", |time, _, _| format!("{time},0,0,{}", 10.0 * time)),
        format!("Time in hours (h),,,,\n{}", plain()),
    ] {
        assert_yaw_at(&convert(text, &[]), seconds(0..8));
    }
}

#[test]
fn attitude_columns_can_be_chosen_by_name_or_number() {
    let [spacecraft, matrix, angles] = ["numbered-craft.csv", "prefixed-matrix.csv", "xyz-angles.csv"].map(log);
    for text in [&spacecraft, &matrix, &angles] {
        convert(text, &[]).assert_refused(&["in.txt:1:", "names no attitude", "--attitude-columns"]);
        play(text, &[]).assert_refused(&["--attitude-columns"]);
    }
    assert_yaw_at(&convert(&spacecraft, &flags("--attitude-columns sigma1_1,sigma2_1,sigma3_1")), seconds(0..8));
    assert_eq!(yaw_history(&convert(&spacecraft, &flags("--attitude-columns 5-7")).stdout)[7], [7.0, 0.0]);
    let names = matrix.lines().next().unwrap().strip_prefix("t,").unwrap();
    for columns in [names, "2-10"] {
        convert(&matrix, &["--attitude-columns", columns]).assert_refused(&["--direction"]);
        assert_yaw_at(
            &convert(&matrix, &["--attitude-columns", columns, "--direction", "reference-to-body"]),
            seconds(0..8),
        );
    }
    convert(&angles, &flags("--attitude-columns x,y,z"))
        .assert_refused(&["--attitude-form mrp or --attitude-form euler"]);
    let all = flags("--attitude-columns x,y,z --attitude-form euler --angle-unit deg --time-unit ms");
    assert_yaw_at(&convert(&angles, &all), half_seconds());
    let with_sum = convert(format!("{angles}Total,70000,0,0,140\n"), &all);
    assert_yaw_at(&with_sum, half_seconds());
    assert_notes(&with_sum, &["from line 10 on is left out"]);
    assert_notes(&play(&angles, &all), &["8 rows over 3.5 s"]);

    let two = table("t,mode,qx,qy,qz,qw,st_w,st_x,st_y,st_z", |time, z, w| format!("{time},SUN,0,0,0,1,{w},0,0,{z}"));
    for given in ["st_w,st_x,st_y,st_z", "7-10", "8,9,10,7 --order xyzw", "7-10 --order wxyz"] {
        assert_yaw_at(&convert(&two, &flags(&format!("--attitude-columns {given}"))), seconds(0..8));
    }
    let units = table("time,mode,u,v,r\ns,-,deg,deg,deg", |time, _, _| format!("{time},SUN,0,0,{}", 10.0 * time));
    for columns in ["u, v, r", "3-5"] {
        assert_yaw_at(&convert(&units, &["--attitude-columns", columns]), seconds(0..8));
    }
    let bare = table("", |time, _, _| format!("0 0 {} {time}", 10.0 * time));
    let all = flags("--attitude-columns 1-3 --attitude-form euler --angle-unit deg --time-column 4");
    assert_yaw_at(&convert(bare, &all), seconds(0..8));
    let three =
        table("t,sigma1_1,sigma2_1,sigma1_2,sigma2_2,sigma1_3,sigma2_3", |time, _, _| format!("{time},0,0,0,0,0,0"));
    assert_notes(&convert(three, &[]), &["may hold the MRPs too", "--attitude-columns"]);

    for (columns, words) in [
        ("x,y,q", "no column `q`"),
        ("x,y", "not 2"),
        ("x,y,y", "chosen twice"),
        ("3-99999999999999999999", "no column"),
        (&"x,".repeat(1001), "2000 characters"),
    ] {
        convert(&angles, &["--attitude-columns", columns]).assert_refused(&[words]);
    }
}

#[test]
fn the_choice_of_columns_and_rows_is_a_key_of_a_scene_and_a_flag_of_it() {
    let folder = tempdir().unwrap();
    let text = table("n,x,y,z,obc", |time, _, _| format!("9,0,0,{},{time}", 10.0 * time)).replace(",30,", ",?,");
    fs::write(folder.path().join("in.csv"), text).unwrap();
    let run = |keys: &str, given: &[&str]| {
        let scene = format!(
            "time.duration = 7\nspacecraft.inertia = 10\n[[controller]]\nlaw = 'replay'\npath = 'in.csv'\nangle_unit = 'deg'\n{keys}"
        );
        fs::write(folder.path().join("scene.toml"), scene).unwrap();
        run_cli(folder.path(), &[&["run", "scene.toml", "--out", "."], given].concat())
    };
    run("", &[]).assert_refused(&["attitude_columns = "]);
    let columns = "time_column = 'obc'\nattitude_columns = 'x, y, z'\nattitude_form = 'euler'\n";
    run(columns, &[]).assert_refused(&["skip_bad_rows = true"]);
    let given = flags("--time-column 5 --attitude-columns x,y,z --attitude-form euler --skip-bad-rows");
    for (keys, given) in [(format!("{columns}skip_bad_rows = true"), &[][..]), (String::new(), &given)] {
        assert_notes(&run(&keys, given), &["skipped"]);
        let played = yaw_history(&fs::read_to_string(folder.path().join("replay.csv")).unwrap());
        assert!(max_of(played.iter().map(|[time, yaw]| (yaw - 10.0 * time).abs())) < 1e-9);
    }
}

#[test]
fn stk_is_given_the_satellite_of_an_orbital_frame() {
    for (frame, axes) in [("LVLH", "VVLH"), ("RTN", "LVLH")] {
        let stk = convert(plain(), &["--format", "stk", "--frame", frame]);
        assert!(stk.stdout.contains(&format!("CoordinateAxes AWB {axes} Satellite/Satellite1\n")), "{stk:?}");
        assert_notes(&stk, &["the satellite's name"]);
        let bare = log("moon.a")
            .replace("BEGIN", "# Object: Probe 2\nBEGIN")
            .replace("Axes Inertial", &format!("Axes {axes}"));
        assert!(convert(bare, &flags("--format stk")).stdout.contains(&format!("AWB {axes} Satellite/Probe_2\n")));
    }
    let own = format!("CoordinateAxes AWB VVLH Satellite/{}\n", "Long_name_".repeat(6));
    let stk = convert(log("moon.a").replace("CoordinateAxes Inertial\n", &own), &flags("--format stk"));
    assert!(stk.stdout.contains(&own) && !stk.stderr.contains("note"), "{stk:?}");
}

#[test]
fn frames_of_date_and_of_epoch_are_inertial() {
    let about_earth = log("mars.aem").replace("MARS", "EARTH");
    for frame in ["TEMEOFDATE", "TEMEOFEPOCH", "TRUEOFDATE", "MOE_EARTH", "TOD_MOON"] {
        let output = convert(about_earth.replace("EME2000", frame), &[]);
        assert_yaw_at(&output, seconds(0..8));
        assert!(!output.stderr.contains("does not model") && !output.stderr.contains("turns"), "{output:?}");
    }
    let stk = convert(about_earth.replace("EME2000", "TEMEOFDATE"), &flags("--format stk"));
    assert!(stk.stdout.contains("CoordinateAxes TEMEOfDate\n"), "{stk:?}");
}

#[test]
fn mission_elapsed_time_counts_its_days_from_zero() {
    for (system, day) in [("MET", "0000-000"), ("MRT", "0000-00-00"), ("MET", "0000-400")] {
        let text = log("mars.aem").replace("UTC", system).replace("2025-03-01", day);
        assert_yaw_at(&convert(&text, &[]), seconds(0..8));
        let written = convert(&text, &flags("--format aem")).stdout;
        assert!(
            written.contains(&format!("START_TIME = {}T00:00:00.000\n", day.replace("00-00-00", "00-000"))),
            "{written}"
        );
        assert_yaw_at(&convert(convert(&text, &flags("--format stk")).stdout, &[]), seconds(0..8));
    }
    let met = log("mars.aem").replace("UTC", "MET");
    let over_midnight = met.replace("2025-03-01T00:00:00", "0000-000T23:59:59").replace("2025-03-01", "0000-001");
    assert_eq!(yaw_history(&convert(over_midnight, &[]).stdout)[1][0], 2.0);
    convert(log("mars.aem").replace("2025-03-01", "0000-000"), &[]).assert_refused(&["not a date"]);
}
