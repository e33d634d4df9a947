"""Stepping a simulation with `reset` and `step`, and the Gymnasium environment."""

import subprocess
import sys
import warnings

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from slewlab import LawError, Scene, SceneError, SlewlabWarning
from slewlab.gym import AttitudeEnv


def run_closed_loop(loop, law, run=None):
    m, steps = loop.reset(run), 0
    while not loop.done:
        m, steps = loop.step(law(m)), steps + 1
    return steps


@pytest.mark.parametrize("name", ["retriever", "gyro-drift", "guaranteed", "wheel-failure", "unloading"])
def test_stepping_matches_a_run_with_the_same_law(name):
    scene = Scene.open(name)
    step = scene.value("time.step")
    scene = scene.with_controller("mine", period=2 * step, delay=step)
    gain = 0.02 / step

    def law(m):
        m.plot("time", m.t)
        return m.inertia @ (-gain * gain * m.mrp - gain * m.rate_error)

    loop = scene.loop("mine")
    steps = run_closed_loop(loop, law)
    stepped, expected = loop.flights(), scene.fly({"mine": law})
    assert steps == np.ceil(expected["mine"]["t"][-1] / (2 * step) - 1e-6)
    for controller, flight in expected.items():
        # A law is called once more at the very end, where a loop holds its last torque.
        for column in flight:
            np.testing.assert_array_equal(stepped[controller][column][:-1], flight[column][:-1], err_msg=column)
        assert stepped[controller].score.final_error_deg == flight.score.final_error_deg
    assert stepped.scene.fly().scores == stepped.scores


def test_reset_takes_a_run_of_the_study(pd_law):
    scene = Scene.open("robustness")
    loop = scene.loop()
    run_closed_loop(loop, pd_law, run=3)
    expected = scene.study(1, first_run=3, laws={"agent": pd_law})
    assert [score.path_deg for score in loop.flights().scores.values()] == expected["path_deg"].tolist()


def test_a_bad_torque_loses_nothing_and_stepping_an_ended_run_raises(slew):
    loop = slew.loop()
    loop.step([0, 0, 0])
    with pytest.raises(LawError, match="`agent` gave .*NaN.* at t = 0.1 s"):
        loop.step([np.nan] * 3)
    assert loop.step([0, 0, 0]).t == 0.2
    assert loop.flights()["agent"]["t"].tolist() == [0, 0.1]
    loop.step([1e9, 0, 0])
    assert loop.done and loop.diverged
    with pytest.raises(SceneError, match="`reset`"):
        loop.step([0, 0, 0])
    with pytest.warns(SlewlabWarning, match="`agent` diverged"):
        assert loop.flights()["pd"]["t"][-1] == 40


@pytest.mark.parametrize("options", [{}, {"scene": "robustness"}, {"scene": "gyro-drift", "max_torque": 0.01}])
def test_gymnasiums_checker_gives_no_warning(options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(gymnasium.make("slewlab/Attitude-v0", **options).unwrapped)


def test_a_policy_is_scored_beside_the_papers_laws():
    def policy(observation):
        return -observation[:3] - observation[4:7]

    env = AttitudeEnv("robustness")
    observation, _ = env.reset(options={"run": None})
    rewards, truncated = [], False
    while not truncated:
        observation, reward, terminated, truncated, info = env.step(policy(observation))
        assert not terminated
        rewards.append(reward)
    assert (len(rewards), info["t"]) == (600, 30)
    assert rewards[0] < 0.5 and rewards[-1] > 0.98
    flights = env.scene.fly({"agent": env.as_law(policy)})
    assert list(flights) == ["feedback", "sliding", "agent"]
    assert flights["agent"].score.final_error_deg == env.flights()["agent"].score.final_error_deg
    assert flights["agent"].score.final_error_deg == pytest.approx(info["error_deg"])


def test_the_environment_renders_as_text_and_ignores_other_modes(slew: Scene) -> None:
    env = gymnasium.make("slewlab/Attitude-v0", scene=slew, render_mode="ansi")
    env.reset()
    assert env.render() == "t = 0 s, error 90°, rate 0°/s"
    assert env.metadata["render_fps"] == 10
    assert AttitudeEnv(render_mode=None).render() is None
    with pytest.warns(SlewlabWarning, match="`rgb_array` is ignored"):
        assert AttitudeEnv(render_mode="rgb_array").render_mode is None


def test_worker_processes_find_the_environment_by_its_module() -> None:
    code = """
import functools, gymnasium
make = functools.partial(gymnasium.make, "slewlab.gym:slewlab/Attitude-v0", scene="robustness")
envs = gymnasium.vector.AsyncVectorEnv([make, make], context="spawn")
envs.reset(seed=1)
print(envs.step(envs.action_space.sample())[0].shape)
envs.close()
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "(2, 10)\n"


def test_episodes_differ_and_a_seed_repeats_them():
    env = AttitudeEnv("robustness")
    first, second, again = env.reset(seed=1)[0], env.reset()[0], env.reset(seed=1)[0]
    assert first.tolist() == again.tolist() != second.tolist()
