"""The same equations handed whole to SciPy. Slow and plain: the standard that the kernel is held to."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy.integrate import solve_ivp

from nrpwf.fatigue import equations as eq
from nrpwf.fatigue.kernel import Floats
from nrpwf.fatigue.profiles import Biology

_DAYS_TO_SETTLE = 120


def reference_scores(absences: Sequence[tuple[float, float]], biology: Biology) -> list[float]:
    """Score times away from home, in hours from a rested midnight. They must be in order and apart."""
    state, now, scores = rested_state(biology), 0.0, []
    for leaves, returns in absences:
        state = _integrate(state, now, leaves, biology, forced=False)[:, -1]
        away = _integrate(state, leaves, returns, biology, forced=True)
        scores.append(float(np.max(_drive(away[2], away[5], biology))))
        state, now = away[:, -1], returns
    return scores


@cache
def rested_state(biology: Biology) -> Floats:
    """Vm, Vv, H, n, x and y at midnight, after months without work."""
    asleep = np.array([-13.0, 3.0, 16.0, 0.2, -0.8, -0.7])
    return _integrate(asleep, 0, 24 * _DAYS_TO_SETTLE, biology, forced=False)[:, -1]


def _integrate(state: Floats, start: float, end: float, biology: Biology, *, forced: bool) -> Floats:
    solution = solve_ivp(_slopes, (start, end), state, "LSODA", args=(biology, forced), rtol=1e-8, atol=1e-10)
    return np.asarray(solution.y)


def _drive(homeostat: Floats, y: Floats, biology: Biology) -> Floats:
    return homeostat - eq.CLOCK_GAIN * (1 + y) / 2 + biology.drive_offset


def _slopes(hour: float, state: Floats, biology: Biology, forced: bool) -> list[Floats]:
    wake, sleep, homeostat, receptors, x, y = state
    firing = eq.firing_rate(wake)
    inhibition = 0 if forced else eq.WAKE_INHIBITION * eq.firing_rate(sleep)
    activation = eq.receptor_activation(hour) if forced or firing > eq.AWAKE_ABOVE_RATE else 0
    modulation = (1 - eq.LIGHT_MODULATION * x) * (1 - eq.LIGHT_MODULATION * y)
    light = eq.LIGHT_GAIN * activation * (1 - receptors) * modulation
    frequency_squared = (24 / (eq.PERIOD_CORRECTION * biology.clock_period)) ** 2
    damping = eq.CLOCK_STIFFNESS * (x - 4 * x**3 / 3)
    return [
        (-wake + eq.WAKE_INPUT - inhibition) / eq.NEURON_TIME,
        (-sleep + _drive(homeostat, y, biology) - eq.SLEEP_INHIBITION * firing) / eq.NEURON_TIME,
        (-homeostat + eq.HOMEOSTAT_GAIN * firing) / eq.HOMEOSTAT_TIME,
        60 * (activation * (1 - receptors) - eq.RECEPTOR_RECOVERY * receptors),
        math.pi / 12 * (damping - y * (frequency_squared + eq.LIGHT_ON_PERIOD * light)),
        math.pi / 12 * (x + light),
    ]
