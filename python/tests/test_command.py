"""The package gives the same numbers as the command line, bit for bit."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import slewlab
from slewlab import Scene

pytestmark = pytest.mark.filterwarnings("ignore::slewlab.SlewlabWarning")


def entries(printed):
    return json.loads(printed)["controllers"]


def as_entry(score):
    """The final values of a run that stopped early are NaN in Python, and null in JSON."""
    entry = dataclasses.asdict(score)
    return entry | {name: None for name in ("final_error_deg", "final_rate_deg") if np.isnan(entry[name])}


@pytest.mark.parametrize("name", slewlab.scenes())
def test_columns_and_scores(name, command, assert_is_csv):
    flights = Scene.open(name).fly()
    assert [as_entry(score) for score in flights.scores.values()] == entries(
        command("run", name, "--json", "--out", "runs")
    )
    for controller, flight in flights.items():
        assert_is_csv(flight, f"runs/{controller}.csv")


def test_the_scoreboard(command):
    assert repr(Scene.open("design").fly()) == command("run", "design").strip()


def test_pandas_takes_a_flight_in_one_call():
    flights = Scene.open("eigenaxis").fly()
    one = pd.DataFrame(flights["pd"])
    assert one.equals(flights["pd"].to_pandas())
    assert one[["q_x", "q_y", "q_z", "q_w"]].to_numpy().tolist() == flights["pd"].vector("q").tolist()
    both = flights.to_pandas()
    assert both[both.controller == "pd"].error_deg.tolist() == one.error_deg.tolist()
    with pytest.raises(KeyError, match="did you mean `error_deg`"):
        flights["pd"]["error"]


def test_bounds(command):
    found = Scene.open("guaranteed").bounds(require="0.5 deg")
    assert [dataclasses.asdict(each) for each in found.values()] == entries(
        command("bounds", "guaranteed", "--require", "0.5 deg", "--json")
    )


@pytest.mark.parametrize("name", ["design", "limit-cycle"])
def test_margins_and_matrices(name, command):
    found = Scene.open(name).margins()
    for entry in entries(command("linear", name, "--json", "--out", "models", "--format", "json")):
        ours = dataclasses.asdict(found[entry["name"]])
        model = ours.pop("model")
        assert ours | {"poles": [[pole.real, pole.imag] for pole in ours["poles"]]} == entry
        path = Path("models", entry["name"] + ".json")
        assert (model and {key: matrix.tolist() for key, matrix in model.items()}) == (
            json.loads(path.read_text()) if path.exists() else None
        )


def test_tuning(command):
    tuned = Scene.open("design").tune(seed=3)
    command("tune", "design", "--seed", 3, "-o", "tuned.toml", status=[0])
    assert tuned.scene.text == Path("tuned.toml").read_text(encoding="utf-8")
    assert tuned.goals_met and tuned.scene.fly()["pd"].score.goals_met
    assert not Scene.open("design").with_changes({"goal.0.settling_time": 0.1}).tune(tries=10).goals_met


def test_a_study(command):
    study = Scene.open("robustness").study(30, first_run=5, jobs=2)
    printed = command("batch", "robustness", "--runs", 30, "--first-run", 5, "--out", "rows.csv")
    assert repr(study) == printed.strip()
    theirs = pd.read_csv("rows.csv", dtype=str)
    assert list(study) == list(theirs)
    for name, ours in study.items():
        read = {"f": float, "i": int, "U": str, "b": "true".__eq__}[ours.dtype.kind]
        np.testing.assert_array_equal(ours, [read(cell) for cell in theirs[name]], err_msg=name)
    assert "".join(study[name].dtype.kind for name in ["run", "law", "path_deg", "goals_met"]) == "iUfb"
    sliding = study.of("sliding")
    assert study.scene(sliding["run"][7]).fly()["sliding"].score.path_deg == sliding["path_deg"][7]


def test_attitude_files_are_written_converted_read_and_played(slew, pd_law):
    flights = slew.fly({"mine": pd_law})
    flights.export("é runs", "aem", epoch="2026-03-20T12:00:00")
    assert "2026-03-20T12:00:40" in Path("é runs/mine.aem").read_text()
    slewlab.convert("é runs/mine.aem", "-mine.a")
    read = slewlab.read_attitudes("-mine.a")
    for column in ["t", "q_x", "q_w", "w_y"]:
        np.testing.assert_allclose(read[column], flights["mine"][column], rtol=0, atol=1e-12)
    (played,) = Scene.open("é runs/mine.aem").fly().values()
    np.testing.assert_allclose(played.vector("q")[-1], flights["mine"].vector("q")[-1], rtol=0, atol=1e-12)
    with pytest.raises(slewlab.CommandError, match="does not exist"):
        slewlab.read_attitudes("none.aem")


def test_columns_are_chosen_and_bad_rows_skipped(tmp_path):
    path = tmp_path / "raw.csv"
    path.write_text("packet,x,y,z,obc\n7,0,0,0,0\n9,0,0,?,1\n11,0,0,20,2\n13,0,0,30,3\n")
    hints = {"attitude_columns": ["x", "y", 4], "attitude_form": "euler", "angle_unit": "deg", "time_column": "obc"}
    with pytest.raises(slewlab.CommandError, match="skip-bad-rows"):
        slewlab.read_attitudes(path, **hints)
    with pytest.warns(slewlab.SlewlabWarning, match="1 bad row"):
        read = slewlab.read_attitudes(path, skip_bad_rows=True, **hints)
    np.testing.assert_array_equal(read["t"], [0, 2, 3])
    np.testing.assert_allclose(read["q_z"], np.sin(np.radians([0, 10, 15])), rtol=0, atol=1e-12)
