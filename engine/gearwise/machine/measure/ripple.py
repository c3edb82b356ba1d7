"""The error of a run without the encoders' noise.

Smoothing would flatten the ripple of the teeth along with the noise. So the error is rebuilt from
what stands out of the noise instead: first its tones, and then any local marks.
"""

from __future__ import annotations

import math

import numpy as np

from gearwise.machine.measure.bench import Figures
from gearwise.machine.measure.signals import moving_mean

#: With fewer readings than this, error cannot be told from noise.
FEWEST_READINGS = 100
_MOST_TONES = 40
#: Pure noise passes for a tone, or for a mark, in about one run of e to these powers.
_TONE_ODDS, _MARK_ODDS = 6, 7
_MARK_ROUNDS = 3
_PADDING = 4


def without_noise(angle: Figures, error: Figures) -> tuple[Figures, float]:
    """The error at each angle, and the standard deviation of the noise that was taken off it."""
    count = len(error)
    if count < FEWEST_READINGS:
        return error, 0.0
    x = (angle - angle.min()) / np.ptp(angle)
    cells = np.round(x * 2 * (count - 1)).astype(np.intp)
    # A slowly changing amplitude takes up what the spectrum's grid misses of the frequency.
    envelope = np.stack([np.ones(count), x - 0.5, (x - 0.5) ** 2], axis=1)
    rest = error - error.mean()
    for tones in range(_MOST_TONES + 1):
        spectrum = np.fft.rfft(np.bincount(cells, rest), 2 * _PADDING * count)
        power = np.abs(spectrum[: _PADDING * count // 2 + 1]) ** 2 / count
        variance, peak = float(np.median(power)) / math.log(2), int(power.argmax())
        is_tone = power[peak] > variance * (math.log(count) + _TONE_ODDS)
        if tones == _MOST_TONES or not is_tone or power[peak] < 1e-18 * np.var(error):
            break
        phase = (math.tau * peak * (count - 1) / (_PADDING * count) * x)[:, None]
        basis = np.hstack([envelope * np.cos(phase), envelope * np.sin(phase), envelope[:, :1]])
        rest = rest - basis @ np.linalg.lstsq(basis, rest, rcond=1e-6)[0]
    noise = math.sqrt(variance)
    for _ in range(_MARK_ROUNDS):  # a mean flattens a mark, and the next round mends that
        rest = rest - _marks(rest, noise)
    return error - rest, noise


def _marks(rest: Figures, noise: float) -> Figures:
    """At each reading, the mean around it that stands out most, if noise does not explain it."""
    rows, marks = np.arange(len(rest)), np.zeros(len(rest))
    clearest = np.full(len(rest), noise * math.sqrt(2 * (math.log(len(rest)) + _MARK_ODDS)))
    half = 0
    while half < len(rest) // 16:
        mean = moving_mean(rest, half)
        clarity = np.abs(mean) * np.sqrt(2 * np.minimum(half, np.minimum(rows, rows[::-1])) + 1)
        marks = np.where(clarity > clearest, mean, marks)
        clearest, half = np.maximum(clarity, clearest), 2 * half + 1
    return marks
