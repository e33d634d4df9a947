"""Python laws that read the whole measurement, and command magnetorquers, reaction wheels and CMGs directly."""

import base64
import math
import types
import warnings
from collections.abc import Callable
from typing import Any

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env
from numpy.typing import NDArray

from slewlab import Flight, LawError, Measurement, Scene, SceneError, SlewlabWarning
from slewlab.gym import AttitudeEnv

Array = NDArray[np.float64]
Command = dict[str, Any]

PYRAMID = np.array([[2**0.5, 0, 1], [0, 2**0.5, 1], [-(2**0.5), 0, 1], [0, -(2**0.5), 1]]) / 3**0.5
WHEELS = {"kind": "wheels", "axes": "pyramid", "wheel_inertia": 0.02, "speeds": [30, -10, 20, 5], "max_torque": 1}
CMGS = {"kind": "cmgs", "rotor_momentum": 20, "skew": 1, "steering": "pseudo-inverse", "gimbals": [0.1, 0.2, 0, -0.1]}
MAGNETIC = {"orbit.altitude": "500 km", "actuator": WHEELS, "unloading": {"kind": "magnetorquers", "max_dipole": 5}}


def pd(m: Measurement) -> Array:
    return -8 * m.mrp - 10 * m.rate_error


def allocate(m: Measurement) -> Command:
    return {"wheel_torques": -np.linalg.pinv(m.wheel_axes.T) @ (pd(m) + np.cross(m.rate, m.momentum))}


def steer(m: Measurement) -> Command:
    """The pseudo-inverse steering law for `CMGS` (Wie, Bailey and Heiberg 2001)."""
    c, s, cos, sin = math.cos(1), math.sin(1), np.cos(m.gimbals), np.sin(m.gimbals)
    jacobian = [[-c * cos[0], sin[1], c * cos[2], -sin[3]], [-sin[0], -c * cos[1], sin[2], c * cos[3]], s * cos]
    return {"gimbal_rates": -np.linalg.pinv(np.array(jacobian)) @ (pd(m) + np.cross(m.rate, m.momentum)) / 20}


class BDot:
    def __init__(self) -> None:
        self.last: Array | None = None

    def torque(self, m: Measurement) -> Command:
        change = np.zeros(3) if self.last is None else m.field - self.last
        self.last = m.field
        return {"dipole": -5e-5 * change / m.dt / (m.field @ m.field)}


def measure(scene: Scene) -> tuple[list[Measurement], Flight]:
    """What a PD law is given at each call, and its flight."""
    seen: list[Measurement] = []

    def law(m: Measurement) -> Array:
        seen.append(m)
        return pd(m)

    return seen, scene.fly({"mine": law})["mine"]


def assert_close(one: Flight, other: Flight, *columns: str) -> None:
    for name in ["q_x", "q_y", "q_z", "q_w", "w_x", "w_y", "w_z", *columns]:
        np.testing.assert_allclose(one[name], other[name], rtol=0, atol=1e-9, err_msg=name)


def test_the_attitude_and_the_directions_are_in_body_axes(slew: Scene) -> None:
    """The body is turned by 90° about z, so inertial x is its −y, and inertial y is its x."""
    changes = {
        "spacecraft.attitude": {"axis": [0, 0, 1], "angle": "90 deg"},
        "spacecraft.boresight": [0, 2, 0],
        "orbit.altitude": "500 km",
        "orbit.inclination": 0,
        "sun.direction": [3, 4, 0],
        "keep_out": [{"direction": [0, -1, 0], "half_angle": 0.25}],
    }
    m = slew.with_changes(changes).loop().reset()
    (cone,) = m.keep_outs
    found = [*m.dcm, m.sun, m.nadir, m.boresight, cone.direction]
    expected = [[0, 1, 0], [-1, 0, 0], [0, 0, 1], [0.8, -0.6, 0], [0, 1, 0], [0, 1, 0], [-1, 0, 0]]
    np.testing.assert_allclose(found, expected, atol=1e-14)
    np.testing.assert_allclose(m.quaternion, [0, 0, 0.5**0.5, 0.5**0.5], atol=1e-15)
    assert cone.half_angle == 0.25


def test_what_a_spacecraft_lacks_is_zero_or_empty(slew: Scene) -> None:
    m = slew.loop().reset()
    assert not np.any([m.field, m.nadir, m.momentum, m.last_torque])
    assert [m.wheel_speeds.shape, m.wheel_axes.shape, m.gimbals.shape] == [(0,), (0, 3), (0,)]
    assert (m.keep_outs, m.mode, m.saturated) == ([], "", False)


