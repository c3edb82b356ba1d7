"""A job's recording, made into its motion."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gearwise.core.errors import Fault, Faults, input_error
from gearwise.core.files.document import Document
from gearwise.core.jobs.cycle import FORCES, Cycle
from gearwise.core.jobs.fields import is_sound
from gearwise.core.jobs.motion import Motion, add_typed_forces
from gearwise.core.units import format_quantity, parse_unit
from gearwise.machine.recordings import clocks, output, standstill
from gearwise.machine.recordings.channels import TRACE, Channel, read_channels
from gearwise.machine.recordings.slopes import slope
from gearwise.machine.recordings.standstill import Moves

# Noise in the acceleration may reach this share of its peak.
_ACCELERATION_NOISE = 0.1
# A threshold above this share of the top speed may well hide slow moves.
_DOUBTFUL_THRESHOLD = 0.08
# Long stretches below this share of the top speed may be pauses with an offset.
_CRAWL = 0.03
# This share of a pause, at each end, does not count for the torque at rest.
_BLURRED = 0.05


class _Samples(NamedTuple):
    """A recording at the gearbox output, on one clock."""

    columns: dict[str, Any]
    moves: Moves
    threshold: float
    notes: list[str]


def from_recording(
    fields: Mapping[str, Any],
    document: Document,
    attachments: Mapping[str, bytes],
    faults: Faults,
    warnings: Faults,
) -> Motion | None:
    """The motion, or None if the job has faults. Those of the recording join `faults`."""
    if not is_sound(TRACE, document, faults):
        return None
    trace = fields["cycle"]["trace"]
    faults.extend(output.misfits(trace, document))
    with document.at(TRACE, faults), np.errstate(all="ignore"):
        channels = read_channels(trace, document, attachments)
        output.check_place(channels, trace)
        if is_sound((*TRACE, "window"), document, faults):
            channels = clocks.sound_channels(channels, trace, warnings)
        if faults:
            return None
        samples = _samples(channels, fields)
        del channels  # A long recording is held once, not once for each stage.
        cycle = _cycle(samples)
        if not cycle.is_possible:
            raise input_error("The recording gives figures beyond any machine.", "Check its units.")
        warnings.extend(_doubts(cycle, samples.threshold, document))
        return Motion(cycle, notes=tuple(samples.notes))
    return None


def _samples(channels: Mapping[str, Channel], fields: Mapping[str, Any]) -> _Samples:
    trace, clock = fields["cycle"]["trace"], clocks.common_clock(channels)
    read = ", ".join(f"{name} from {c.column.header.label}" for name, c in channels.items())
    notes = [f"The recording is used from {clocks.span(clock[0], clock[-1])}, with {read}."]

    name = "speed" if "speed" in channels else "position"
    time = channels[name].time
    speed, white = output.output_speed(name, channels[name], fields, notes)
    offset = standstill.offset_at_rest(speed, trace.get("standstill"))
    at_rest = standstill.noise_at_rest(speed - offset)
    threshold = trace.get("standstill", standstill.threshold_for(speed, at_rest, white))
    rate = slope(time, speed, max(white, at_rest), _ACCELERATION_NOISE, trace.get("smoothing"))
    notes.append(
        f"A move is where the output speed exceeds {_rpm(threshold)} (standstill), "
        f"until it is back at {_rpm(threshold * standstill.HYSTERESIS)}."
    )
    notes.append(f"The acceleration is the speed's slope {output.over(rate.span)} (smoothing).")

    speed, acceleration = (clocks.on_clock(clock, time, values) for values in (speed, rate.values))
    moves = standstill.find_moves(speed - offset, threshold)
    acceleration, turning = acceleration * moves.moving, speed * moves.moving
    if abs(offset) > threshold * standstill.HYSTERESIS:
        notes.append(f"The speed reads {_rpm(offset)} at standstill; moves count from there.")
    if standstill.dilutes(speed, moves.moving):
        speed = turning
        notes.append("The speed's noise in the pauses is set to zero: it would dilute the means.")
    loads: dict[str, Any] = {
        name: clocks.on_clock(clock, channels[name].time, channels[name].values)
        for name in ("torque", *FORCES)
        if name in channels
    }
    loads["torque"] = output.output_torque(loads["torque"], turning, acceleration, trace, notes)
    notes += add_typed_forces(loads, fields)
    columns = {"time": clock, "speed": speed, "acceleration": acceleration, **loads}
    return _Samples(columns, moves, threshold, notes)


def _cycle(samples: _Samples) -> Cycle:
    """A segment for each sample, which lasts half of the steps on either side: the trapezoid rule.

    A step is part of a move if either of its ends is, so a sample at a move's edge makes two.
    """
    columns, moves = samples.columns, samples.moves
    ahead = moves.moving | np.roll(moves.moving, -1)
    behind = np.roll(ahead, 1)
    edges = np.flatnonzero(ahead != behind)
    for name, values in columns.items():
        columns[name] = np.insert(values, edges, values[edges]) if np.ndim(values) else values
    columns["time"] = np.convolve(np.diff(columns["time"]), [0.5, 0.5])
    moving = np.insert(ahead, edges, behind[edges])
    return Cycle.of(
        stops=np.insert(moves.stops, edges, False),
        moving=moving,
        holding=_settled(moving),
        top_speed=abs(columns["speed"]),
        **columns,
    )


def _settled(moving: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The pauses without their edges, whose samples may still carry a ramp's torque."""
    settled = ~moving
    bounds = np.flatnonzero(np.diff(settled, prepend=False, append=False)).reshape(-1, 2)
    for start, end in bounds.tolist():
        edge = min(max(round((end - start) * _BLURRED), 1), (end - start - 1) // 2)
        settled[start : start + edge] = settled[end - edge : end] = False
    return settled


def _doubts(cycle: Cycle, threshold: float, document: Document) -> Iterator[Fault]:
    if not cycle.ever_moves:
        message = "The recording never moves, so it has no mean speed or mean torque to size by."
        yield document.fault(TRACE, message, "Check the speed's column, 'window' and 'standstill'.")
        return
    crawling = cycle["moving"] * (cycle["top_speed"] < _CRAWL * cycle["top_speed"].max())
    if threshold > _DOUBTFUL_THRESHOLD * cycle["top_speed"].max():
        message = f"Moves slower than {_rpm(threshold)} count as standstill."
        yield document.fault((*TRACE, "standstill"), message, "Lower it if there are such moves.")
    elif crawling @ cycle["time"] > 0.25 * cycle["time"].sum():
        message = "For much of the time the axis crawls. That counts as moving, not as a pause."
        cure = "If it is a sensor's offset at rest, set 'standstill' above it."
        yield document.fault((*TRACE, "standstill"), message, cure)
    power = cycle["torque"] * cycle["speed"]
    if not cycle["torque"].any():
        message = "The torque is zero throughout."
        yield document.fault((*TRACE, "torque"), message, "Check that the drive logged it.")
    elif power @ cycle["time"] < -0.5 * (abs(power) @ cycle["time"]):
        message = "The torque mostly opposes the speed, as if the load drove the motor."
        cure = "If the two count in opposite directions, give the torque a negative 'scale'."
        yield document.fault((*TRACE, "torque"), message, cure)


def _rpm(speed: float) -> str:
    return format_quantity(speed, parse_unit("rpm"), digits=3)
