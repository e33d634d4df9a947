"""Control laws that are written in Python."""

import traceback

import numpy as np
import pytest

from slewlab import LawError, Scene, SceneError, SlewlabWarning

FIELDS = ["t", "dt", "rate", "rate_error", "mrp", "error_vector", "error_scalar"]
FIELDS += ["reference_rate", "reference_acceleration"]


class Pid:
    def __init__(self):
        self.state = np.zeros(3)

    def torque(self, m):
        self.state += m.mrp * m.dt
        m.plot("integral", self.state)
        return -8 * m.mrp - 10 * m.rate_error - 0.5 * self.state


PID_SCRIPT = """
fn init(p) { this.state = vector(0, 0, 0); }
fn torque(m, p) {
    this.state += m.mrp * m.dt;
    plot("integral", this.state);
    -8 * m.mrp - 10 * m.rate_error - 0.5 * this.state
}
"""


def assert_same(one, other):
    assert list(one) == list(other)
    for name in one:
        np.testing.assert_array_equal(one[name], other[name], err_msg=name)


def test_the_first_example_matches_the_built_in_pd(slew):
    slew.save("a.toml")
    f = Scene.open("a.toml").fly(laws={"mine": lambda m: -8 * m.mrp - 10 * m.rate_error})
    assert f["mine"]["error_deg"][-1] < 0.1
    np.testing.assert_allclose(f["mine"].vector("q"), f["pd"].vector("q"), rtol=0, atol=1e-14)
    assert_same(f["pd"], slew.fly()["pd"])


def test_a_constant_torque_gives_a_constant_angular_acceleration(slew):
    scene = slew.with_changes({"spacecraft.attitude": {"xyzw": [0, 0, 0, 1]}})
    flight = scene.fly({"push": lambda m: [0, 0, 0.036]})["push"]
    np.testing.assert_allclose(flight["w_z"], 0.036 / 18 * flight["t"], rtol=1e-12)
    np.testing.assert_allclose(np.radians(flight["error_deg"]), 0.018 / 18 * flight["t"] ** 2, atol=1e-9)


@pytest.mark.parametrize("name", ["offset", "guaranteed", "gyro-drift"])
def test_a_python_law_gets_the_same_measurements_as_a_script(name):
    plots = "".join(f'plot("m.{field}", m.{field});' for field in FIELDS) + 'plot("J", m.inertia * vector(1, 2, 4));'

    def mine(m):
        for field in FIELDS:
            m.plot(f"m.{field}", getattr(m, field))
        m.plot("J", sum(m.inertia[:, axis] * part for axis, part in enumerate([1, 2, 4])))
        return -0.01 * m.rate_error

    scene = Scene.open(name).with_controller(
        "rhai", "script", source=f"fn torque(m, p) {{ {plots} -0.01 * m.rate_error }}"
    )
    flights = scene.fly({"mine": mine})
    assert_same(flights["mine"], flights["rhai"])


def test_a_law_with_state_matches_its_script_on_reaction_wheels(slew):
    keys = {"period": 0.3, "delay": 0.1, "actuator": {"kind": "wheels", "max_torque": 0.5}}
    scene = slew.with_controller("rhai", "script", source=PID_SCRIPT, **keys).with_controller("mine", **keys)
    law = Pid()
    flights = scene.fly({"mine": law})
    assert_same(flights["mine"], flights["rhai"])
    assert flights["mine"].score.saturated_time > 0
    assert law.state.tolist() == flights["mine"].vector("integral")[-1].tolist()


def test_a_class_or_a_reset_starts_each_run_afresh(slew):
    class Resetting(Pid):
        def reset(self):
            self.state = np.zeros(3)

    law = Resetting()
    slew.fly({"again": law})
    flights = slew.fly({"again": law, "class": Pid, "fresh": Pid()})
    assert_same(flights["again"], flights["fresh"])
    assert_same(flights["class"], flights["fresh"])


def test_a_law_is_called_once_a_period_even_when_a_goal_needs_another_run():
    times = []
    scene = Scene.open("guaranteed").with_changes({"goal": [{"guaranteed_error": "1 deg"}]})
    scene.with_controller("mine", period=1).fly({"mine": lambda m: times.append(m.t) or -m.rate})
    assert times == list(range(int(scene.value("time.duration")) + 1))


