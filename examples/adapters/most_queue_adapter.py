"""Lets `qref audit MODEL --exec 'python3 most_queue_adapter.py MODEL'` ask most-queue.

The models are mdc, gimc with Erlang arrivals, and machine-repair with one server.
"""

import json
import math
import sys
from typing import Any

from most_queue.theory.closed.engset import Engset
from most_queue.theory.fifo.gi_m_n import GiMn
from most_queue.theory.fifo.m_d_n import MDn

Case = dict[str, Any]


def moments(erlang: Case) -> list[float]:
    """The first four moments of an Erlang law."""
    stages, mean = erlang["k"], erlang["mean"]
    return [math.perm(stages + order - 1, order) * (mean / stages) ** order for order in range(1, 5)]


def answer(model: str, case: Case) -> dict[str, Any]:
    if model == "mdc":
        queue = MDn(case["servers"])
        queue.set_sources(case["load"])
        queue.set_servers(1.0)
        return {"occupancy": [float(chance) for chance in queue.calc_p()[: case.get("upto", 10) + 1]]}
    if model == "gimc":
        queue = GiMn(case["servers"])
        queue.set_sources(moments(case["arrivals"]))
        queue.set_servers(1.0)
        return {"mean_wait": float(queue.get_w()[0])}
    queue = Engset()
    queue.set_sources(case["alpha"], case["sources"])
    queue.set_servers(1.0)
    return {"mean_number": float(queue.get_mean_jobs_in_system())}


for line in sys.stdin:
    try:
        print(json.dumps(answer(sys.argv[1], json.loads(line))), flush=True)
    except (ArithmeticError, LookupError, ValueError) as error:
        print(json.dumps({"error": repr(error)}), flush=True)
