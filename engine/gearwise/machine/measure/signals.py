"""Noisy readings: their noise, their turning points, and local values that noise does not sway."""

from __future__ import annotations

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from gearwise.machine.measure.bench import Figures

#: A wider window is trusted while its estimate is this many deviations from the narrower ones.
_AGREEMENT = 2.5
#: The RMS of the smallest nine tenths of a normal sample, over that of the whole.
_TRIMMED_RMS = 0.789
_GROWTH = 1.5
#: An estimate is not used if its uncertainty is above both: so many times a reading's, and this
#: share of the readings' range.
_LEVER, _WILD = 2, 0.01
#: A reading is stray if it is this many usual steps from the median of the readings around it.
_STRAY_STEPS, _AROUND = 6, 5


def noise_of(readings: Figures) -> float:
    """The standard deviation of the noise on a signal that is smooth but for a few jumps."""
    steps = np.sort(np.abs(np.diff(readings, 3)))
    steps = steps[: int(0.9 * len(steps))]
    return math.sqrt(np.mean(steps**2) / 20) / _TRIMMED_RMS if len(steps) else 0.0


def strays(readings: Figures, least: float) -> NDArray[np.bool_]:
    """Where one or two readings leave their neighbours by more than `least`. A jump is none."""
    if len(readings) < _AROUND:
        return np.zeros(len(readings), dtype=bool)
    windows = sliding_window_view(np.pad(readings, _AROUND // 2, mode="reflect"), _AROUND)
    usual = float(np.median(np.abs(np.diff(readings))))
    off = np.abs(readings - np.median(windows, axis=1))
    return np.asarray(off > max(_STRAY_STEPS * usual, least))


def slope_of(x: Figures, y: Figures) -> float:
    """By least squares, without the readings that stray from their neighbours. A bend counts."""
    order, half = np.argsort(x), len(x) // 2
    run, rise = (own[order[-half:]] - own[order[:half]] for own in (x, y))
    rough = float(np.median(rise[run > 0] / run[run > 0]))
    kept = ~strays(y - rough * x, _WILD * abs(rough) * float(np.ptp(x)))
    return float(np.polyfit(x[kept], y[kept], 1)[0]) if np.ptp(x[kept]) else rough


def turning_points(readings: Figures, swing: float) -> list[int]:
    """The first row, each extreme that is followed by a retreat of `swing`, and the last row."""
    turns, low, high, rising = [0], 0, 0, None
    figures = readings.tolist()
    for row, figure in enumerate(figures):
        low = row if figure < figures[low] else low
        high = row if figure > figures[high] else high
        if rising is not True and figure > figures[low] + swing:
            turns += [low] if rising is not None else []
            rising, high = True, row
        elif rising is not False and figure < figures[high] - swing:
            turns += [high] if rising is not None else []
            rising, low = False, row
    return [*turns, len(figures) - 1]


def moving_mean(readings: Figures, half: int) -> Figures:
    """Over `half` rows each way, and over fewer near the ends."""
    rows, sums = np.arange(len(readings)), np.r_[0, np.cumsum(readings)]
    reach = np.minimum(half, np.minimum(rows, rows[::-1]))
    return np.asarray((sums[rows + reach + 1] - sums[rows - reach]) / (2 * reach + 1))


def steadied(readings: Figures, noise: float, widest: int) -> tuple[Figures, Figures]:
    """Each reading as the mean of as many neighbours as agree with it, and the noise that is left.

    Along a ramp that is many, and at a step or a corner few.
    """
    best, left = readings.copy(), np.full(len(readings), noise)
    low, high = readings - _AGREEMENT * noise, readings + _AGREEMENT * noise
    half = 1
    while half <= widest:
        mean, error = moving_mean(readings, half), noise / math.sqrt(2 * half + 1)
        low = np.maximum(low, mean - _AGREEMENT * error)
        high = np.minimum(high, mean + _AGREEMENT * error)
        best[low < high], left[low < high] = mean[low < high], error
        half *= 2
    return best, left


def local_value(x: Figures, y: Figures, at: float, noise: float, reach: float) -> float:
    """y at `at`, on the line through the nearest readings; NaN if they give no line.

    The window widens, up to `reach`, for as long as that does not bend the answer by more than the
    noise explains. So clean data are interpolated, and noisy data are averaged.
    """
    order = np.argsort(np.abs(x - at), kind="stable")
    dx, y = x[order] - at, y[order]
    count = np.arange(1, len(dx) + 1)
    sx, sy, sxx, sxy = (np.cumsum(term) for term in (dx, y, dx * dx, dx * y))
    spread = count * sxx - sx * sx
    (usable,) = np.nonzero(spread > 1e-9 * count * sxx)
    if not len(usable):
        return float(y[0]) if len(dx) and dx[0] == 0 else math.nan
    ends = [int(usable[0])]
    while (end := math.ceil(ends[-1] * _GROWTH)) < len(dx) and abs(dx[end]) <= reach:
        ends.append(end)
    values = (sxx * sy - sx * sxy)[ends] / spread[ends]
    errors = _AGREEMENT * noise * np.sqrt(sxx[ends] / spread[ends])
    # The first few readings may lie so close together that their line points anywhere.
    steady = errors <= max(_LEVER * _AGREEMENT * noise, _WILD * float(np.ptp(y)), errors.min())
    values, errors = values[steady], errors[steady]
    agreeing = np.maximum.accumulate(values - errors) <= np.minimum.accumulate(values + errors)
    # The last window that agrees is already bent by as much as the test lets through.
    return float(values[-1 if agreeing.all() else max(int(agreeing.sum()) - 3, 0)])


def binned(x: Figures, y: Figures, bins: int) -> tuple[Figures, Figures]:
    """The means of x and of y in each of some equal stretches of x that holds readings."""
    index: NDArray[np.intp] = ((x - x.min()) / (np.ptp(x) or 1) * (bins - 1e-6)).astype(np.intp)
    counts = np.bincount(index)
    xs, ys = (np.bincount(index, figures)[counts > 0] / counts[counts > 0] for figures in (x, y))
    return xs, ys
