#!/usr/bin/env python3
"""Times networks and chains: two jobs beside C on Arb, and then the largest stated sizes.

networks.py PATH/TO/qref      (needs Debian's libflint-arb-dev)
"""

import random
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path

from timing import best


def listed(values: Iterable[object]) -> str:
    return ",".join(map(str, values))


def matrix(rows: Iterable[Iterable[object]]) -> str:
    return "[" + listed(f"[{listed(row)}]" for row in rows) + "]"


def write_chain(path: Path, moves: Iterable[tuple[int, int, int]]) -> None:
    path.write_text("from,to,rate\n" + "".join(f"{listed(move)}\n" for move in moves))


def write_dense(path: Path, states: int) -> None:
    rows = ([(1 + (7 * i * i + 13 * j * j + i * j) % 997) * (i != j) for j in range(states)] for i in range(states))
    path.write_text("".join(f"{listed(row)}\n" for row in rows))


def races(folder: Path) -> dict[str, str]:
    """The same two problems as in peer/networks.c."""
    write_dense(folder / "race.csv", 300)
    servers = [1 + 3 * k // 2 for k in range(20)]
    demand = listed(f"{count * (100 - k)}/100" for k, count in enumerate(servers))
    return {
        "closed": f"closed-network population=5000 demand={demand} servers={listed(servers)} --only throughput",
        "dense": "markov-chain generator=@race.csv --only stationary[0]",
    }


def sizes(folder: Path) -> dict[str, str]:
    draw = random.Random(1).randint
    write_dense(folder / "dense.csv", 500)
    band = ((i, j, draw(1, 9)) for i in range(10**5) for j in range(max(i - 2, 0), min(i + 3, 10**5)) if i != j)
    write_chain(folder / "band.csv", band)
    cells = [(x, y) for x in range(100) for y in range(100)]
    state = dict(zip(cells, random.Random(2).sample(range(len(cells)), len(cells)), strict=True))
    steps = (((x, y), to) for x, y in cells for to in ((x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)) if to in state)
    write_chain(folder / "grid.csv", ((state[start], state[to], draw(1, 9)) for start, to in steps))
    d1 = [[draw(1, 9) for _ in range(8)] for _ in range(8)]
    d0 = [[1 if i != j else -7 - sum(d1[i]) for j in range(8)] for i in range(8)]
    demands = matrix([draw(1, 99) for _ in range(3)] for _ in range(10))
    return {
        "10⁴ customers at 50 stations of 64 servers": "closed-network population=10000 servers=64 demand="
        + listed(draw(1, 99) for _ in range(50)),
        "3 × 50 customers at 10 stations of up to 8 servers": f"closed-network population=50,50,50 demand={demands} "
        + f"servers={listed(draw(1, 8) for _ in range(10))}",
        "The same with 64 servers at each": f"closed-network population=50,50,50 demand={demands} servers=64",
        "3 links of 100 units, 6 classes": "loss-network capacity=100,100,100 rate=10 r=1/4 "
        + "demand=[[1,0,0,2,0,1],[0,1,0,1,3,1],[0,0,1,0,1,2]]",
        "8 phases, a capacity of 1,000": f"mapg1k capacity=1000 d0={matrix(d0)} d1={matrix(d1)} service=det(mean=1/45)",
        "A dense chain of 500 states": "markov-chain generator=@dense.csv",
        "A band of 10⁵ states": "markov-chain generator=@band.csv",
        "A shuffled grid of 100 × 100": "markov-chain generator=@grid.csv",
    }


def main() -> None:
    qref = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = Path(__file__).parent / "peer/networks.c"
        subprocess.run(["cc", "-O2", source, "-o", folder / "arb", "-lflint-arb", "-lflint", "-lgmp"], check=True)
        for job, line in races(folder).items():
            theirs = best([folder / "arb", job])
            ours = best([qref, "eval", *line.split(), "--format", "csv"], name)
            if abs(Decimal(ours.output.split()[1].split(",")[1]) / Decimal(theirs.output) - 1) > Decimal("1e-27"):
                sys.exit(f"{job}: the answers differ")
            ratio = theirs.seconds / ours.seconds
            print(f"{job:8} C {theirs.seconds:.3f} s  qref {ours.seconds:.3f} s  {ratio:.1f} times faster")
        for job, line in sizes(folder).items():
            ours = best([qref, "eval", *line.split()], name, runs=1)
            print(f"{ours.seconds:5.2f} s {ours.megabytes:5.0f} MB  {job}")


if __name__ == "__main__":
    main()
