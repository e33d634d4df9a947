"""Slewlab from Python, against its own command and against Basilisk. It needs the wheel, and `pip install bsk`."""

import argparse
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

# Basilisk ships no types.
# mypy: disable-error-code="import-untyped, import-not-found"
import basilisk
import numpy
import tomllib
from Basilisk.architecture import messaging, sysModel
from numpy.typing import NDArray

import slewlab

CASE = Path(__file__).parents[1] / "tests/cases/basilisk-mrp-feedback.toml"
# The timings are interleaved, since a shared machine's speed drifts.
ROUNDS = 11
STEP = 0.1
# Long enough that starting the command does not count.
LONG_STEPS = 2_000_000
LAW_STEPS = 2000


def law(m: slewlab.Measurement) -> NDArray[numpy.float64]:
    return -3.5 * m.mrp - 30 * m.rate_error


class SameLaw(sysModel.SysModel):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.guidInMsg = messaging.AttGuidMsgReader()
        self.cmdTorqueOutMsg = messaging.CmdTorqueBodyMsg()
        self.payload = messaging.CmdTorqueBodyMsgPayload()

    def UpdateState(self, nanoseconds: int) -> None:
        error = self.guidInMsg()
        torque = -3.5 * numpy.array(error.sigma_BR) - 30 * numpy.array(error.omega_BR_B)
        self.payload.torqueRequestBody = torque.tolist()
        self.cmdTorqueOutMsg.write(self.payload, nanoseconds, self.moduleID)


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def stepped(scene: slewlab.Scene) -> None:
    loop = scene.loop("mine")
    m = loop.reset()
    while not loop.done:
        m = loop.step(law(m))


def one_round(program: str, folder: str) -> dict[str, float]:
    """Times each alternative once, in seconds per step."""
    case = slewlab.Scene.open(CASE)
    # A constant torque keeps the errors from decaying to subnormal numbers, which slow the processor.
    long = {"time.duration": STEP * LONG_STEPS, "disturbance.constant.torque": [0.01, 0.01, 0.01]}
    every_row = case.with_changes(long)
    few_rows = every_row.with_changes({"time.output_period": 1000})
    every_row.save(f"{folder}/long.toml")
    command = [program, "run", f"{folder}/long.toml"]
    own = case.with_changes({"controller": [{"name": "mine", "law": "external"}]})

    basilisk_result = basilisk.Simulation(tomllib.loads(CASE.read_text()), SameLaw()).until(STEP * LAW_STEPS)
    last = own.fly({"mine": law})["mine"].vector("q")[-1]
    if not numpy.allclose(last[:3] / (1 + last[3]), basilisk_result["mrp"], rtol=0, atol=1e-9):
        raise SystemExit("the two end in different states")
    return {
        "Basilisk, a Python module": basilisk_result["seconds"] / LAW_STEPS,
        "a Python law": statistics.median(seconds(lambda: own.fly({"mine": law})) for _ in range(9)) / LAW_STEPS,
        "reset and step": statistics.median(seconds(lambda: stepped(own)) for _ in range(9)) / LAW_STEPS,
        "the command": seconds(lambda: subprocess.run(command, check=True, capture_output=True)) / LONG_STEPS,
        "from Python": seconds(few_rows.fly) / LONG_STEPS,
        "the command, writing every row": seconds(lambda: subprocess.check_output([*command, "--out", folder]))
        / LONG_STEPS,
        "from Python, keeping every row": seconds(every_row.fly) / LONG_STEPS,
    }


def spread(values: list[float]) -> str:
    return f"{statistics.median(values):.4g} ({min(values):.4g} to {max(values):.4g})"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", nargs="?", default="slewlab", help="the command to compare with")
    program = parser.parse_args().program
    with tempfile.TemporaryDirectory() as folder:
        rounds = [one_round(program, folder) for _ in range(ROUNDS)]
    for name in rounds[0]:
        print(f"{name}: {spread([1e9 * each[name] for each in rounds])} ns a step")
    for slow, fast in [
        ("Basilisk, a Python module", "a Python law"),
        ("Basilisk, a Python module", "reset and step"),
        ("from Python", "the command"),
        ("from Python, keeping every row", "the command"),
        ("from Python, keeping every row", "the command, writing every row"),
    ]:
        best = min(each[slow] for each in rounds) / min(each[fast] for each in rounds)
        print(f"{slow} ÷ {fast}: {spread([each[slow] / each[fast] for each in rounds])}; best against best, {best:.3g}")


if __name__ == "__main__":
    main()
