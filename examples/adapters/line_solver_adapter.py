"""Lets `qref audit MODEL --exec 'python3 line_solver_adapter.py MODEL'` ask line-solver."""

import json
import math
import sys
from collections.abc import Callable
from typing import Any

from line_solver.api.lossn.erlang import erlang_b, erlang_c
from line_solver.api.qsys.basic import qsys_mmck
from line_solver.api.qsys.loss import qsys_mg1k_loss

Case = dict[str, Any]


def density(law: Case) -> Callable[[float], float]:
    """The density of an exponential, Erlang or gamma law."""
    shape = {"exp": 1, "erlang": law.get("k", 1), "gamma": law.get("shape", 1)}[law["law"]]
    rate = shape / law["mean"]
    return lambda t: float(rate * (rate * t) ** (shape - 1) * math.exp(-rate * t) / math.gamma(shape))


def answer(model: str, case: Case) -> dict[str, float]:
    if model == "mg1k":
        _, _, loss = qsys_mg1k_loss(case["rate"], density(case["service"]), case["capacity"])
        return {"blocking": loss}
    if model == "mmck":
        result = qsys_mmck(case["load"], 1.0, case["servers"], case["capacity"])
        return {"blocking": result["lossProbability"], "mean_number": result["L"]}
    if model == "erlang-c":
        return {"wait_probability": erlang_c(case["load"], case["servers"])}
    return {"blocking": erlang_b(case["load"], case["servers"])}


for line in sys.stdin:
    try:
        print(json.dumps(answer(sys.argv[1], json.loads(line))), flush=True)
    except (ArithmeticError, LookupError, ValueError) as error:
        print(json.dumps({"error": repr(error)}), flush=True)
