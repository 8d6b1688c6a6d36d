"""The checks that rewritten code makes, so that no rounded double steers it or enters its result."""

import math
import numbers
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

from ._errors import InputError
from ._native import Hook, Number, abandon, lift

# A Decimal beyond 1e±this is too long as a fraction.
LARGEST_EXPONENT = 10**6


def lifted(number: Any) -> Any:
    """The number of a proof that is exactly this int, float, Fraction or Decimal. An infinity or NaN stays a float."""
    if type(number) is Number:
        return number
    if type(number) is float and math.isfinite(number):
        return lift(number)
    if isinstance(number, numbers.Integral):
        return lift(int(number))
    if isinstance(number, Decimal) and number.is_finite() and abs(number.adjusted()) > LARGEST_EXPONENT:
        raise InputError(f"{number} is past the limit of 1e±{LARGEST_EXPONENT}")
    try:
        return lift(*number.as_integer_ratio())
    except (OverflowError, ValueError):
        return float(number)


class StandIn(type):
    """A class that makes numbers of a proof in place of its `original`'s."""

    original: Any

    def __call__(cls, *arguments: Any) -> Any:
        if cls.original is Fraction and len(arguments) == 2:
            return lifted(arguments[0]) / lifted(arguments[1])
        if cls.original is not float and arguments and type(arguments[0]) is Number:
            return arguments[0]
        is_whole = len(arguments) == 1 and isinstance(arguments[0], numbers.Integral)
        if arguments and not is_whole and not isinstance(arguments[0], (str, tuple)):
            RESULT[arguments[0]]
        return lifted(arguments[0] if is_whole else cls.original(*arguments))

    def __instancecheck__(cls, value: Any) -> bool:
        return isinstance(value, cls.original)

    def __subclasscheck__(cls, other: type) -> bool:
        return other is cls or issubclass(other, cls.original)


class Float(metaclass=StandIn):
    original: ClassVar[type] = float


class ExactFraction(metaclass=StandIn):
    original: ClassVar[type] = Fraction


class ExactDecimal(metaclass=StandIn):
    original: ClassVar[type] = Decimal


def array_kind(value: Any) -> str | None:
    """NumPy's letter for the entries of an array or a scalar."""
    numpy = sys.modules.get("numpy")
    return value.dtype.kind if numpy and isinstance(value, (numpy.ndarray, numpy.generic)) else None


def each_of(array: Any, function: Any) -> Any:
    return sys.modules["numpy"].frompyfunc(function, 1, 1)(array)


def divisor(value: Any) -> Any:
    return each_of(value, DIVISOR.__getitem__) if array_kind(value) in ("i", "u", "b", "O") else value


def exponent(value: Any) -> Any:
    return each_of(value, EXPONENT.__getitem__) if array_kind(value) == "O" else value


def result(value: Any) -> Any:
    if value is Number:
        return Float
    is_rounded = isinstance(value, (float, complex, Decimal)) or array_kind(value) in ("f", "c")
    if is_rounded and not (isinstance(value, float) and not math.isfinite(value)):
        abandon(f"a call gives a plain {type(value).__name__}, which was computed outside the proof")
    return value


def handled(_: Any) -> None:
    """A TypeError may come of the numbers of the proof alone, so catching it may lead where doubles would not."""
    error = sys.exc_info()[1]
    if isinstance(error, TypeError):
        abandon(f"a TypeError is caught: {error}")


# An int over an int, or to a negative power, would be a rounded double.
DIVISOR = Hook(divisor, lifts_all=True)
EXPONENT = Hook(exponent, lifts_negative=True)
RESULT = Hook(result)
HANDLED = Hook(handled)
