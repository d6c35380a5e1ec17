"""The constants of the sleep model. docs/sleep-model.md gives the equations and where each number comes from.

A reconstruction of Phillips, Chen and Robinson (2010), with the body clock of Forger, Jewett and Kronauer
(1999). Times are in hours, voltages in mV, firing rates in 1/s.

numba bakes these values into its cached kernel: delete ``__pycache__`` after changing one.
"""

import math

# The sleep/wake switch
MAX_FIRING_RATE = 100.0
FIRING_THRESHOLD = 10.0
FIRING_SPREAD = 3.0
WAKE_INPUT = 1.3
WAKE_INHIBITION = 1.8
SLEEP_INHIBITION = 2.1
NEURON_TIME = 10 / 3600
AWAKE_ABOVE_RATE = 1.0

# The sleep drive
HOMEOSTAT_TIME = 45.0
HOMEOSTAT_GAIN = 4.4
CLOCK_GAIN = 5.8

# The body clock
CLOCK_STIFFNESS = 0.23
PERIOD_CORRECTION = 0.99669
LIGHT_ON_PERIOD = 0.55
LIGHT_GAIN = 19.9
LIGHT_MODULATION = 0.4
RECEPTOR_RECOVERY = 0.013  # per minute

DAWN = 8.0
DUSK = 19.25  # The one fitted constant: three nights then score the paper's 5.90 mV.


def firing_rate(voltage: float) -> float:
    return MAX_FIRING_RATE / (1 + math.exp(-(voltage - FIRING_THRESHOLD) / FIRING_SPREAD))


def receptor_activation(hour: float) -> float:
    """The rate, per minute, at which light uses up the photoreceptors of someone awake."""
    clock = hour % 24
    lux = 40 + 230 * (math.tanh(0.6 * (clock - DAWN)) - math.tanh(0.6 * (clock - DUSK)))
    return 0.16 * math.pow(lux / 9500, 0.6)
