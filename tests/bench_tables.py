"""Test-bench tables of gearboxes whose figures are known."""

from itertools import pairwise

import numpy as np

from gearwise.core.files.text import Upload

NOMINAL, STIFFNESS = 50, 10


def table(headers, *columns):
    rows = (",".join(f"{figure:.12g}" for figure in row) for row in zip(*columns, strict=True))
    return Upload("bench.csv", "\n".join([headers, *rows, ""]).encode())


def sweep(ends=(0, 1, -1, 1, -1, 1), steps=400):
    """Torques in N·m, and whether each is rising (1) or falling (-1). Ends are shares."""
    legs = [
        np.linspace(a, b, round(abs(b - a) * steps / 2), endpoint=False) for a, b in pairwise(ends)
    ]
    shares = np.concatenate([*legs, ends[-1:]])
    return shares * NOMINAL, np.sign(np.r_[shares[1] - shares[0], np.diff(shares)])


#: The deflection in arcmin beside the elastic twist, and its backlash and its span at ±3 %.
SHAPES = {
    "parallelogram": (lambda s, way: -2 * way, 4, 4),
    "lens": (lambda s, way: -way * (1 - s**2), 2, 2 * (1 - 0.03**2)),
    "dead zone": (lambda s, way: 3 * np.sign(s), 6, 6),
    "play and friction": (lambda s, way: 2 * np.sign(s) - way * (1 - s**2) / 2, 5, 4.9991),
    "soft": (lambda s, way: np.tanh(s / 0.05) - way * (1 - s**2), 2, 1.9982 + 2 * np.tanh(0.6)),
}


def loop(shape, seed=0, noise=(0.05, 0.02), **how):
    """Torque and deflection; `noise` is in N·m and arcmin."""
    torque, way = sweep(**how)
    angle = torque / STIFFNESS + SHAPES[shape][0](torque / NOMINAL, way)
    random = np.random.default_rng(seed)
    return [x + random.normal(0, s, len(x)) for x, s in zip((torque, angle), noise, strict=True)]


def ripple(degrees):
    """An error in arcsec, from a runout and from teeth."""
    turn = np.radians(degrees)
    return 20 * np.sin(turn + 1) + 6 * np.sin(7 * turn) + 9 * np.sin(100.5 * turn + 2)


RIPPLE_SPAN = np.ptp(ripple(np.linspace(0, 360, 100_001)))


def turning(ideal, ratio=10, error=ripple, noise=3, seed=0, backlash=0):
    """Input and output in degrees, for an ideal output. Noise and backlash are in arcsec."""
    way = np.sign(np.r_[ideal[1] - ideal[0], np.diff(ideal)])
    off = (
        error(ideal) - way * backlash / 2 + np.random.default_rng(seed).normal(0, noise, len(ideal))
    )
    return ideal * ratio, ideal + off / 3600