def test_in_a_study_each_run_has_its_own_copy():
    scene = Scene.open("robustness").with_controller("rhai", "script", source=PID_SCRIPT)
    study = scene.study(6, laws={"-mine 0.5": Pid()})
    assert study.of("-mine 0.5")["path_deg"].tolist() == study.of("rhai")["path_deg"].tolist()
    assert set(study.of("-mine 0.5")["controller"]) == {"-mine 0.5"}
    assert study.scene(4).fly({"-mine 0.5": Pid()})["-mine 0.5"].score.path_deg == study.of("-mine 0.5")["path_deg"][4]


def test_margins_include_a_laws_state_and_refuse_hidden_state(slew, pd_law):
    hidden = Pid()
    scene = slew.with_controller("rhai", "script", source=PID_SCRIPT)
    found = scene.margins({"function": pd_law, "object": Pid(), "hidden": lambda m: hidden.torque(m)})
    np.testing.assert_allclose(found["function"].poles, found["pd"].poles, rtol=1e-6)
    np.testing.assert_allclose(found["object"].poles, found["rhai"].poles, rtol=1e-6)
    assert found["hidden"].stable is None and "`state`" in found["hidden"].reason
    judged = slew.with_changes({"goal": [{"phase_margin": "30 deg"}]}).fly({"mine": pd_law})
    assert judged["mine"].score.goals[0].value == pytest.approx(judged["pd"].score.goals[0].value)


@pytest.mark.parametrize("use", [Scene.fly, Scene.margins, lambda scene, laws: scene.study(10**5, laws=laws)])
def test_an_exception_keeps_its_traceback(slew, use):
    def deep_inside(m):
        raise ZeroDivisionError("mine")

    with pytest.raises(ZeroDivisionError, match="mine") as caught:
        use(slew, {"mine": lambda m: deep_inside(m)})
    assert traceback.extract_tb(caught.tb)[-1].name == "deep_inside"


@pytest.mark.parametrize(
    ("torque", "words"),
    [
        (np.zeros(4), r"an array of shape \(4,\)"),
        (np.zeros((3, 1)), r"an array of shape \(3, 1\)"),
        (0.0, "one number"),
        (None, "None"),
        ("123", "a `str`"),
        (np.zeros(3, complex), "a `ndarray` that is not real"),
        ([0, [1, 2], 3], "a `list`"),
        (np.array([0, np.nan, 0]), "NaN"),
        ((0, np.inf, 0), "inf"),
    ],
)
def test_an_invalid_torque_names_the_law_and_the_time(slew, torque, words):
    with pytest.raises(LawError, match=f"the law `mine` gave .*{words}.* at t = 1.5 s"):
        slew.fly({"mine": lambda m: torque if m.t >= 1.5 else np.zeros(3)})


def test_any_three_real_numbers_are_a_torque(slew):
    torques = [
        (1, 0, 0),
        np.float32([1, 0, 0]),
        np.eye(3)[:, 0],
        np.array([0.0, 0, 1])[::-1],
        np.array([1, 0, 0], ">f8"),
    ]
    flights = slew.fly({str(index): lambda m, torque=torque: torque for index, torque in enumerate(torques)})
    assert [flights[str(index)].vector("u")[0].tolist() for index in range(5)] == [[1, 0, 0]] * 5


def test_a_law_needs_a_unique_name_and_an_external_controller_needs_its_law(slew, pd_law):
    with pytest.raises(SceneError, match="has a controller `pd` already"):
        slew.fly({"pd": pd_law})
    with pytest.raises(TypeError, match="the law `mine` must be a function"):
        slew.fly({"mine": 3})
    with pytest.warns(SlewlabWarning, match="`mine` stopped at 0 s: no program runs it"):
        slew.with_controller("mine").fly()


def test_a_law_may_simulate_a_scene_of_its_own(slew, pd_law):
    short = slew.with_changes({"time.duration": 0.3})
    flight = short.fly({"outer": lambda m: short.fly({"inner": pd_law})["inner"].vector("u")[0]})["outer"]
    assert flight.vector("u")[-1].tolist() == short.fly()["pd"].vector("u")[0].tolist()