def test_the_wheels_and_the_last_command_are_as_the_columns_record_them(slew: Scene) -> None:
    seen, flight = measure(slew.with_changes({"actuator": WHEELS}))
    speeds = np.column_stack([flight[f"wheel_{number}"] for number in range(1, 5)])
    np.testing.assert_allclose(seen[0].wheel_axes, PYRAMID, atol=1e-15)
    np.testing.assert_array_equal([m.wheel_speeds for m in seen], speeds)
    np.testing.assert_allclose([m.momentum for m in seen], 0.02 * speeds @ PYRAMID, atol=1e-13)
    np.testing.assert_allclose([m.last_torque for m in seen[1:]], flight.vector("u")[:-1], atol=1e-13)
    assert [seen[call].saturated for call in [0, 1, -1]] == [False, True, False]


def test_the_mode_is_named() -> None:
    """The modes of Schaub's capstone project at its four check times."""
    modes = {}
    Scene.open("mars").fly({"mine": lambda m: modes.update({m.t: m.mode}) or -0.1 * m.rate})
    assert [modes[time] for time in [300, 2100, 3400, 5600]] == ["power", "science", "talk", "power"]


def test_b_dot_equals_the_built_in_law() -> None:
    flights = Scene.open("detumble").with_changes({"time.duration": 600}).fly({"mine": BDot})
    assert np.abs(flights["mine"].vector("dipole")).max() > 0.1
    assert_close(flights["mine"], flights["tuned"], "dipole_x", "dipole_y", "dipole_z")


@pytest.mark.parametrize(("actuator", "law", "state"), [(WHEELS, allocate, "wheel"), (CMGS, steer, "gimbal")])
def test_a_pseudo_inverse_equals_the_built_in_allocation(slew: Scene, actuator: Command, law: Any, state: str) -> None:
    flights = slew.with_changes({"actuator": actuator}).fly({"mine": law})
    assert flights["mine"]["error_deg"][-1] < 1
    assert_close(flights["mine"], flights["pd"], *(f"{state}_{number}" for number in range(1, 5)))


def test_a_direct_command_is_added_to_the_share_of_the_torque_and_its_terms(slew: Scene) -> None:
    def law(m: Measurement) -> Any:
        third = pd(m) / 3
        motors = -np.linalg.pinv(PYRAMID.T) @ third
        return types.MappingProxyType({"torque": third, "feedback": list(third), "wheel_torques": motors})

    flights = slew.with_changes({"actuator": WHEELS}).fly({"mine": law})
    assert_close(flights["mine"], flights["pd"])


def test_a_dipole_replaces_magnetic_unloading_and_keeps_its_limit(slew: Scene) -> None:
    flight = slew.with_changes(MAGNETIC).fly({"mine": lambda m: {"torque": pd(m), "dipole": [10, -4, 0]}})["mine"]
    assert {tuple(row) for row in flight.vector("dipole")} == {(5, -2, 0)}


@pytest.mark.parametrize(("actuator", "law"), [(WHEELS | {"speeds": 0}, allocate), (CMGS | {"gimbals": 0}, steer)])
def test_direct_commands_have_the_margins_of_their_torque(slew: Scene, actuator: Command, law: Any) -> None:
    """No momentum is stored, since a direct law's loop is broken after its ω×h, and a built-in law's before it."""
    found = slew.with_changes({"actuator": actuator}).margins({"mine": law})
    for ours, theirs in zip(found["mine"].axes, found["pd"].axes, strict=True):
        assert ours.phase_margin_deg == pytest.approx(theirs.phase_margin_deg, rel=1e-5)
        assert ours.gain_margin_db == pytest.approx(theirs.gain_margin_db, rel=1e-5)


@pytest.mark.parametrize(
    ("law", "words"),
    [
        (lambda m: {"torque": pd(m), "dipole": [0, 0, 1]}, "geomagnetic field"),
        (lambda m: pd(m) + 0.01 * m.momentum, "`m.momentum`"),
        (lambda m: {"torque": pd(m), "wheel_torques": -1e-4 * m.wheel_speeds}, "`m.wheel_speeds`"),
        (lambda m: pd(m) + 0.5 * m.last_torque, "`m.last_torque`"),
    ],
)
def test_a_loop_that_the_linear_model_lacks_has_a_reason_and_no_margins(slew: Scene, law: Any, words: str) -> None:
    found = slew.with_changes(MAGNETIC).margins({"mine": law})["mine"]
    assert found.stable is None and words in found.reason


