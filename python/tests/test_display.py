"""Showing a Python law's run in a notebook, a link, a clip and the window."""

import base64
import os
import re
import subprocess
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from slewlab import CommandError, Scene, SceneError, SlewlabWarning, record_film


@pytest.fixture
def flights(slew):
    def law(m):
        if m.t > 1:
            m.plot("late", m.t)
        m.plot("σ", m.mrp)
        return -3 * m.mrp - 10 * m.rate_error

    return slew.fly({"mine": law})


@pytest.fixture
def display(monkeypatch):
    command = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1280x720x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        monkeypatch.setenv("DISPLAY", ":" + server.stdout.readline().strip())
        yield
        server.terminate()


def test_the_command_replays_a_run_from_a_file_or_a_link_with_no_python(flights, command, assert_is_csv):
    flights.scene.save("flown.toml")
    for scene in ["flown.toml", flights.link()]:
        command("run", scene, "--out", "runs", status=[0])
        assert_is_csv(flights["mine"], "runs/mine.csv")


def test_each_law_keeps_its_own_log_whatever_it_is_called(slew):
    flights = slew.fly({str(gain): lambda m, gain=gain: -gain * (m.mrp + m.rate) for gain in [2, 1, 1.5, 3]})
    assert flights.scene.fly().scores == flights.scores


def test_a_log_stops_when_the_scene_changes_and_a_law_takes_over_again(flights, pd_law):
    heavier = flights.scene.with_changes({"spacecraft.inertia": [11, 14, 18]})
    with pytest.warns(SlewlabWarning, match="`mine` stopped at 0.[1-5] s: its log is of the scene as it was"):
        heavier.fly()
    assert heavier.fly({"mine": pd_law})["mine"].score.status == "ok"
    assert flights.scene.with_changes({"controller.pd.k1": 1}).fly()["mine"].score == flights["mine"].score


def test_a_run_too_long_for_a_log_keeps_its_columns_and_says_why_it_has_no_plots(slew, pd_law):
    flights = slew.with_changes({"time.duration": 12000}).fly({"mine": pd_law})
    assert len(flights["mine"]["t"]) == 120_001
    assert "too long" in flights._repr_html_()
    with pytest.raises(SceneError, match="lengthen its `period`"):
        flights.show()


def test_a_link_is_on_the_site_that_is_given_or_else_the_windows():
    scene = Scene.open("flip")
    assert scene.link("https://example.org/my lab/#old") == "https://example.org/my%20lab/#scene=flip"
    assert scene.link() == "http://127.0.0.1:8000/#scene=flip"
    settings = Path(os.environ["SLEWLAB_CONFIG_DIR"])
    settings.mkdir()
    (settings / "settings.toml").write_text('site = "https://example.org/"')
    assert scene.link() == "https://example.org/#scene=flip"


def test_a_notebook_gets_the_scoreboard_and_plots_and_text_stays_text(slew, pd_law):
    page = slew.with_changes({"title": "<script>&"}).fly({"<b>mine</b>": pd_law})._repr_html_()
    assert "&lt;script&gt;&amp;" in page and "&lt;b&gt;mine" in page and "final error" in page
    assert not re.search("<script|<b>", page)
    figures = [ElementTree.fromstring(base64.b64decode(data)) for data in re.findall('base64,(.*?)"', page)]
    assert len(figures) == 4
    assert "<b>mine</b>" in "".join(figures[0].itertext())


def test_a_plot_is_the_commands(flights):
    flights["mine"].plot("log error").save("ours.svg")
    flights["mine"].record("theirs.svg", plot="log error")
    assert Path("ours.svg").read_bytes() == Path("theirs.svg").read_bytes()
    with pytest.raises(SceneError, match="did you mean `error`"):
        flights.plot("eror")


def test_a_clip_is_recorded_with_no_display(flights):
    flights.record("é clip.mp4", end=2, speed=1, fps=5, size=(320, 180))
    probe = "ffprobe -v error -count_frames -show_entries stream=width,height,nb_read_frames -of csv=p=0".split()
    width, height, frames = map(int, subprocess.check_output([*probe, "é clip.mp4"]).split(b","))
    assert (width, height) == (320, 180) and frames in (10, 11)
    with pytest.raises(CommandError, match="--size"):
        flights.record("clip.mp4", size="huge")


def test_a_film_is_recorded_with_its_captions():
    Path("-film.toml").write_text('[[shot]]\nscene = "flip"\nto = 0\nlength = 3\ncaption = "Still"')
    record_film("-film.toml", "film.mp4", start=1, fps=5, size=(320, 180))
    probe = "ffprobe -v error -select_streams v -count_frames -show_entries stream=nb_read_frames -of csv=p=0".split()
    assert int(subprocess.check_output([*probe, "film.mp4"]).split(b",")[0]) == 10
    assert Path("film.vtt").read_text() == "WEBVTT\n\n00:00:00.000 --> 00:00:02.000\nStill\n"
    with pytest.raises(CommandError, match="after the film ends"):
        record_film("film-ramp", "still.png", at=100)


def test_with_no_display_show_raises(flights):
    with pytest.raises(CommandError, match="no display"):
        flights.show()


def test_show_opens_the_window(flights, display):
    with flights.scene.with_changes({"title": "Flown in Python"}).show(wait=False) as window:
        try:
            subprocess.run(["xdotool", "search", "--sync", "--name", "Flown in Python"], check=True, timeout=180)
        finally:
            window.terminate()
    assert window.returncode == 130
