#!/usr/bin/env python3
"""Draws ordinary inputs for every model and law, and lists the slowest and the refused.

slowest.py PATH/TO/qref [SEED [CASES OF EACH MODEL]]
"""

import json
import math
import random
import sys
from collections.abc import Callable

from timing import timed

SECONDS_OF_A_CASE = 5
LISTED = 25


class Draw(random.Random):
    def size(self, low: int, high: int) -> int:
        return round(math.exp(self.uniform(math.log(low), math.log(high))))

    def share(self, high: float = 0.95) -> float:
        return round(self.uniform(0.1, high), 2)

    def times(self, mean: object) -> str:
        """A law of times with this mean."""
        mean = f"({mean})"
        laws = [
            f"exp(mean={mean})",
            f"det(mean={mean})",
            f"erlang(k={self.size(2, 20)},mean={mean})",
            f"gamma(shape={self.choice([0.2, 0.5, 2.5])},mean={mean})",
            f"hyperexp(p=[0.9,0.1],mean=[{mean}/2,{mean}*5.5])",
            f"uniform(low={mean}/2,high={mean}*1.5)",
            f"empirical(values=[{mean}/2,{mean}*2],p=[2/3,1/3])",
            f"phase(alpha=[1,0],generator=[[-1.5/{mean},0.75/{mean}],[0,-1.5/{mean}]])",
            f"pareto(shape={self.choice([2.5, 3.5])},mean={mean})",
            f"weibull(shape={self.choice([0.7, 1.5])},mean={mean})",
            f"lognormal(mean={mean},cv={self.choice([0.5, 1])})",
        ]
        return self.choice(laws)

    def sizes(self) -> tuple[str, float]:
        """A law of sizes, and its mean."""
        r = self.share(0.8)
        mean = self.size(2, 20)
        laws = [
            (str(mean), mean),
            ("1/2,1/4,1/4", 1.75),
            (f"geometric(r={r})", 1 / (1 - r)),
            (f"geotail(head=[1/2],r={r})", 1 + 0.5 / (1 - r)),
            (f"poisson1(mean={mean})", mean),
            (f"logarithmic(r={r})", -r / (1 - r) / math.log(1 - r)),
        ]
        return self.choice(laws)

    def several(self, count: int, high: int) -> str:
        return ",".join(str(self.size(1, high)) for _ in range(count))

    def bulk_queue(self) -> str:
        (group, arriving), (capacity, leaving) = self.sizes(), self.sizes()
        arrivals = self.times(round(arriving / leaving / self.share(0.9), 3))
        return f"arrivals={arrivals} group={group} capacity={capacity} holding=1"

    def group_loss(self) -> str:
        whole = self.random() < 0.5
        servers = self.size(2, 1000 if whole else 25)
        return f"servers={servers} rate=servers/5 sizes={self.sizes()[0]} admission={'whole' if whole else 'partial'}"


CASES: dict[str, Callable[[Draw], str]] = {
    "erlang-b": lambda d: f"servers={d.size(1, 10**5)}{d.choice(['', '.5'])} load={d.share(1.5)}*servers",
    "erlang-c": lambda d: f"servers={d.size(1, 10**4)} load={d.share()}*servers within=0.1",
    "erlang-a": lambda d: f"servers={d.size(1, 3000)} load={d.share(1.5)}*servers patience={d.size(1, 9)} within=0.1",
    "engset": lambda d: f"servers={d.size(1, 3000)} sources={d.size(2, 20)}*servers load={d.share()}*servers",
    "mmck": lambda d: f"servers={d.size(1, 1000)} capacity=servers+{d.size(1, 1000)} load={d.share(1.5)}*servers",
    "machine-repair": lambda d: f"servers={d.size(1, 100)} sources={d.size(2, 50)}*servers alpha={d.share()}/5",
    "gimc": lambda d: f"servers={d.size(1, 200)} arrivals={d.times(f'1/{d.share()}/servers')}",
    "mdc": lambda d: f"servers={d.size(1, 500)} load={d.share()}*servers within=0.5",
    "mg1": lambda d: f"rate={d.share()} service={d.times(1)}",
    "displacement": lambda d: f"servers={d.size(1, 300)} arrivals={d.times(f'1/{d.share(1.5)}/servers')} holding=1",
    "infinite-server": lambda d: f"upto={d.size(2, 200)} arrivals={d.times(f'1/{d.share(1.5)}/upto')} holding=1",
    "batch-loss": lambda d: f"capacity={d.size(20, 10**4)} demand={d.several(4, 20)} rate=capacity/40 r={d.share(0.5)}",
    "group-loss": Draw.group_loss,
    "mg1k": lambda d: f"capacity={d.size(2, 2000)} rate={d.share(1.5)} service={d.times(1)}",
    "mg1-threshold": lambda d: f"threshold={d.size(2, 1000)} rate=1 service={d.times(1)} service_above={d.times(0.5)}",
    "bulk-queue": Draw.bulk_queue,
    "mapg1k": lambda d: f"capacity={d.size(2, 200)} d0=[[-3,1],[0.2,-0.5]] d1=[[2,0],[0,0.3]] service={d.times(1)}",
    "closed-network": lambda d: f"population={d.size(2, 3000)} demand={d.several(8, 50)} servers={d.several(8, 32)}",
    "loss-network": lambda d: f"capacity={d.several(2, 300)} demand=[[1,0,2],[0,1,3]] rate={d.several(3, 50)}",
    "markov-chain": lambda d: f"births={d.several(d.size(2, 500), 9)} deaths=3 start=0 time={d.size(1, 100)} target=1",
}


def main() -> None:
    qref = sys.argv[1]
    seed, count = map(int, sys.argv[2:] + ["1", "20"][len(sys.argv) - 2 :])
    draw = Draw(seed)
    runs = []
    for model in json.loads(timed([qref, "models", "--format", "json"]).output):
        for _ in range(count):
            words = [model["name"], *CASES[model["name"]](draw).split()]
            runs.append((timed([qref, "eval", *words, "--time-limit", str(SECONDS_OF_A_CASE)]), " ".join(words)))
    runs.sort(reverse=True)
    for run, line in runs[:LISTED]:
        print(f"{run.seconds:5.2f} s  {line[:200]}")
    for run, line in runs[LISTED:]:
        if run.code:
            print(f"refused  {line[:200]}\n         {run.output.splitlines()[-1]}")
    slow = sum(run.seconds > 1 for run, _ in runs)
    print(f"{len(runs)} cases; the median takes {runs[len(runs) // 2][0].seconds:.3f} s, and {slow} take over 1 s")


if __name__ == "__main__":
    main()
