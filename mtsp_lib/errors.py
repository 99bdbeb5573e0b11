"""The library's one error type, and the argument checks that raise it."""

import math
from collections.abc import Collection
from numbers import Integral, Real


class MtspError(ValueError):
    """Bad input. The message names the cause and the remedy."""


def whole_number(name: str, value: object, *, least: int) -> int:
    """Return `value` as an int, if it is a whole number no smaller than `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise MtspError(f"{name} is {value!r}: give a whole number (an int), {least} or more.")
    return int(value)


def finite_number(name: str, value: object, *, least: float = -math.inf) -> float:
    """Return `value` as a float, if it is finite and no smaller than `least`."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if math.isfinite(number) and number >= least:
            return number
    floor = f", {least:g} or more" if math.isfinite(least) else ""
    raise MtspError(f"{name} is {value!r}: give a finite number{floor}.")


def one_of(name: str, value: object, choices: Collection[str], *, otherwise: str = "") -> str:
    """Return `value`, if it is among `choices`. `otherwise` names what else the caller takes."""
    if not isinstance(value, str) or value not in choices:
        listed = ", ".join(map(repr, choices)) + (f", or {otherwise}" if otherwise else "")
        raise MtspError(f"{name} is {value!r}: choose one of {listed}.")
    return value


def read_time_limit(time_limit: float | None) -> float:
    """Return the limit in seconds, +inf for none."""
    if time_limit is None or time_limit == math.inf:
        return math.inf
    return finite_number("time_limit", time_limit, least=0)
