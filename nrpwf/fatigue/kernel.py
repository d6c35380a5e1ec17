"""The sleep model, compiled.

The two neuron groups react in seconds and everything else in hours. So, nearly all the time, the neurons rest
on a *branch* (awake or asleep) where their voltages follow from the sleep drive, and the slow variables take
long Runge-Kutta steps. Only around a switch are the neurons integrated, in steps of five seconds.

All compiled functions live in this file, because numba's cache notices changes to no other.
"""

import math
from collections.abc import Callable
from typing import TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from nrpwf.fatigue import equations as eq

Floats = NDArray[np.float64]
Slow = tuple[float, float, float, float]
_Function = TypeVar("_Function", bound=Callable[..., object])

# A person is one array: the time, the model's variables, their biology, and the rows of trace written.
TIME, WAKE_VOLTAGE, SLEEP_VOLTAGE, HOMEOSTAT, RECEPTORS, CLOCK_X, CLOCK_Y, OFFSET, FREQUENCY, TRACED = range(
    10
)
NO_TRACE: Floats = np.empty((0, 3))

_LONG_STEP = 1 / 3
_SWITCH_STEP = 1 / 60
_NEURON_STEPS = 12  # in one switch step
_NEAR_FOLD = 0.03  # mV of drive
_ON_BRANCH = 0.1  # mV


def _compiled(function: _Function) -> _Function:
    return cast(_Function, numba.njit(cache=True, nogil=True, fastmath={"contract", "arcp"})(function))


def _branches() -> tuple[Floats, Floats, float, float]:
    """The wake neurons' resting voltage at each drive, awake and asleep, and the drive at which each ends."""
    rate = np.vectorize(eq.firing_rate)
    sleep_voltage = np.linspace(-30, 20, 5001)
    wake_voltage = eq.WAKE_INPUT - eq.WAKE_INHIBITION * rate(sleep_voltage)
    drive = sleep_voltage + eq.SLEEP_INHIBITION * rate(wake_voltage)
    unstable = np.flatnonzero(np.diff(drive) < 0)
    awake, asleep = slice(unstable[0] + 1), slice(unstable[-1] + 1, None)
    return (
        np.interp(_VOLTAGES, drive[awake], wake_voltage[awake]),
        np.interp(_VOLTAGES, drive[asleep], wake_voltage[asleep]),
        float(drive[awake][-1]),
        float(drive[asleep][0]),
    )


# Interpolating these is several times as fast as calling exp, tanh and pow.
_LOWEST_VOLTAGE, _POINTS_PER_MV, _POINTS_PER_HOUR = -32.0, 64, 32
_VOLTAGES = _LOWEST_VOLTAGE + np.arange(48 * _POINTS_PER_MV) / _POINTS_PER_MV
_FIRING = np.array([eq.firing_rate(voltage) for voltage in _VOLTAGES])
_ACTIVATION = np.array([eq.receptor_activation(i / _POINTS_PER_HOUR) for i in range(26 * _POINTS_PER_HOUR)])
_AWAKE_VOLTAGE, _ASLEEP_VOLTAGE, _FALLS_ASLEEP_AT, _WAKES_AT = _branches()
_AWAKE_FIRING = np.interp(_AWAKE_VOLTAGE, _VOLTAGES, _FIRING)
_ASLEEP_FIRING = np.interp(_ASLEEP_VOLTAGE, _VOLTAGES, _FIRING)
_FORCED_FIRING = eq.firing_rate(eq.WAKE_INPUT)


def new_person(drive_offset: float, clock_period: float) -> Floats:
    """Someone asleep at midnight, in roughly the state that weeks of rest would lead to."""
    frequency_squared = (24 / (eq.PERIOD_CORRECTION * clock_period)) ** 2
    return np.array([0.0, -13.0, 3.0, 16.0, 0.2, -0.8, -0.7, drive_offset, frequency_squared, 0.0])


@_compiled
def _interpolate(values: Floats, position: float) -> float:
    position = min(max(position, 0.0), len(values) - 2.0)
    below = np.uint32(position)
    return float(values[below] + (position - below) * (values[below + 1] - values[below]))


@_compiled
def _at_voltage(values: Floats, voltage: float) -> float:
    return _interpolate(values, (voltage - _LOWEST_VOLTAGE) * _POINTS_PER_MV)


