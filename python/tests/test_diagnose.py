"""Where doubles go wrong."""

import math
import pickle
from fractions import Fraction

import pytest

import queueref as qref


def tail(a, n):
    total = sum(math.exp(-a) * a**k / math.factorial(k) for k in range(n))
    rest = 1 - total
    return 2 * rest


def alternating(x):
    total, term = 0.0, 1.0
    for k in range(1, 200):
        total += term
        term *= -x / k
    return total + 1e-40


def products(load, servers):
    power = factorial = 1.0
    for k in range(1, servers + 1):
        power *= load
        factorial *= k
    return power / factorial


def powers(load, servers):
    half = load / 2
    return half**servers / math.factorial(servers)


def poisson(mean):
    chance = math.exp(-mean)
    for k in range(1, int(mean) + 1):
        chance *= mean / k
    return chance


def harmless(x):
    small = (1 + x) - 1
    vanishing = math.exp(-1000 / x)
    return 1 + small * 1e-20 + vanishing


def drifting(x):
    return (1 + x) ** 10**12


@pytest.mark.parametrize(
    ("function", "arguments", "verdict", "code"),
    [
        (tail, (0.5, 20), "cancellation", "rest = 1 - total"),
        (alternating, (30.0,), "cancellation", "total += term"),
        (products, (50.0, 175), "overflow", "factorial *= k"),
        (powers, (400.0, 200), "overflow", "return half**servers / math.factorial(servers)"),
        (poisson, (800.0,), "underflow", "chance = math.exp(-mean)"),
    ],
)
def test_the_line_is_named(function, arguments, verdict, code):
    found = pickle.loads(pickle.dumps(qref.diagnose(function, *arguments)))
    assert (found.verdict, found.correct_digits) == (verdict, 0.0)
    assert (found.sites[0].file, found.sites[0].code) == (__file__, code)


def test_the_loss_is_that_of_the_true_terms():
    rest = sum(Fraction(1, 2**k * math.factorial(k)) for k in range(20, 40)) * math.exp(-0.5)
    assert qref.diagnose(tail, 0.5, 20).sites[0].digits_lost == round(math.log10(2 / rest), 1)


def test_the_correct_digits_are_those_of_the_function_itself():
    error = abs(Fraction((1 + 1e-9) - 1) / Fraction(1e-9) - 1)
    assert qref.diagnose(lambda x: (1 + x) - 1, 1e-9).correct_digits == pytest.approx(-math.log10(error), rel=1e-6)


def test_an_accident_that_does_no_harm_is_not_blamed():
    found = qref.diagnose(harmless, 1e-3)
    assert (found.verdict, found.sites) == ("ok", [])
    assert qref.diagnose(lambda n: math.factorial(n) / math.factorial(n + 1), 300).verdict == "ok"


def test_an_error_without_an_accident_is_inaccurate():
    assert qref.diagnose(drifting, 1e-12).verdict == "inaccurate"