def test_in_a_study_allocation_equals_the_built_in_one(slew: Scene) -> None:
    vary = [{"key": "spacecraft.inertia", "kind": "inertia", "spread": "20 %"}]
    scene = slew.with_changes({"actuator": WHEELS | {"speeds": 0}, "vary": vary})
    study = scene.study(3, laws={"mine": allocate}, margins=True)
    assert len(set(study.of("mine")["phase_margin_deg"])) == 3
    for column in ["path_deg", "phase_margin_deg"]:
        np.testing.assert_allclose(study.of("mine")[column], study.of("pd")[column], rtol=1e-5)


def changing(m: Measurement) -> Any:
    """A law whose form changes from one call to the next."""
    m.plot("speed", m.wheel_speeds[0])
    forms = [pd(m), allocate(m), {"feedback": pd(m), "switching": [0, 0.01, 0], "dipole": 1e5 * m.field}, {}]
    return forms[round(m.t / m.dt) % 4]


@pytest.mark.parametrize(("changes", "law"), [(MAGNETIC, changing), ({"actuator": CMGS}, steer)])
def test_direct_commands_replay_from_a_file_or_a_link(
    slew: Scene, command: Callable[..., str], assert_is_csv: Callable[..., None], changes: Command, law: Any
) -> None:
    flights = slew.with_changes(changes).fly({"mine": law})
    flights.scene.save("flown.toml")
    for scene in ["flown.toml", flights.link()]:
        command("run", scene, "--out", "runs", status=[0])
        assert_is_csv(flights["mine"], "runs/mine.csv")


def test_a_log_is_in_format_1_unless_it_has_more_than_torques(slew: Scene) -> None:
    laws = {"bare": pd, "mapped": lambda m: {"torque": pd(m)}, "term": lambda m: {"adaptive": pd(m)}, "own": allocate}
    scene = slew.with_changes({"actuator": WHEELS}).fly(laws).scene
    logs = [base64.b64decode(scene.value(f"controller.{name}.log")) for name in laws]
    assert [(log[0], (len(log) - 2) / 401) for log in logs] == [(1, 28), (1, 28), (2, 53), (2, 38)]


def test_a_replay_stops_if_the_device_has_gone(slew: Scene) -> None:
    flown = slew.with_changes({"actuator": WHEELS}).fly({"mine": allocate}).scene
    with pytest.warns(SlewlabWarning, match="`mine` stopped at 0 s: `wheel_torques` needs reaction wheels"):
        flown.with_changes({"actuator": None}).fly()


def test_a_log_of_wheel_torques_is_too_long_sooner(slew: Scene) -> None:
    scene, idle = slew.with_changes({"actuator": WHEELS}), {"wheel_torques": np.zeros(4)}
    fits, too_long = (scene.with_changes({"time.duration": end}).fly({"mine": lambda m: idle}) for end in [8000, 8500])
    assert len(fits.scene.text) > 4_000_000
    with pytest.raises(SceneError, match="too long .* direct commands"):
        too_long.link()


@pytest.mark.parametrize(
    ("returned", "words"),
    [
        ({"dipole": [0, 0, 1]}, "`dipole` needs magnetorquers"),
        ({"gimbal_rates": np.zeros(4)}, "`gimbal_rates` needs CMGs"),
        ({"wheel_torques": [0, 0, 0]}, "each of the 4 reaction wheels, not 3"),
        ({"wheel_torques": []}, "each of the 4 reaction wheels, not 0"),
        ({"wheel_torques": np.zeros(1000)}, r"shape \(1000,\).*`wheel_torques` is .* at most 16"),
        ({"wheel_torques": [0, 0, 0, np.nan]}, "NaN.*`wheel_torques` is a finite number"),
        ({"wheel_torques": 0.0}, "one number.*`wheel_torques`"),
        ({"torque": None}, "None.*`torque` is three finite numbers"),
        ({"wheel_torque": np.zeros(4)}, "the key `wheel_torque`.*`wheel_torques`"),
        ({1: np.zeros(3)}, "the key `1`"),
    ],
)
def test_an_invalid_command_names_its_cause(slew: Scene, returned: Command, words: str) -> None:
    scene = slew.with_changes({"actuator": WHEELS})
    with pytest.raises(LawError, match=f"the law `mine` gave .*{words}"):
        scene.fly({"mine": lambda m: returned})
    loop = scene.loop()
    with pytest.raises(LawError, match=f"the law `agent` gave .*{words}"):
        loop.step(returned)
    assert loop.step({"wheel_torques": [0, 0, 0, 0]}).t == 0.1