@_compiled
def _drive(slow: Slow, offset: float) -> float:
    return slow[0] - eq.CLOCK_GAIN * (1 + slow[3]) / 2 + offset


@_compiled
def _drive_slope(slopes: Slow) -> float:
    return slopes[0] - eq.CLOCK_GAIN * slopes[3] / 2


@_compiled
def _slopes(slow: Slow, firing: float, activation: float, frequency_squared: float) -> Slow:
    homeostat, receptors, x, y = slow
    activated = activation * (1 - receptors)
    light = eq.LIGHT_GAIN * activated * (1 - eq.LIGHT_MODULATION * x) * (1 - eq.LIGHT_MODULATION * y)
    damping = eq.CLOCK_STIFFNESS * (x - 4 * x * x * x / 3)
    return (
        (eq.HOMEOSTAT_GAIN * firing - homeostat) / eq.HOMEOSTAT_TIME,
        60 * (activated - eq.RECEPTOR_RECOVERY * receptors),
        math.pi / 12 * (damping - y * (frequency_squared + eq.LIGHT_ON_PERIOD * light)),
        math.pi / 12 * (x + light),
    )


@_compiled
def _moved(slow: Slow, slopes: Slow, hours: float) -> Slow:
    return (
        slow[0] + hours * slopes[0],
        slow[1] + hours * slopes[1],
        slow[2] + hours * slopes[2],
        slow[3] + hours * slopes[3],
    )


@_compiled
def _branch_slopes(slow: Slow, clock: float, awake: bool, forced: bool, biology: tuple[float, float]) -> Slow:
    drive = _drive(slow, biology[0])
    if not awake:
        return _slopes(slow, _at_voltage(_ASLEEP_FIRING, drive), 0.0, biology[1])
    firing = _FORCED_FIRING if forced else _at_voltage(_AWAKE_FIRING, drive)
    return _slopes(slow, firing, _interpolate(_ACTIVATION, clock * _POINTS_PER_HOUR), biology[1])


@_compiled
def _branch_step(
    slow: Slow,
    first: Slow,
    clock: float,
    step: float,
    awake: bool,
    forced: bool,
    biology: tuple[float, float],
) -> Slow:
    """Classic Runge-Kutta, given the slopes at the start."""
    second = _branch_slopes(_moved(slow, first, step / 2), clock + step / 2, awake, forced, biology)
    third = _branch_slopes(_moved(slow, second, step / 2), clock + step / 2, awake, forced, biology)
    fourth = _branch_slopes(_moved(slow, third, step), clock + step, awake, forced, biology)
    slow = _moved(_moved(slow, first, step / 6), second, step / 3)
    return _moved(_moved(slow, third, step / 3), fourth, step / 6)


@_compiled
def _resting_voltages(drive: float, awake: bool, forced: bool) -> tuple[float, float]:
    if forced:
        wake = eq.WAKE_INPUT
    else:
        wake = _at_voltage(_AWAKE_VOLTAGE, drive) if awake else _at_voltage(_ASLEEP_VOLTAGE, drive)
    return wake, drive - eq.SLEEP_INHIBITION * _at_voltage(_FIRING, wake)


@_compiled
def _switch_step(
    wake: float, sleep: float, drive: float, drive_slope: float, step: float, forced: bool
) -> tuple[float, float, float, float]:
    """Integrate the neurons. Returns their voltages, the mean firing rate and the share of time awake."""
    tick = step / _NEURON_STEPS
    pace = tick / eq.NEURON_TIME
    inhibition = 0.0 if forced else eq.WAKE_INHIBITION
    total_firing, ticks_awake = 0.0, 0
    for _ in range(_NEURON_STEPS):
        firing = _at_voltage(_FIRING, wake)
        wake += pace * (eq.WAKE_INPUT - wake - inhibition * _at_voltage(_FIRING, sleep))
        sleep += pace * (drive - sleep - eq.SLEEP_INHIBITION * firing)
        drive += tick * drive_slope
        total_firing += firing
        ticks_awake += forced or firing > eq.AWAKE_ABOVE_RATE
    return wake, sleep, total_firing / _NEURON_STEPS, ticks_awake / _NEURON_STEPS


