"""Exact decimals. Times keep four, powers and weights three, so every sum is a whole number of small units."""

from fractions import Fraction

TIME_DECIMALS = 4
POWER_DECIMALS = 3
TIME_UNITS = 10_000
POWER_UNITS = 1_000
WEIGHT_UNITS = 1_000
ENERGY_UNITS = TIME_UNITS * POWER_UNITS
TARDINESS_UNITS = TIME_UNITS * WEIGHT_UNITS


def time_units(time: float) -> int:
    return round(time * TIME_UNITS)


def power_units(power: float) -> int:
    return round(power * POWER_UNITS)


def weight_units(weight: float) -> int:
    return round(weight * WEIGHT_UNITS)


def as_fraction(value: float) -> Fraction:
    """The decimal that was meant: 0.3 for 0.30000000000000004."""
    return Fraction(f"{value:.15g}")


def is_float_noise(value: float, rounded: float) -> bool:
    return abs(value - rounded) <= 1e-9 + 1e-14 * abs(value)


def plain(value: float) -> float | int:
    """A number as files show it: 7 for 7.0."""
    return int(value) if value == int(value) else value


def show(value: float) -> str:
    """A number as messages show it: all its decimals and no exponent."""
    return f"{value:.7f}".rstrip("0").rstrip(".") if abs(value) < 1e8 else str(plain(value))


def amount(value: float, unit: str | None = None, decimals: int = 4) -> str:
    """A number as summaries show it: rounded, in thousands, and with its unit."""
    return f"{value:,.{decimals}f}".rstrip("0").rstrip(".") + (f" {unit}" if unit else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
