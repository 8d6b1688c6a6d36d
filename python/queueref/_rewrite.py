"""A copy of a function's code in which no operation rounds to a double."""

import dis
import functools
import itertools
import math
from types import CodeType
from typing import Any

from ._guards import DIVISOR, EXPONENT, HANDLED, RESULT
from ._native import lift

CALLS = {"CALL", "CALL_KW", "CALL_METHOD", "CALL_FUNCTION", "CALL_FUNCTION_KW", "CALL_FUNCTION_EX"}
# Python 3.10 has an instruction for each operator, and later ones have one with the operator's name.
OPERATORS = {"TRUE_DIVIDE": DIVISOR, "POWER": EXPONENT}
REMEMBERED_CODES = 4096


def constant(value: Any) -> Any:
    if type(value) is float and math.isfinite(value):
        return lift(value, constant=True)
    if type(value) in (tuple, frozenset):
        return type(value)(map(constant, value))
    return rewritten(value) if isinstance(value, CodeType) else value


def rewritten(code: CodeType) -> CodeType:
    """Each float constant is exact, and hooks see each divisor, exponent, result of a call and caught exception."""
    # Two codes are equal even if they are from different files.
    return rewritten_once(code, code.co_filename, id(code))


@functools.lru_cache(maxsize=REMEMBERED_CODES)
def rewritten_once(code: CodeType, *_identity: object) -> CodeType:
    import bytecode

    def like(model: Any, name: str, *argument: Any) -> Any:
        return bytecode.Instr(name, *argument, location=model.location)

    def through(hook: Any, model: Any) -> list[Any]:
        """Replaces the top of the stack by `hook[top]`."""
        swap = like(model, "SWAP", 2) if "SWAP" in dis.opmap else like(model, "ROT_TWO")
        is_plain = "BINARY_SUBSCR" in dis.opmap
        subscript = ("BINARY_SUBSCR",) if is_plain else ("BINARY_OP", bytecode.BinaryOp["SUBSCR"])
        return [like(model, "LOAD_CONST", hook), swap, like(model, *subscript)]

    def guarded(step: Any) -> list[Any]:
        if not isinstance(step, bytecode.Instr):
            return [step]
        if step.name in ("LOAD_CONST", "RETURN_CONST"):
            return [like(step, step.name, constant(step.arg))]
        if step.name in CALLS:
            return [step, *through(RESULT, step)]
        if step.name == "POP_EXCEPT":
            return [like(step, "LOAD_CONST", ()), *through(HANDLED, step), like(step, "POP_TOP"), step]
        argument: Any = step.arg
        operator = bytecode.BinaryOp(argument).name if step.name == "BINARY_OP" else step.name
        hook = OPERATORS.get(operator.removeprefix("BINARY_").removeprefix("INPLACE_"))
        return [*through(hook, step), step] if hook else [step]

    steps = bytecode.Bytecode.from_code(code)
    steps[:] = [new for step in steps for new in guarded(step)]
    result: CodeType = steps.to_code()
    return result


@functools.lru_cache(maxsize=REMEMBERED_CODES)
def writes(code: CodeType) -> tuple[bool, frozenset[str]]:
    """Whether it stores under keys, and the names of the lists that it appends to."""
    steps = list(dis.get_instructions(code))
    stores = "setdefault" in code.co_names or any(step.opname == "STORE_SUBSCR" for step in steps)
    pairs = itertools.pairwise(steps)
    return stores, frozenset(str(first.argval) for first, then in pairs if then.argval in ("append", "extend"))
