"""Proven digits of a user's own function, and the lines where its doubles lose theirs."""

import copy
import dataclasses
import html
import linecache
import math
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from . import _native, _places
from ._arguments import count, unwrapped
from ._errors import InputError, NotProven
from ._native import Number
from ._results import Value, nearest_double
from ._twins import Twins

if TYPE_CHECKING:
    from ._native import Proven

DIGITS_OF_A_DOUBLE = 53 * math.log10(2)
# As in `check`, doubles are fine if they lose no more digits than this.
ALLOWED_LOSS = 4
# The digits of the truth that doubles are compared with.
DIGITS_TO_COMPARE = 20
SECONDS = 60.0


def each_number(result: Any, change: Callable[[Any], Any]) -> Any:
    """The result, with each number in it changed. An array becomes a list, and a dataclass a dict."""
    if type(result) is Number or (isinstance(result, numbers.Number) and not isinstance(result, bool)):
        return change(result)
    if dataclasses.is_dataclass(result) and not isinstance(result, type):
        result = {field.name: getattr(result, field.name) for field in dataclasses.fields(result)}
    if isinstance(result, Mapping):
        return {key: each_number(value, change) for key, value in result.items()}
    if isinstance(result, (list, tuple)):
        items = [each_number(item, change) for item in result]
        return items if isinstance(result, list) else tuple(items)
    return each_number(unwrapped(result), change) if hasattr(result, "tolist") else result


def numbers_in(result: Any) -> list[Any]:
    found: list[Any] = []
    each_number(result, found.append)
    return found


def prove(
    function: Callable[..., Any], arguments: Any, options: Any, digits: int, time_limit: float, is_shadowed: bool
) -> tuple[Any, list[Value], list["Proven"]]:
    """The function's result, the value of each number in it, and what else is known of each."""
    if not callable(function):
        raise InputError(f"a {type(function).__name__} stands where a function belongs")
    result = None

    def run() -> list[Any]:
        nonlocal result
        twins = Twins()
        positional = [twins.of(argument) for argument in arguments]
        named = {name: twins.of(option) for name, option in options.items()}
        result = twins.of(function)(*positional, **named)
        return [twins.of(each) if isinstance(each, Fraction) else each for each in numbers_in(result)]

    try:
        proofs, bits = _native.prove(run, count("digits", digits), time_limit, is_shadowed)
    except (TypeError, AttributeError) as error:
        raise NotProven(f"{type(error).__name__}: {error}", *(_places.of_error(error) or ())) from error
    if not proofs:
        raise NotProven(f"the function gives a {type(result).__name__}, with no number in it")
    values = [
        Value(Decimal(each["value"]), Decimal(each["lower"]), Decimal(each["upper"]), None, bits, each["double"])
        for each in proofs
    ]
    return result, values, proofs


def certify(
    function: Callable[..., Any], /, *arguments: Any, digits: int = 30, time_limit: float = SECONDS, **options: Any
) -> Any:
    """The `Value` of `function(*arguments, **options)`, with every digit proven. A list of numbers gives a list.

    What is certified is the function over the real numbers, with its constants taken as the doubles that they are.
    Its tolerances are constants too: a loop that stops on one is certified as it stops, and not in its limit.

    Raises `NotProven`, with the line, if a number escapes to a plain double or a comparison is never decided.
    """
    result, values, _ = prove(function, arguments, options, digits, time_limit, False)
    remaining = iter(values)
    return each_number(result, lambda _: next(remaining))


@dataclass(frozen=True)
class Site:
    """A line where doubles lost digits."""

    file: str
    line: int
    kind: str
    """`cancellation`, `overflow` or `underflow`."""
    digits_lost: float
    """For a sum, log10(Σ|term| / |Σ term|), from true values. Otherwise those of the double at that step."""
    code: str

    def __str__(self) -> str:
        source = f"\n    {self.code}" if self.code else ""
        return f"{self.file}, line {self.line}: {self.kind} loses {self.digits_lost:.1f} digits{source}"


@dataclass(frozen=True, repr=False)
class Diagnosis:
    """What doubles make of a function. Of several results, it is about the worst."""

    verdict: str
    """`ok`, `cancellation`, `overflow`, `underflow`, or `inaccurate` where no single line is to blame."""
    correct_digits: float
    sites: list[Site]
    """The worst first."""
    value: Value
    got: float | None
    """What the function gives in doubles, unless it raises `error`."""
    error: str | None

    def __repr__(self) -> str:
        head = f"{self.verdict}: {self.error or self.got} for {self.value}, {self.correct_digits:.1f} digits correct"
        return "\n  ".join([head, *map(str, self.sites)])

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def site(kind: str, file: str, line: int, digits_lost: float) -> Site:
    return Site(file, line, kind, round(digits_lost, 1), linecache.getline(file, line).strip())


def as_doubles(argument: Any) -> Any:
    if isinstance(argument, (Fraction, Decimal)):
        return nearest_double(argument)
    if type(argument) in (list, tuple):
        return type(argument)(map(as_doubles, argument))
    if type(argument) is dict:
        return {key: as_doubles(value) for key, value in argument.items()}
    return copy.copy(argument) if hasattr(argument, "tolist") else argument


def correct_digits(got: Any, truth: Value) -> float:
    """−log10 of the relative error, from 0 to the digits of a double."""
    got = Decimal(got if isinstance(got, int) else float(got)) if isinstance(got, numbers.Real | Decimal) else None
    if got is not None and got == truth.value:
        return DIGITS_OF_A_DOUBLE
    if got is None or not (got.is_finite() and truth.value.is_finite() and truth.value):
        return 0.0
    context = Context(Emax=MAX_EMAX, Emin=MIN_EMIN)
    error = context.abs(context.divide(context.subtract(got, truth.value), truth.value))
    return min(max(0.0, -float(context.log10(error))), DIGITS_OF_A_DOUBLE)


def diagnose(
    function: Callable[..., Any], /, *arguments: Any, time_limit: float = SECONDS, **options: Any
) -> Diagnosis:
    """Compares the function in doubles with its certified value, and names the lines that lose the digits.

    Raises `NotProven` where `certify` does.
    """
    _, truths, proofs = prove(function, arguments, options, DIGITS_TO_COMPARE, time_limit, True)
    failure = None
    try:
        doubles = numbers_in(function(*as_doubles(arguments), **as_doubles(options)))
    except Exception as error:  # noqa: BLE001 (any failure is a finding)
        doubles, failure = [], error
    if len(doubles) != len(truths):
        doubles = [None] * len(truths)
    digits, at = min(
        (correct_digits(got, truth), at) for at, (got, truth) in enumerate(zip(doubles, truths, strict=True))
    )
    sites = [site(*each) for each in proofs[at]["sites"]] if digits < DIGITS_OF_A_DOUBLE - ALLOWED_LOSS else []
    place = _places.of_error(failure) if isinstance(failure, OverflowError) else None
    if place:
        others = [each for each in sites if (each.file, each.line) != place]
        sites = [site("overflow", *place, DIGITS_OF_A_DOUBLE), *others]
    verdict = sites[0].kind if sites else "inaccurate" if digits < DIGITS_OF_A_DOUBLE - ALLOWED_LOSS else "ok"
    got = float(doubles[at]) if isinstance(doubles[at], numbers.Real | Decimal) else None
    raised = f"{type(failure).__name__}: {failure}" if failure else None
    return Diagnosis(verdict, digits, sites, truths[at], got, raised)
