"""Ctrl-C interrupts long calls, and a run releases the GIL."""

import os
import signal
import subprocess
import threading
import time
from collections.abc import Callable

import pytest

# Each would take minutes or hours. The signal comes from another thread, once the work has begun.
ENDLESS = """
import os, signal, threading, slewlab
signal.signal(signal.SIGINT, signal.default_int_handler)
scene = slewlab.Scene.open("design").with_changes({"time.duration": 4e6, "time.output_period": 1e4})
for index in range(20):
    scene = scene.with_controller(f"more-{index}", "pd")
def stuck(m):
    while True: pass
threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    %s
except KeyboardInterrupt:
    print("stopped, and then", slewlab.Scene.open("flip").fly()["none"].score.status)
"""


@pytest.mark.parametrize(
    "work",
    [
        "scene.fly()",
        "scene.fly({'mine': lambda m: -m.rate})",
        "scene.fly({'mine': stuck})",
        "scene.study(1000)",
        "scene.study(1000, laws={'mine': stuck})",
        "scene.tune()",
        "scene.bounds()",
        "scene.with_controller('slow', period=4e6).loop('slow').step([0, 0, 0])",
        "scene.record('clip.mp4')",
    ],
)
def test_ctrl_c_stops_a_long_call(python, work):
    process = python(ENDLESS % work)
    try:
        assert process.communicate(timeout=120)[0] == "stopped, and then ok\n"
    finally:
        process.kill()


def test_ctrl_c_stops_the_command(python: Callable[..., subprocess.Popen[str]]) -> None:
    code = """
import signal, sys
from slewlab.__main__ import main
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.argv[1:] = "run design --set time.duration=4e6 --set time.output_period=1e4 --out .".split()
main()
"""
    with python(code, stderr=subprocess.STDOUT) as process:
        try:
            # The command's temporary file shows that the run has begun.
            while not os.listdir():
                assert process.poll() is None
                time.sleep(0.005)
            process.send_signal(signal.SIGINT)
            # A run that went on to its end would print its scoreboard, and leave its CSV.
            assert (process.communicate(timeout=120)[0], process.returncode, os.listdir()) == ("", -signal.SIGINT, [])
        finally:
            process.kill()


def test_other_threads_run_during_a_simulation_with_no_python_law(python):
    # With so long a switch interval, a thread that holds the GIL is never made to give it up.
    code = """
import sys, threading, slewlab
scene = slewlab.Scene.open("design").with_changes({"time.duration": 5e4, "time.output_period": 1e4})
slewlab.Scene.open("flip").fly()
sys.setswitchinterval(1000)
flown = []
thread = threading.Thread(target=lambda: flown.append(scene.fly()))
thread.start()
print(len(flown))
thread.join()
print(len(flown))
"""
    assert python(code).communicate()[0] == "0\n1\n"


def test_threads_that_simulate_at_once_agree(slew, pd_law):
    scores = []
    threads = [threading.Thread(target=lambda: scores.append(slew.fly({"mine": pd_law}).scores)) for _ in range(4)]
    for act in [threading.Thread.start, threading.Thread.join]:
        for thread in threads:
            act(thread)
    assert scores == [slew.fly({"mine": pd_law}).scores] * 4