@_compiled
def advance(person: Floats, until: float, forced: bool, trace: Floats) -> float:
    """Move a person on to a time, and return the highest sleep drive on the way.

    Each step adds (time, drive, awake) to the trace, while it has room.
    """
    now, wake, sleep = person[TIME], person[WAKE_VOLTAGE], person[SLEEP_VOLTAGE]
    slow = (person[HOMEOSTAT], person[RECEPTORS], person[CLOCK_X], person[CLOCK_Y])
    biology = (person[OFFSET], person[FREQUENCY])
    traced = int(person[TRACED])
    peak = drive = _drive(slow, biology[0])
    awake, settled = True, False
    while until - now > 1e-9:
        clock = now - 24 * math.floor(now / 24)
        if not settled:
            awake = forced or _at_voltage(_FIRING, wake) > eq.AWAKE_ABOVE_RATE
            rest = _resting_voltages(drive, awake, forced)
            settled = abs(wake - rest[0]) + abs(sleep - rest[1]) < _ON_BRANCH
        elif not forced and (_FALLS_ASLEEP_AT - drive if awake else drive - _WAKES_AT) < _NEAR_FOLD:
            wake, sleep = _resting_voltages(drive, awake, forced)
        to_fold = math.inf if forced else _FALLS_ASLEEP_AT - drive if awake else drive - _WAKES_AT
        settled = settled and to_fold >= _NEAR_FOLD
        slopes = _branch_slopes(slow, clock, awake, forced, biology)
        if settled:
            approach = _drive_slope(slopes) if awake else -_drive_slope(slopes)
            # A branch bends sharply at its end, so steps shorten on the way there.
            step = min(_LONG_STEP, until - now, 0.7 * to_fold / max(approach, 0.1))
            slow = _branch_step(slow, slopes, clock, step, awake, forced, biology)
        else:
            step = min(_SWITCH_STEP, until - now)
            wake, sleep, firing, share_awake = _switch_step(
                wake, sleep, drive, _drive_slope(slopes), step, forced
            )
            activation = share_awake * _interpolate(_ACTIVATION, (clock + step / 2) * _POINTS_PER_HOUR)
            halfway = _moved(slow, slopes, step / 2)
            slow = _moved(slow, _slopes(halfway, firing, activation, biology[1]), step)
        now += step
        drive = _drive(slow, biology[0])
        peak = max(peak, drive)
        if traced < len(trace):
            trace[traced, 0], trace[traced, 1], trace[traced, 2] = now, drive, awake
            traced += 1
    if settled:
        wake, sleep = _resting_voltages(drive, awake, forced)
    person[TIME], person[WAKE_VOLTAGE], person[SLEEP_VOLTAGE], person[TRACED] = now, wake, sleep, traced
    person[HOMEOSTAT], person[RECEPTORS], person[CLOCK_X], person[CLOCK_Y] = slow
    return peak


@_compiled
def peaks_between(person: Floats, times: Floats, forced: NDArray[np.bool_], trace: Floats) -> Floats:
    """Advance to each time in turn, forced awake or not on the way, and give each stretch's highest drive."""
    peaks = np.empty(len(times))
    for stretch in range(len(times)):
        peaks[stretch] = advance(person, times[stretch], forced[stretch], trace)
    return peaks


@_compiled
def live_through_day(
    people: Floats, busy_until: Floats, leaves: Floats, returns: Floats, until: float
) -> Floats:
    """Take each person to the time `until`, through one duty each, and give those duties' scores.

    A duty runs from `leaves` to `returns`; NaN is a day off. `busy_until` is the end of earlier duties. With
    `until` at minus infinity the people are only scored.
    """
    scores = np.full(len(people), np.nan)
    no_trace = np.empty((0, 3))
    for row in range(len(people)):
        person, busy = people[row], busy_until[row]
        if not math.isnan(leaves[row]):
            advance(person, min(busy, leaves[row]), True, no_trace)
            advance(person, leaves[row], False, no_trace)
            so_far = advance(person, min(returns[row], until), True, no_trace)
            # A night runs past the end of the day, where the next day's patterns part ways.
            scores[row] = max(so_far, advance(person.copy(), returns[row], True, no_trace))
            busy = max(busy, returns[row])
        advance(person, min(busy, until), True, no_trace)
        advance(person, until, False, no_trace)
    return scores
