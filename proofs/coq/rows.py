#!/usr/bin/env python3
"""Writes a Coq file in which Models.v recomputes a seeded sample of the reference rows.

rows.py PATH/TO/reference-data [SEED]

A row qualifies if its answers are rational, and it is small enough for Coq's fractions.
"""

import csv
import random
import re
import sys
from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

Row = dict[str, str]
# The Coq term for each of some columns.
Terms = dict[str, str]

ROWS_OF_A_MODEL = 4
MOST_LEVELS = 60
MOST_CHAIN_STATES = 33
MOST_UNITS = 20
# Their reference rows all rest on exponentials or on roots.
IRRATIONAL = {"erlang-a", "gimc"}


class Unsuited(Exception):
    """The row does not qualify."""


def require(condition: object) -> None:
    if not condition:
        raise Unsuited


def fraction(value: str | Fraction) -> str:
    return "({} # {})".format(*Fraction(value).as_integer_ratio())


def count(text: str, most: int = MOST_LEVELS) -> str:
    require(text.isdigit() and int(text) <= most)
    return f"{text}%nat"


def listed(items: Iterable[str]) -> str:
    return "[" + "; ".join(items) + "]"


def fractions(text: str) -> str:
    return listed(map(fraction, text.split(",")))


def matrix(text: str) -> list[list[str]]:
    return [row.split(",") for row in text.strip("[]").split("],[")]


def spread(text: str, length: int) -> list[str]:
    return text.split(",") if "," in text else [text] * length


def stages(law: str) -> tuple[int, Fraction]:
    """The stages and the mean of an exponential or Erlang law."""
    found = re.fullmatch(r"(?:exp\(|erlang\(k=(\d+),)mean=(.+)\)", law)
    if not found:
        raise Unsuited
    return int(found[1] or 1), Fraction(found[2])


def erlang_b(row: Row) -> Terms:
    require("load" in row)
    servers = count(row["servers"])
    law = f"(mmck {servers} {servers} {fraction(row['load'])})"
    return {"blocking": f"mean {law} (is_state {servers})", "carried": f"mean {law} of_nat"}


def erlang_c(row: Row) -> Terms:
    return {"wait_probability": f"erlang_c {count(row['servers'])} {fraction(row['load'])}"}


def engset(row: Row) -> Terms:
    require("alpha" in row)
    servers = count(row["servers"])
    sources = f"{count(row['sources'], 5000)} {fraction(row['alpha'])}"
    law = f"(finite_sources {servers} {servers} {sources})"
    return {
        "time_congestion": f"mean {law} (is_state {servers})",
        "blocking": f"mean (seen {law} (calls {sources})) (is_state {servers})",
    }


def mmck(row: Row) -> Terms:
    capacity = count(row["capacity"])
    law = f"(mmck {count(row['servers'])} {capacity} {fraction(row['load'])})"
    return {"blocking": f"mean {law} (is_state {capacity})", "mean_number": f"mean {law} of_nat"}


def machine_repair(row: Row) -> Terms:
    sources = count(row["sources"])
    law = f"(finite_sources {count(row['servers'])} {sources} {sources} {fraction(row['alpha'])})"
    return {"mean_number": f"mean {law} of_nat", "occupancy[0]": f"mean {law} (is_state 0)"}


def markov_chain(row: Row) -> Terms:
    deaths = row["deaths"].split(",")
    require(len(deaths) <= MOST_LEVELS)
    law = f"(listed_chain {listed(map(fraction, spread(row['births'], len(deaths))))} {fractions(row['deaths'])})"
    return {f"stationary[{state}]": f"mean {law} (is_state {state})" for state in (0, 3)}


def bulk_queue(row: Row) -> Terms:
    arrival_stages, gap = stages(row["arrivals"])
    require(arrival_stages == 1 and row["capacity"] == "1" and row.get("server", "resident") == "resident")
    require("(" not in row["group"] and ("," in row["group"] or row["group"] == "1"))
    levels = f"bulk_levels {fraction(Fraction(row['holding']) / gap)} {fractions(row['group'])}"
    return {"idle": f"hd 0 ({levels} 0)", "queue[2]": f"hd 0 ({levels} 3)"}


