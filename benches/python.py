#!/usr/bin/env python3
"""Times the Python package: a small `eval`, and `certify` beside python-flint at the precision that it ends on."""

import timeit
from collections.abc import Callable
from math import exp, factorial
from types import FunctionType
from typing import Any

from flint import arb, ctx

import queueref as qref


def erlang_b(load: Any, servers: int) -> Any:
    blocking = load**0
    for n in range(1, servers + 1):
        blocking = load * blocking / (n + load * blocking)
    return blocking


def tail(mean: Any, count: int) -> Any:
    return 1 - sum(exp(-mean) * mean**k / factorial(k) for k in range(count))


def alternating(x: Any, count: int) -> Any:
    total, term = 0 * x, x**0
    for k in range(1, count):
        total += term
        term = -term * x / k
    return total


JOBS = [(erlang_b, 900.5, 1000), (erlang_b, 9.5, 10), (tail, 150.5, 150), (tail, 0.5, 20), (alternating, 30.5, 1000)]


def microseconds(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=20, repeat=30)) / 20 * 1e6


def race(function: Callable[..., Any], real: float, count: int) -> None:
    ctx.prec = qref.certify(function, real, count).bits
    ours = microseconds(lambda: qref.certify(function, real, count))
    on_arb = FunctionType(function.__code__, globals() | {"exp": arb.exp})
    theirs = microseconds(lambda: on_arb(arb(real), count).str(30))
    job = f"{function.__name__}({real}, {count})"
    print(
        f"{job:26} {ctx.prec:4} bits  arb {theirs:5.0f} µs  certify {ours:5.0f} µs  {theirs / ours:.2f} times as fast"
    )


def main() -> None:
    print(f"eval {microseconds(lambda: qref.eval('erlang-b', servers=10, load=5)):.0f} µs")
    for job in JOBS:
        race(*job)


if __name__ == "__main__":
    main()
