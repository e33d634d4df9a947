//! The real window, on an X server of the test's own, driven by xdotool at 1280×720.

use std::fs;
use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use slewlab::Scene;
use tempfile::{TempDir, tempdir};

use crate::record::{decode, psnr};
use crate::support::*;

/// Only a test that is failing waits this long.
const TIMEOUT: Duration = Duration::from_secs(180);

type Point = [u32; 2];
/// Left, top, width and height.
type Area = [usize; 4];

const SCENE_PICKER: Point = [260, 22];
const ALL_CONTROLS: Point = [146, 329];
const ERROR_PLOT: Area = [950, 100, 300, 70];
const VIEW: Area = [400, 150, 380, 380];

/// A child process that is killed when it is dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

struct Desktop {
    app: Option<Process>,
    _server: Process,
    display: String,
    folder: TempDir,
}

#[track_caller]
fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < TIMEOUT, "it never happened that {what}");
        sleep(Duration::from_millis(100));
    }
}

impl Desktop {
    fn new() -> Self {
        let folder = tempdir().unwrap();
        let mut server = Command::new("Xvfb");
        server.args(["-displayfd", "1", "-noreset", "-screen", "0", "1280x720x24", "-fbdir"]).arg(folder.path());
        let mut server =
            server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map(Process).expect("Xvfb is needed");
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { app: None, _server: server, display: format!(":{number}"), folder }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn xdotool(&self, arguments: &str) -> String {
        CliOutput::of(Command::new("xdotool").env("DISPLAY", &self.display).args(arguments.split(' '))).stdout
    }

    fn title(&self) -> String {
        self.xdotool("search --name Slewlab getwindowname").trim().to_owned()
    }

    /// Starts a session bus, with accessibility turned on. Returns it with its address.
    fn accessibility_bus(&self) -> (Process, String) {
        let mut bus = Command::new("dbus-daemon");
        bus.args(["--session", "--nofork", "--print-address"]).env("DISPLAY", &self.display);
        bus.env("XDG_RUNTIME_DIR", self.folder.path()).env("GSETTINGS_BACKEND", "memory");
        let mut bus = bus.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().map(Process).expect("D-Bus is needed");
        let address = BufReader::new(bus.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let set = "--print-reply --dest=org.a11y.Bus /org/a11y/bus org.freedesktop.DBus.Properties.Set string:org.a11y.Status";
        for property in ["string:IsEnabled", "string:ScreenReaderEnabled"] {
            let mut send = Command::new("dbus-send");
            send.env("DBUS_SESSION_BUS_ADDRESS", &address)
                .args(set.split(' '))
                .args([property, "variant:boolean:true"]);
            assert!(send.output().unwrap().status.success(), "AT-SPI is needed");
        }
        (bus, address)
    }

    /// Starts the app, and pauses it.
    fn open(&mut self, view: &str, backend: &str, arguments: &[&str]) {
        let mut app = slewlab(self.folder.path());
        app.env("WGPU_BACKEND", backend);
        self.app =
            Some(Process(app.env("DISPLAY", &self.display).env("SLEWLAB_VIEW", view).args(arguments).spawn().unwrap()));
        wait_until("the window opened", || self.title().ends_with(" - Slewlab"));
        self.pause();
    }

    fn pause(&self) {
        for _ in 0..3 {
            let before = self.pixels(VIEW);
            wait_until("the spacecraft moved", || self.pixels(VIEW) != before);
        }
        // There is no window manager to do this, and it works only once the window is shown.
        self.xdotool("search --name Slewlab windowmove 0 0 windowfocus --sync");
        self.act("key space");
    }

    /// Xvfb keeps its screen in a file that ends with the rows, four bytes to a pixel.
    fn pixels(&self, area: Area) -> Vec<u8> {
        let file = fs::read(self.path("Xvfb_screen0")).unwrap();
        crop(&file[file.len() - 4 * 1280 * 720..], 4, area)
    }

    /// egui needs a frame for each input, and frames may be slow, so this waits for the app to fall idle.
    fn act(&self, input: &str) {
        self.xdotool(input);
        let stat = format!("/proc/{}/stat", self.app.as_ref().unwrap().0.id());
        // The time that it has run for, in user and in system mode.
        let work = || fs::read_to_string(&stat).unwrap().split(' ').skip(13).take(2).collect::<Vec<_>>().join(" ");
        wait_until("the app fell idle", || {
            let before = work();
            sleep(Duration::from_millis(150));
            work() == before
        });
    }

    fn point_at(&self, [x, y]: Point) {
        self.act(&format!("mousemove {x} {y}"));
    }

    fn click(&self, place: Point) {
        self.point_at(place);
        self.act("click 1");
    }

    fn drag(&self, from: Point, to: Point) {
        self.point_at(from);
        self.act("mousedown 1");
        self.point_at(to);
        self.act("mouseup 1");
    }
}

fn assert_looks_as_recorded(desktop: &Desktop) {
    run_cli(
        desktop.folder.path(),
        &["record", "retriever", "--renderer", "bevy", "--layout", "lab", "--at", "0", "-o", "recorded.png"],
    );
    let recorded = crop(&decode(&desktop.folder, "recorded.png"), 3, VIEW);
    let shown: Vec<_> = desktop.pixels(VIEW).chunks(4).flat_map(|pixel| [pixel[2], pixel[1], pixel[0]]).collect();
    let agreement = psnr(&shown, &recorded);
    println!("the window and the recorder agree to {agreement:.1} dB");
    assert!(agreement > 30.0);
}

fn crop(screen: &[u8], depth: usize, [left, top, width, height]: Area) -> Vec<u8> {
    let rows = screen.chunks(depth * 1280).skip(top).take(height);
    rows.flat_map(|row| &row[depth * left..][..depth * width]).copied().collect()
}

/// One test, since two windows would starve each other on a machine with no GPU.
#[test]
fn pick_a_scene_drag_a_slider_add_a_law_scrub_undo_save_and_reopen() {
    let mut desktop = Desktop::new();
    desktop.open("gpu", "vulkan", &[]);
    assert_eq!(desktop.title(), "Retriever with an unknown load - Slewlab");

    desktop.drag([560, 638], [300, 638]);
    assert_looks_as_recorded(&desktop);

    // A press after a rest, in which no frame is drawn, is still a click.
    desktop.point_at(SCENE_PICKER);
    sleep(Duration::from_secs(2));
    desktop.act("mousedown 1 sleep 0.05 mouseup 1");
    desktop.act("type shortest");
    desktop.xdotool("key Return");
    wait_until("the scene changed", || desktop.title() == "Eigenaxis slew: the shortest rotation - Slewlab");
    desktop.pause();

    desktop.click(ALL_CONTROLS);
    let plot = desktop.pixels(ERROR_PLOT);
    desktop.drag([146, 276], [200, 276]);
    assert_eq!(desktop.title(), "Eigenaxis slew: the shortest rotation (edited) - Slewlab");
    assert!(desktop.pixels(ERROR_PLOT) != plot, "the plot did not follow the slider");

    let view = desktop.pixels(VIEW);
    desktop.drag([420, 638], [560, 638]);
    assert!(desktop.pixels(VIEW) != view, "the view did not follow the timeline");

    desktop.click([110, 145]);
    desktop.click([110, 275]);
    desktop.act("key k");
    desktop.act("key ctrl+z");

    desktop.act("key ctrl+s");
    desktop.act("key Return");
    let path = desktop.path("eigenaxis.toml");
    wait_until("the scene was saved", || path.exists());
    let saved = fs::read_to_string(&path).unwrap();
    assert!(!saved.contains("kick"), "undo left the kick in");
    let (flights, first) = (Scene::open(&path).unwrap().fly(), fly_built_in("eigenaxis", &[]));
    assert_eq!(flights.len(), 3);
    assert!(flights[0].score().peak_torque > 2.0 * first[0].score().peak_torque, "the slider did not change the run");
    assert_eq!(flights[1].score(), first[1].score());

    let scoreboard = [580, 655, 600, 60];
    let scores = desktop.pixels(scoreboard);
    desktop.xdotool("key ctrl+q");
    wait_until("the app quit", || desktop.app.as_mut().unwrap().0.try_wait().unwrap().is_some_and(|end| end.success()));
    // As on an old laptop.
    desktop.open("cpu", "gl", &["eigenaxis.toml"]);
    assert_eq!(desktop.title(), "Eigenaxis slew: the shortest rotation - Slewlab");
    // The same glyphs may round differently from another place in the atlas.
    assert!(
        desktop.pixels(scoreboard).iter().zip(scores).all(|(now, then)| now.abs_diff(then) <= 2),
        "the reopened scene has other scores"
    );

    let app = &mut desktop.app.as_mut().unwrap().0;
    assert!(
        std::process::Command::new("bash").args(["-c", &format!("kill -INT {}", app.id())]).status().unwrap().success()
    );
    wait_until("Ctrl-C ended it", || app.try_wait().unwrap().is_some_and(|end| end.code() == Some(130)));
}

#[test]
fn a_slider_of_an_idle_window_is_read_and_moved_through_at_spi() {
    let mut desktop = Desktop::new();
    let (_bus, address) = desktop.accessibility_bus();
    let scene = "time = { duration = 20 }
        spacecraft = { inertia = 10, attitude = { axis = [0, 0, 1], angle = '30 deg' } }
        controller = [{ law = 'pd', k1 = 2.5, k2 = 4 }]";
    fs::write(desktop.path("scene.toml"), scene).unwrap();
    let mut app = slewlab(desktop.folder.path());
    let settings = app.get_envs().find(|(name, _)| *name == "SLEWLAB_CONFIG_DIR").and_then(|(_, folder)| folder);
    let settings = desktop.folder.path().join(settings.unwrap());
    fs::create_dir_all(&settings).unwrap();
    fs::write(settings.join("settings.toml"), "reduces_motion = true").unwrap();
    let environment = [("DISPLAY", &desktop.display), ("DBUS_SESSION_BUS_ADDRESS", &address)];
    desktop.app = Some(Process(app.envs(environment).arg("scene.toml").spawn().unwrap()));

    // Debian's own Python has the AT-SPI bindings.
    let mut client = Command::new("/usr/bin/python3");
    client.envs(environment).arg(in_project("tests/slewlab/atspi_client.py")).args(["stiffness", "7"]);
    let output = CliOutput::of(&mut client);
    let lines: Vec<_> = output.stdout.lines().collect();
    assert!(lines.len() == 3 && lines[0] == "before 2.5" && lines[2] == "after 7.0", "{lines:?} {}", output.stderr);
    assert!(lines[1].contains("peak torque"), "{lines:?}");
    assert!(desktop.title().contains("(edited)"));
}
