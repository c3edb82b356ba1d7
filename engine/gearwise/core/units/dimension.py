"""Physical dimensions. Angle is one, so that a stiffness is no torque and rpm is not Hz."""

from __future__ import annotations

from fractions import Fraction

import attrs

BASES = ("mass", "length", "time", "angle", "temperature", "current")
_SYMBOLS = ("kg", "m", "s", "rad", "K", "A")


@attrs.frozen(cache_hash=True)
class Dimension:
    """The exponent of each of `BASES`."""

    exponents: tuple[Fraction | int, ...]

    @classmethod
    def of(cls, **exponents: Fraction | int) -> Dimension:
        return cls(tuple(exponents.get(base, 0) for base in BASES))

    def __mul__(self, other: Dimension) -> Dimension:
        return Dimension(tuple(a + b for a, b in zip(self.exponents, other.exponents, strict=True)))

    def __truediv__(self, other: Dimension) -> Dimension:
        return self * other**-1

    def __pow__(self, power: Fraction | int) -> Dimension:
        return Dimension(tuple(exponent * power for exponent in self.exponents))

    @property
    def si_unit(self) -> str:
        """The unit that values of this dimension are held in."""
        if self in _NAMED:
            return _NAMED[self][1]
        powers = [(s, Fraction(e)) for s, e in zip(_SYMBOLS, self.exponents, strict=True) if e]
        return "*".join(
            s if e == 1 else f"{s}^{e}" if e.denominator == 1 else f"{s}^({e})" for s, e in powers
        )

    def differs_by_angle_alone(self, other: Dimension) -> bool:
        quotient = dict(zip(BASES, (self / other).exponents, strict=True))
        return bool(quotient.pop("angle")) and not any(quotient.values())

    def __str__(self) -> str:
        """As a message names it: 'a torque'."""
        return _NAMED[self][0] if self in _NAMED else f"a quantity in {self.si_unit}"


NUMBER = Dimension.of()
MASS = Dimension.of(mass=1)
LENGTH = Dimension.of(length=1)
TIME = Dimension.of(time=1)
ANGLE = Dimension.of(angle=1)
TEMPERATURE = Dimension.of(temperature=1)
FREQUENCY = TIME**-1
SPEED = ANGLE / TIME
FORCE = MASS * LENGTH / TIME**2
TORQUE = FORCE * LENGTH
INERTIA = MASS * LENGTH**2
STIFFNESS = TORQUE / ANGLE
CURRENT = Dimension.of(current=1)
VOLTAGE = TORQUE / TIME / CURRENT

_NAMED = {
    NUMBER: ("a plain number", ""),
    MASS: ("a mass", "kg"),
    LENGTH: ("a length", "m"),
    TIME: ("a time", "s"),
    ANGLE: ("an angle", "rad"),
    TEMPERATURE: ("a temperature", "K"),
    FREQUENCY: ("a frequency", "Hz"),
    SPEED: ("a shaft speed", "rad/s"),
    SPEED / TIME: ("an angular acceleration", "rad/s^2"),
    LENGTH / TIME: ("a linear speed", "m/s"),
    LENGTH / TIME**2: ("a linear acceleration", "m/s^2"),
    FORCE: ("a force", "N"),
    TORQUE: ("a torque", "N*m"),
    INERTIA: ("an inertia", "kg*m^2"),
    STIFFNESS: ("a torsional stiffness", "N*m/rad"),
    TORQUE / TIME: ("a power", "W"),
    CURRENT: ("a current", "A"),
    VOLTAGE: ("a voltage", "V"),
    VOLTAGE / CURRENT: ("a resistance", "ohm"),
    MASS / LENGTH**3: ("a density", "kg/m^3"),
}
