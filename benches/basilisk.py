"""Flies tests/cases/basilisk-mrp-feedback.toml in Basilisk. Prints the seconds that stepping took, and the last state."""

import json
import sys
import time
import tomllib

from Basilisk.architecture import messaging
from Basilisk.fswAlgorithms import attTrackingError, inertial3D, mrpFeedback
from Basilisk.simulation import extForceTorque, simpleNav, spacecraft
from Basilisk.utilities import SimulationBaseClass, macros

with open(sys.argv[1], "rb") as file:
    case = tomllib.load(file)
inertia, gains = case["spacecraft"]["inertia"], case["controller"][0]

craft = spacecraft.Spacecraft()
craft.hub.mHub = 1000.0
craft.hub.IHubPntBc_B = inertia
craft.hub.sigma_BNInit = case["spacecraft"]["attitude"]["mrp"]
craft.hub.omega_BN_BInit = case["spacecraft"]["rate"]

navigation = simpleNav.SimpleNav()
navigation.scStateInMsg.subscribeTo(craft.scStateOutMsg)
target = inertial3D.inertial3D()
target.sigma_R0N = [0.0, 0.0, 0.0]
error = attTrackingError.attTrackingError()
error.attNavInMsg.subscribeTo(navigation.attOutMsg)
error.attRefInMsg.subscribeTo(target.attRefOutMsg)

told = messaging.VehicleConfigMsg().write(messaging.VehicleConfigMsgPayload(ISCPntB_B=sum(inertia, [])))
law = mrpFeedback.mrpFeedback()
law.K, law.P, law.Ki = gains["k1"], gains["k2"], -1.0
law.guidInMsg.subscribeTo(error.attGuidOutMsg)
law.vehConfigInMsg.subscribeTo(told)

actuator = extForceTorque.ExtForceTorque()
actuator.cmdTorqueInMsg.subscribeTo(law.cmdTorqueOutMsg)
craft.addDynamicEffector(actuator)

simulation = SimulationBaseClass.SimBaseClass()
simulation.CreateNewProcess("all").addTask(simulation.CreateNewTask("loop", macros.sec2nano(case["time"]["step"])))
for module in (craft, navigation, target, error, law, actuator):
    simulation.AddModelToTask("loop", module)
simulation.InitializeSimulation()
simulation.ConfigureStopTime(macros.sec2nano(case["time"]["duration"]))

started = time.perf_counter()
simulation.ExecuteSimulation()
seconds = time.perf_counter() - started

state = craft.scStateOutMsg.read()
print(json.dumps({"seconds": seconds, "mrp": list(state.sigma_BN), "rate": list(state.omega_BN_B)}))
