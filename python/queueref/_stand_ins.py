"""What takes the place of the functions of `math`, NumPy and the builtins."""

import builtins
import functools
import math
import operator
import sys
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ._guards import DIVISOR, EXPONENT, ExactDecimal, ExactFraction, Float, array_kind, each_of, lifted
from ._native import Number, abandon, apply

# The functions of one argument that the native module encloses.
ENCLOSED = (
    *("exp", "expm1", "log", "log1p", "log2", "log10", "sqrt", "gamma", "lgamma", "erf", "erfc", "degrees", "radians"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
)
NUMPY_NAMES = {
    name: name.replace("arc", "a") for name in ("arcsin", "arccos", "arctan", "arcsinh", "arccosh", "arctanh")
}
SCIPY_NAMES = {"gammaln": "lgamma", "gamma": "gamma", "erf": "erf", "erfc": "erfc", "expm1": "expm1", "log1p": "log1p"}
# These make arrays of doubles that are not rounded.
EXACT_ARRAYS = ("zeros", "ones", "eye", "identity")


def real(x: Any) -> Any:
    """A whole number as one of the proof, which any other already is."""
    return DIVISOR[x]


def divide(a: Any, b: Any) -> Any:
    return a / DIVISOR[b]


def power(base: Any, exponent: Any, modulus: int | None = None) -> Any:
    return base ** EXPONENT[exponent] if modulus is None else pow(base, exponent, modulus)


def log(x: Any, base: Any = None) -> Any:
    return apply("log", x) if base is None else apply("log", x) / apply("log", base)


def sign_of(size: Any, sign: Any) -> Any:
    return abs(real(size)) if sign >= 0 else -abs(real(size))


def atan2(y: Any, x: Any) -> Any:
    half_turn = 4 * apply("atan", 1)
    if x == 0:
        return sign_of(half_turn / 2, y) if y else real(0)
    return apply("atan", divide(y, x)) + (0 if x > 0 else sign_of(half_turn, y))


def isclose(a: Any, b: Any, *, rel_tol: Any = None, abs_tol: Any = 0) -> bool:
    if not (is_finite(a) and is_finite(b)):
        return bool(a == b)
    share = lifted(1e-9) if rel_tol is None else rel_tol
    return any(abs(a - b) <= allowed for allowed in (abs_tol, share * abs(a), share * abs(b)))


def asking(test: Callable[[float], bool]) -> Callable[[Any], bool]:
    """A test for infinities and NaNs. Over the real numbers nothing overflows."""
    return lambda x: test(0 if type(x) is Number or isinstance(x, int) else x)


def fsum(terms: Iterable[Any]) -> Any:
    return real(sum(terms))


is_finite = asking(math.isfinite)

OF_MATH: dict[str, Callable[..., Any]] = {
    **{name: functools.partial(apply, name) for name in ENCLOSED},
    "log": log,
    "pow": lambda base, exponent: real(base) ** exponent,
    "exp2": lambda x: real(2) ** x,
    "cbrt": lambda x: sign_of(abs(real(x)) ** divide(1, 3), x),
    "fabs": lambda x: abs(real(x)),
    "fmod": lambda a, b: a - real(b) * int(divide(a, b)),
    "ldexp": lambda x, exponent: x * real(2) ** exponent,
    "hypot": lambda *sides: apply("sqrt", sum(side**2 for side in sides)),
    "fsum": fsum,
    "atan2": atan2,
    "copysign": sign_of,
    "isclose": isclose,
    "isfinite": is_finite,
    "isinf": asking(math.isinf),
    "isnan": asking(math.isnan),
}


def entrywise(function: Callable[..., Any], arity: int = 1, gives: type = object) -> Callable[..., Any]:
    """As a ufunc. Where NumPy would go on with a NaN or an infinity, the proof ends."""

    def on_numbers(*arguments: Any) -> Any:
        try:
            return function(*arguments)
        except (ValueError, ZeroDivisionError) as error:
            return abandon(f"a function has no real value here: {error}")

    def on_arrays(*arguments: Any) -> Any:
        result = sys.modules["numpy"].frompyfunc(on_numbers, arity, 1)(*arguments)
        return result.astype(gives) if array_kind(result) and gives is bool else result

    return on_arrays


def exact_array(make: Callable[..., Any]) -> Callable[..., Any]:
    def made(*arguments: Any, **options: Any) -> Any:
        array = make(*arguments, **options)
        return each_of(array, lifted).astype(object) if array.dtype.kind in "fO" else array

    return made


def linspace(start: Any, stop: Any, num: int = 50, endpoint: bool = True) -> Any:
    step = divide(stop - start, max(num - endpoint, 1))
    return sys.modules["numpy"].array([start + k * step for k in range(num)], dtype=object)


def of_numpy(numpy: Any) -> Iterable[tuple[Any, Any]]:
    for name in (*OF_MATH, *NUMPY_NAMES):
        original = getattr(numpy, name, None)
        if isinstance(original, numpy.ufunc):
            gives = bool if name.startswith("is") else object
            yield original, entrywise(OF_MATH[NUMPY_NAMES.get(name, name)], original.nin, gives)
    yield from ((getattr(numpy, name), exact_array(getattr(numpy, name))) for name in EXACT_ARRAYS)
    yield numpy.empty, exact_array(numpy.zeros)
    yield numpy.linspace, linspace
    yield numpy.float64, Float
    yield numpy.arctan2, entrywise(atan2, 2)
    yield numpy.divide, entrywise(divide, 2)
    yield numpy.power, entrywise(power, 2)
    yield numpy.float_power, entrywise(OF_MATH["pow"], 2)
    yield numpy.floor, entrywise(lambda x: real(math.floor(x)))
    yield numpy.ceil, entrywise(lambda x: real(math.ceil(x)))
    yield numpy.logaddexp, entrywise(lambda a, b: log(apply("exp", a) + apply("exp", b)), 2)


def of_scipy(special: Any) -> Iterable[tuple[Any, Any]]:
    yield from ((getattr(special, theirs), entrywise(OF_MATH[ours])) for theirs, ours in SCIPY_NAMES.items())
    factorial = entrywise(lambda n: apply("gamma", n + 1))
    yield special.factorial, lambda n, exact=False: special.factorial(n, exact=True) if exact else factorial(n)


@functools.cache
def table(has_numpy: bool, has_scipy: bool) -> dict[int, Any]:
    pairs: list[tuple[Any, Any]] = [
        *((getattr(math, name), stand_in) for name, stand_in in OF_MATH.items() if hasattr(math, name)),
        (float, Float),
        (Fraction, ExactFraction),
        (Decimal, ExactDecimal),
        (builtins.pow, power),
        (operator.pow, power),
        (operator.truediv, divide),
        # The function runs several times, and its numbers have no one text.
        (builtins.print, lambda *_, **__: None),
        *(of_numpy(sys.modules["numpy"]) if has_numpy else ()),
        *(of_scipy(sys.modules["scipy.special"]) if has_scipy else ()),
    ]
    return {id(original): stand_in for original, stand_in in pairs}


def stand_in(original: Any) -> Any:
    """What takes its place, or None."""
    return table("numpy" in sys.modules, "scipy.special" in sys.modules).get(id(original))