def test_stepping_sees_and_commands_what_a_law_does(slew: Scene) -> None:
    scene = slew.with_changes(MAGNETIC).with_controller("mine", period=0.2, delay=0.1)

    def law(m: Measurement) -> Command:
        for name in ["field", "sun", "nadir", "momentum", "last_torque"]:
            m.plot(f"m.{name}", getattr(m, name))
        m.plot("m.saturated", float(m.saturated))
        return allocate(m) | {"dipole": 1e5 * m.field}

    loop = scene.loop("mine")
    m = loop.reset()
    while not loop.done:
        m = loop.step(law(m))
    stepped = loop.flights()
    for name, column in scene.fly({"mine": law})["mine"].items():
        np.testing.assert_array_equal(stepped["mine"][name][:-1], column[:-1], err_msg=name)
    assert stepped.scene.fly().scores == stepped.scores


@pytest.mark.parametrize(
    ("scene", "act_by", "observe", "sizes"),
    [
        ("detumble", "dipole", ["field", "sun", "nadir", "dcm", "t"], (3, 29)),
        ("wheel-failure", "wheel_torques", ["wheel_speeds", "wheel_axes", "saturated", "last_torque"], (4, 30)),
        ("cmg-singularity", "gimbal_rates", ["gimbals", "momentum", "quaternion", "mrp"], (4, 28)),
        ("unloading", ["torque", "dipole", "wheel_torques"], ["reference_rate", "reference_acceleration"], (10, 16)),
        ("mars", "torque", "mode", (3, 13)),
    ],
)
def test_gymnasiums_checker_passes_other_spaces(scene: str, act_by: Any, observe: Any, sizes: tuple[int, int]) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        env = gymnasium.make("slewlab/Attitude-v0", scene=scene, act_by=act_by, observe=observe).unwrapped
        check_env(env)
    assert (*env.action_space.shape, *env.observation_space.shape) == sizes


def test_actions_and_observations_are_in_units_of_the_devices_limits(slew: Scene) -> None:
    """The cone lies along the axis of the initial rotation, so it has the same components in body axes."""
    wheels = WHEELS | {"max_torque": 0.5, "max_speed": 100}
    cone = {"direction": [1, 1, 0], "half_angle": "18 deg"}
    scene = slew.with_changes(MAGNETIC | {"actuator": wheels, "keep_out": [cone], "time.duration": 1})
    env = AttitudeEnv(scene, act_by=["wheel_torques", "dipole"], observe=["wheel_speeds", "keep_outs"])
    observation, _ = env.reset(options={"run": None})
    np.testing.assert_allclose(observation[10:], [0.3, -0.1, 0.2, 0.05, 0.5**0.5, 0.5**0.5, 0, 0.1], atol=1e-7)
    action = np.float32([1, -0.5, 0, 3, 0.5, 0, -1])
    commands = env.as_law(lambda _: action)(scene.loop().reset())
    assert {name: values.tolist() for name, values in commands.items()} == {
        "wheel_torques": [0.5, -0.25, 0, 0.5],
        "dipole": [2.5, 0, -5],
    }
    _, reward, _, _, info = env.step(action)
    assert reward == pytest.approx(1 - info["error_deg"] / 180 - 0.05 * 3.5 / 7)
    assert env.flights()["agent"].vector("dipole")[0].tolist() == [2.5, 0, -5]
    with pytest.raises(LawError, match="an action is 7 numbers"):
        env.step(action[:4])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"act_by": "dipole"}, "`dipole` needs magnetorquers"),
        ({"act_by": "gimbal_rates"}, "`gimbal_rates` needs CMGs"),
        ({"act_by": "wheels"}, "`act_by` has `wheels`; it may have `torque`"),
        ({"act_by": []}, "at least one"),
        ({"act_by": ["torque", "torque"]}, "twice"),
        ({"act_by": "wheel_torques", "max_torque": 1}, "`max_torque` scales a torque"),
        ({"observe": "gimbals"}, "`gimbals` needs CMGs"),
        ({"observe": "mode"}, "`mode` needs pointing modes"),
        ({"observe": "feild"}, "`observe` has `feild`"),
    ],
)
def test_an_invalid_option_of_the_environment_names_its_cause(options: Command, words: str) -> None:
    with pytest.raises(ValueError, match=words):
        AttitudeEnv("wheel-failure", **options)
