"""Time and memory of loading a long recording, beside NumPy's bare parsing of the same file.

Usage: python tests/benchmarks/recording.py [ROWS ...]
Each measurement is the best of three, in a process of its own. Needs a Unix.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from gearwise.machine.jobs import load_job

CHUNK = 100_000


def write(path, rows):
    """A noisy move every two seconds, sampled at 1 kHz."""
    random = np.random.default_rng(0)
    corners = (500, 700, 1100, 1300)
    with path.open("w") as file:
        file.write("time [s],speed [rpm],torque [Nm]\n")
        for first in range(0, rows, CHUNK):
            ms = np.arange(first, min(first + CHUNK, rows))
            speed = np.interp(ms % 2000, corners, (0, 300, 300, 0))
            torque = np.array([0, 40, 10, -30, 0])[np.digitize(ms % 2000, corners)]
            noise = random.normal(size=(2, len(ms)))
            block = np.column_stack([ms / 1000, speed + 1.5 * noise[0], torque + 0.3 * noise[1]])
            np.savetxt(file, block, fmt="%.4f", delimiter=",")


def measure(reader, path):
    start = time.perf_counter()
    if reader == "numpy":
        count = len(np.loadtxt(path, delimiter=",", skiprows=1))
    else:
        count = load_job({"cycle": {"trace": {"file": path}}}).cycle.moves
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, count)


def best(reader, path):
    command = [sys.executable, __file__, "--measure", reader, str(path)]
    return min(tuple(map(float, subprocess.check_output(command).split())) for _ in range(3))


def main(sizes):
    print("      rows  load s  peak MB  numpy.loadtxt s  ratio  moves found / written")
    with tempfile.TemporaryDirectory() as folder:
        for rows in sizes:
            path = Path(folder, "log.csv")
            write(path, rows)
            (seconds, peak, moves), (bare, _, _) = best("gearwise", path), best("numpy", path)
            print(
                f"{rows:10,} {seconds:7.2f} {peak:8.0f} {bare:16.2f} {seconds / bare:6.1f}"
                f"  {moves:.0f} / {rows // 2000}"
            )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        measure(*sys.argv[2:])
    else:
        main([int(rows) for rows in sys.argv[1:]] or [100_000, 1_000_000, 10_000_000])
