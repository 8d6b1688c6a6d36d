"""Lets `qref audit MODEL --exec 'python3 line_solver_adapter.py MODEL'` ask line-solver.

For `closed-network`, a further word `explicit` asks for the explicit normaliser.
"""

import json
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from line_solver.api.lossn.erlang import erlang_b, erlang_c
from line_solver.api.lossn.manjunath import lossn_manjunath
from line_solver.api.mc.ctmc import ctmc_solve, ctmc_transient
from line_solver.api.pfqn.explicit import pfqn_explicit
from line_solver.api.pfqn.mvald import pfqn_mvams
from line_solver.api.qsys.basic import qsys_mmck
from line_solver.api.qsys.loss import qsys_mg1k_loss
from line_solver.api.qsys.mapg1k import qsys_mapg1k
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


def closed_network(case: Case, is_explicit: bool) -> Case:
    """By mean value analysis, or by the explicit formula for single servers without thinking."""
    population = np.atleast_1d(case["population"])
    demand = np.reshape(case["demand"], (-1, len(population)))
    if is_explicit:
        return {"log_normaliser": pfqn_explicit(demand, population)[0]}
    think = np.broadcast_to(case.get("think", 0.0), len(population))
    servers = np.broadcast_to(case.get("servers", 1), len(demand))
    throughput, *_ = pfqn_mvams(np.zeros(len(population)), demand, population, think, None, servers)
    return {"throughput": np.ravel(throughput).tolist()}


def loss_network(case: Case) -> Case:
    """For customers who arrive singly."""
    load = np.atleast_1d(case["rate"]) * case.get("holding", 1.0)
    carried, blocking, *_ = lossn_manjunath(load, case["demand"], case["capacity"])
    return {"blocking": blocking.tolist(), "carried": carried.tolist()}


def markov_chain(case: Case) -> Case:
    """For a generator, or for births and deaths."""
    if "generator" in case:
        rates = np.array(case["generator"], dtype=float)
        np.fill_diagonal(rates, 0)
    else:
        births, deaths = np.broadcast_arrays(np.atleast_1d(case["births"]), case["deaths"])
        rates = np.diag(births, 1) + np.diag(deaths, -1)
    generator = rates - np.diag(rates.sum(axis=1))
    if "time" not in case:
        return {"stationary": np.ravel(ctmc_solve(generator)).tolist()}
    start = np.eye(len(generator))[case["start"]]
    return {"transient": np.ravel(ctmc_transient(generator, start, case["time"])).tolist()}


def mapg1k(case: Case) -> Case:
    """For a fixed service time."""
    service = {"type": "det", "d": case["service"]["mean"]}
    result = qsys_mapg1k(np.array(case["d0"]), np.array(case["d1"]), service, case["capacity"])
    return {"blocking": result["lossProbability"]}


def answer(model: str, case: Case) -> Case:
    if model == "closed-network":
        return closed_network(case, is_explicit="explicit" in sys.argv)
    if model == "loss-network":
        return loss_network(case)
    if model == "markov-chain":
        return markov_chain(case)
    if model == "mapg1k":
        return mapg1k(case)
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
