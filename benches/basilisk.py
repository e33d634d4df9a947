"""Flies one of tests/cases/basilisk-*.toml in Basilisk.

Prints the seconds that stepping took, and the last state. With --states, prints the case's .json file.
"""

import argparse
import json
import math
import time
from pathlib import Path
from typing import Any

# Basilisk ships no types.
# mypy: disable-error-code="import-untyped, import-not-found"
import Basilisk
import tomllib
from Basilisk.architecture import messaging
from Basilisk.fswAlgorithms import (
    attTrackingError,
    inertial3D,
    mrpFeedback,
    rwMotorTorque,
)
from Basilisk.simulation import (
    GravityGradientEffector,
    extForceTorque,
    gravityEffector,
    reactionWheelStateEffector,
    simpleNav,
    spacecraft,
)
from Basilisk.utilities import SimulationBaseClass, macros, simIncludeRW

Table = dict[str, Any]

EARTH_GM = 3.986004418e14
STATES = 5


def gravity_gradient(craft: Any, orbit_rate: float) -> list[Any]:
    """Puts the craft on +x, in a circular orbit of the equator."""
    earth = gravityEffector.GravBodyData()
    earth.planetName, earth.mu, earth.isCentralBody = "earth", EARTH_GM, True
    craft.gravField.gravBodies = spacecraft.GravBodyVector([earth])
    radius = (EARTH_GM / orbit_rate**2) ** (1 / 3)
    craft.hub.r_CN_NInit = [radius, 0.0, 0.0]
    craft.hub.v_CN_NInit = [0.0, radius * orbit_rate, 0.0]

    gradient = GravityGradientEffector.GravityGradientEffector()
    gradient.addPlanetName(earth.planetName)
    craft.addDynamicEffector(gradient)
    return [gradient]


def mrp_feedback(inertia: list[list[float]], gains: Table) -> Any:
    entries = [entry for row in inertia for entry in row]
    told = messaging.VehicleConfigMsgPayload(ISCPntB_B=entries)
    law = mrpFeedback.mrpFeedback()
    law.K, law.P, law.Ki = gains["k1"], gains["k2"], -1.0
    law.vehConfigInMsg.subscribeTo(messaging.VehicleConfigMsg().write(told))
    return law


def closed_loop(craft: Any, law: Any) -> list[Any]:
    navigation = simpleNav.SimpleNav()
    navigation.scStateInMsg.subscribeTo(craft.scStateOutMsg)
    target = inertial3D.inertial3D()
    target.sigma_R0N = [0.0, 0.0, 0.0]
    error = attTrackingError.attTrackingError()
    error.attNavInMsg.subscribeTo(navigation.attOutMsg)
    error.attRefInMsg.subscribeTo(target.attRefOutMsg)
    law.guidInMsg.subscribeTo(error.attGuidOutMsg)
    return [navigation, target, error, law]


def ideal_torque(craft: Any, law: Any) -> list[Any]:
    actuator = extForceTorque.ExtForceTorque()
    actuator.cmdTorqueInMsg.subscribeTo(law.cmdTorqueOutMsg)
    craft.addDynamicEffector(actuator)
    return [actuator]


def wheels(craft: Any, law: Any, actuator: Table) -> list[Any]:
    """Balanced, with no limits. The law is not told of their momentum."""
    factory = simIncludeRW.rwFactory()
    for axis, speed in zip(actuator["axes"], actuator["speeds"], strict=True):
        factory.create(
            "custom",
            [part / math.hypot(*axis) for part in axis],
            Omega=speed / macros.RPM,
            Js=actuator["wheel_inertia"],
            useMaxTorque=False,
        )
    cluster = reactionWheelStateEffector.ReactionWheelStateEffector()
    factory.addToSpacecraft("wheels", cluster, craft)
    sharing = rwMotorTorque.rwMotorTorque()
    sharing.controlAxes_B = [1, 0, 0, 0, 1, 0, 0, 0, 1]
    sharing.rwParamsInMsg.subscribeTo(factory.getConfigMessage())
    sharing.vehControlInMsg.subscribeTo(law.cmdTorqueOutMsg)
    cluster.rwMotorCmdInMsg.subscribeTo(sharing.rwMotorTorqueOutMsg)
    return [sharing, cluster]


class Flight:
    def __init__(self, case: Table, law: Any = None) -> None:
        """`law` is a module to fly in place of Basilisk's own."""
        body, controller = case["spacecraft"], case["controller"][0]
        self.craft = spacecraft.Spacecraft()
        self.craft.hub.mHub = 1000.0
        self.craft.hub.IHubPntBc_B = body["inertia"]
        self.craft.hub.sigma_BNInit = body["attitude"]["mrp"]
        self.craft.hub.omega_BN_BInit = body["rate"]

        modules = [self.craft]
        if {"kind": "gravity-gradient"} in case.get("disturbance", []):
            modules += gravity_gradient(self.craft, case["orbit"]["rate"])
        if controller["law"] == "pd":
            law = law or mrp_feedback(body["inertia"], controller)
            modules += closed_loop(self.craft, law)
            if "actuator" in case:
                modules += wheels(self.craft, law, case["actuator"])
            else:
                modules += ideal_torque(self.craft, law)

        self.simulation = SimulationBaseClass.SimBaseClass()
        step = macros.sec2nano(case["time"]["step"])
        task = self.simulation.CreateNewTask("loop", step)
        self.simulation.CreateNewProcess("all").addTask(task)
        for module in modules:
            self.simulation.AddModelToTask("loop", module)
        self.simulation.InitializeSimulation()

    def until(self, end: float) -> Table:
        self.simulation.ConfigureStopTime(macros.sec2nano(end))
        started = time.perf_counter()
        self.simulation.ExecuteSimulation()
        seconds = time.perf_counter() - started
        state = self.craft.scStateOutMsg.read()
        mrp, rate = list(state.sigma_BN), list(state.omega_BN_B)
        return {"seconds": seconds, "mrp": mrp, "rate": rate}


def stored_state(flight: Flight, at: float) -> str:
    """The quaternion has its scalar last. Numbers have 12 digits."""
    state = flight.until(at)
    square = sum(part**2 for part in state["mrp"])
    q = [2 * part / (1 + square) for part in state["mrp"]]
    q.append((1 - square) / (1 + square))
    q, w = ([float(f"{x:.12g}") for x in parts] for parts in (q, state["rate"]))
    return json.dumps({"t": at, "q": q, "w": w})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("case", type=Path)
    parser.add_argument("--states", action="store_true")
    arguments = parser.parse_args()
    case = tomllib.loads(arguments.case.read_text())
    flight, duration = Flight(case), case["time"]["duration"]
    if not arguments.states:
        print(json.dumps(flight.until(duration)))
        return
    source, law = f"Basilisk {Basilisk.__version__}", case["controller"][0]["law"]
    rows = [stored_state(flight, duration * (k + 1) / STATES) for k in range(STATES)]
    print(f'{{"source": "{source}", "controllers": {{"{law}": [')
    print(", \n".join(rows) + "]}}")


if __name__ == "__main__":
    main()
