//! Input beyond a stated limit is refused with a message that names the limit, within 2 GB of memory.

use std::fs::{self, File};

use crate::support::*;

#[test]
fn input_past_each_limit_is_refused_within_two_gigabytes() {
    let folder = tempfile::tempdir().unwrap();
    let refuses = |command: &str, words: &[&str]| {
        shell(folder.path(), &format!("ulimit -v 2000000; slewlab {command}")).assert_refused(words)
    };
    for (name, command, words) in
        [("huge.toml", "run huge.toml", "4 MiB"), ("huge.csv", "convert huge.csv out.aem", "640 MiB")]
    {
        // The file is sparse, and takes no room on the disk.
        File::create(folder.path().join(name)).unwrap().set_len(3 << 30).unwrap();
        refuses(command, &[words]);
    }
    let scene = "spacecraft.inertia = 10\ncontroller = [{ law = 'pd' }]\n";
    for (text, words) in [
        (format!("{scene}title = {}", "[".repeat(100_000)), "recurs"),
        (format!("{scene}{}a = 1", "a.".repeat(100_000)), "recurs"),
        (format!("{scene}time.duration = 1e12"), "a run may have"),
        (format!("spacecraft.inertia = 10\n{}", "[[controller]]\nlaw = 'pd'\n".repeat(65)), "at most 64"),
        (format!("{scene}{}", "[[event]]\nat = 1\nkick = [1, 0, 0]\n".repeat(1001)), "at most 1000"),
        (format!("{scene}clip.size = '100000x100000'"), "3840"),
        (format!("{scene}reference = {{ kind = 'file', path = '/dev/zero' }}"), "not an ordinary file"),
    ] {
        fs::write(folder.path().join("scene.toml"), text).unwrap();
        refuses("run scene.toml", &[words]);
    }
    refuses("run flip --set time.duration=1e6 --out runs --format aem", &["time.output_period"]);
    refuses("run /dev/zero", &["4 MiB"]);
}

#[test]
fn no_command_fails_on_a_closed_pipe() {
    let file = in_project("tests/attitudes/plain.csv").display().to_string();
    let commands: [&[&str]; 8] = [
        &["list"],
        &["schema"],
        &["--help"],
        &["completions", "zsh"],
        &["show", "flip"],
        &["run", "flip", "--json"],
        &["convert", &file, "-"],
        &["batch", "flip", "--runs", "3", "--out", "-"],
    ];
    for command in commands {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = CliOutput::of(
            slewlab(&std::env::temp_dir()).args(command).stdout(writer.try_clone().unwrap()).stderr(writer),
        );
        assert_eq!(output.exit_code, Some(0), "{command:?}");
    }
}