def displacement(row: Row) -> Terms:
    k, gap = stages(row["arrivals"])
    servers = count(row["servers"], MOST_CHAIN_STATES // k - 1)
    law = f"(displacement {servers} {k} {fraction(gap / Fraction(row['holding']))})"
    return {"all_busy": f"mean {law} (fun state => is_state (fst state) {servers})"}


def infinite_server(row: Row) -> Terms:
    k, gap = stages(row["arrivals"])
    return {"binomial_moment[3]": f"binomial_moment {k} {fraction(gap / Fraction(row['holding']))} 3"}


def mapg1k(row: Row) -> Terms:
    k, mean = stages(row["service"])
    capacity = count(row["capacity"], (MOST_CHAIN_STATES // len(matrix(row["d1"])) - 1) // k)
    arrivals = " ".join(listed(listed(map(fraction, line)) for line in matrix(row[name])) for name in ("d0", "d1"))
    system = f"{capacity} {k} {fraction(mean)} {arrivals}"
    return {"blocking": f"map_blocking {system}", "mean_number": f"mean (mapg1k {system}) (present {k})"}


def mg1k(row: Row) -> Terms:
    return mapg1k(row | {"d0": "0", "d1": row["rate"]})


def mg1(row: Row) -> Terms:
    k, mean = stages(row["service"])
    return {"mean_wait": f"mean_wait {fraction(row['rate'])} {fraction(mean)} (1 # {k})"}


def mdc(row: Row) -> Terms:
    require(row["servers"] == "1")
    return {"mean_wait": f"mean_wait {fraction(row['load'])} 1 0"}


def mg1_threshold(row: Row) -> Terms:
    laws = [stages(row[name]) for name in ("service", "service_above")]
    require(all(k == 1 for k, _ in laws))
    loads = " ".join(fraction(mean * Fraction(row["rate"])) for _, mean in laws)
    return {"above": f"above_threshold {count(row['threshold'])} {loads}"}


def mean_busy(row: Row) -> str:
    capacities = listed(count(capacity, MOST_UNITS) for capacity in row["capacity"].split(","))
    demands = list(zip(*matrix(row["demand"]), strict=True))
    classes = (
        f"batches {listed(map(count, demand))} {fraction(rate)} {fraction(row.get('r', '0'))}"
        for demand, rate in zip(demands, spread(row["rate"], len(demands)), strict=True)
    )
    return f"mean_busy {capacities} {listed(classes)}"


def group_loss(row: Row) -> Terms:
    """Groups that are admitted whole are classes, one for each size."""
    require(row.get("admission") == "whole" and "," in row["sizes"] and "(" not in row["sizes"])
    rates = [str(Fraction(chance) * Fraction(row["rate"])) for chance in row["sizes"].split(",")]
    sizes = ",".join(str(size + 1) for size in range(len(rates)))
    return {"mean_busy": mean_busy({"capacity": row["servers"], "demand": sizes, "rate": ",".join(rates)})}


def closed_network(row: Row) -> Terms:
    population = count(row["population"], MOST_UNITS // 2)
    demands = row["demand"].split(",")
    servers = spread(row.get("servers", "1"), len(demands))
    stations = [*zip(demands, servers, strict=True), (row.get("think", "0"), row["population"])]
    return {"throughput[1]": f"throughput {population} {listed(f'({fraction(d)}, {count(s)})' for d, s in stations)}"}


MODELS: dict[str, Callable[[Row], Terms]] = {
    "batch-loss": lambda row: {"mean_busy": mean_busy(row)},
    "loss-network": lambda row: {"mean_busy[1]": mean_busy(row)},
    **{
        terms.__name__.replace("_", "-"): terms
        for terms in (
            *(erlang_b, erlang_c, engset, mmck, machine_repair, markov_chain, bulk_queue, displacement),
            *(infinite_server, mapg1k, mg1k, mg1, mdc, mg1_threshold, group_loss, closed_network),
        )
    },
}


def claim(term: str, printed: str) -> str:
    _, digits, exponent = Decimal(printed).as_tuple()
    rounds = f"rounds_to {len(digits)} ({term}) {''.join(map(str, digits))} ({exponent})"
    return f"Goal {rounds} = true. vm_cast_no_check (eq_refl true). Qed."


def claims(folder: Path) -> list[str]:
    """Those of each row that qualifies."""
    found = []
    for table in sorted(folder.glob("*.csv")):
        for row in csv.DictReader(table.read_text().splitlines()):
            try:
                terms = MODELS[folder.name](row)
            except Unsuited:
                continue
            if terms.keys() <= row.keys():
                found.append("\n".join(claim(term, row[column]) for column, term in terms.items()))
    return found


def main() -> None:
    draw = random.Random(sys.argv[2] if len(sys.argv) > 2 else "1")
    print("Require Import Models.")
    for folder in sorted(Path(sys.argv[1]).iterdir()):
        if folder.is_dir() and folder.name not in IRRATIONAL:
            rows = claims(folder) or sys.exit(f"{folder.name}: no row qualifies")
            print(f"(* {folder.name} *)", *draw.sample(rows, min(len(rows), ROWS_OF_A_MODEL)), sep="\n")


if __name__ == "__main__":
    main()
