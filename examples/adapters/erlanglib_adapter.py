"""Lets `qref audit MODEL --exec 'python3 erlanglib_adapter.py MODEL'` ask erlanglib, for erlang-b or erlang-c."""

import json
import sys
from typing import Any

import erlanglib


def answer(model: str, case: dict[str, Any]) -> dict[str, float]:
    if model == "erlang-c":
        return {"wait_probability": float(erlanglib.erlang_c(case["servers"], case["load"]))}
    if "load" not in case:
        return {"load": float(erlanglib.calculate_erlangs_from_blocking(case["servers"], case["blocking"]))}
    if "servers" not in case:
        return {"servers": erlanglib.required_channels(case["load"], case["blocking"])}
    return {"blocking": erlanglib.erlang_b(case["servers"], case["load"])}


for line in sys.stdin:
    try:
        print(json.dumps(answer(sys.argv[1], json.loads(line))), flush=True)
    except (ArithmeticError, RecursionError, ValueError) as error:
        print(json.dumps({"error": repr(error)}), flush=True)
