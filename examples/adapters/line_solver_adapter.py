"""Lets `qref audit MODEL --exec 'python3 line_solver_adapter.py MODEL'` ask line-solver."""

import json
import math
import sys
from collections.abc import Callable
from typing import Any

from line_solver.api.lossn.erlang import erlang_b, erlang_c
from line_solver.api.qsys.basic import qsys_mmck
from line_solver.api.qsys.loss import qsys_mg1k_loss
from line_solver.api.qsys.mdc_crommelin import qsys_mdc_crommelin
from line_solver.api.qsys.phm1 import qsys_phm1

Case = dict[str, Any]


def density(law: Case) -> Callable[[float], float]:
    """The density of an exponential, Erlang or gamma law."""
    shape = {"exp": 1, "erlang": law.get("k", 1), "gamma": law.get("shape", 1)}[law["law"]]
    rate = shape / law["mean"]
    return lambda t: float(rate * (rate * t) ** (shape - 1) * math.exp(-rate * t) / math.gamma(shape))


def phases(erlang: Case) -> tuple[list[float], list[list[float]]]:
    """The first phase and the generator of an Erlang law."""
    stages = range(erlang["k"])
    rate = erlang["k"] / erlang["mean"]
    return [float(i == 0) for i in stages], [[rate * ((j == i + 1) - (j == i)) for j in stages] for i in stages]


def answer(model: str, case: Case) -> dict[str, float]:
    if model == "mg1k":
        _, _, loss = qsys_mg1k_loss(case["rate"], density(case["service"]), case["capacity"])
        return {"blocking": loss}
    if model == "mmck":
        result = qsys_mmck(case["load"], 1.0, case["servers"], case["capacity"])
        return {"blocking": result["lossProbability"], "mean_number": result["L"]}
    if model == "mdc":
        return {"mean_queue": qsys_mdc_crommelin(case["load"], 1.0, case["servers"])["mean_waiting_queue"]}
    if model == "gimc":
        return {"mean_wait": qsys_phm1(*phases(case["arrivals"]), 1.0)["mean_waiting_time"]}
    if model == "erlang-c":
        return {"wait_probability": erlang_c(case["load"], case["servers"])}
    return {"blocking": erlang_b(case["load"], case["servers"])}


for line in sys.stdin:
    try:
        print(json.dumps(answer(sys.argv[1], json.loads(line))), flush=True)
    except (ArithmeticError, LookupError, ValueError) as error:
        print(json.dumps({"error": repr(error)}), flush=True)
