"""Lets `qref audit engset --exec 'python3 fast_engset_adapter.py'` ask fast-engset.

Of blocking, servers and load, it gives the one that is missing.
"""

import json
import sys
from typing import Any

import fast_engset


def answer(case: dict[str, Any]) -> dict[str, Any]:
    if "blocking" not in case:
        name, result = "blocking", fast_engset.blocking_prob(case["servers"], case["sources"], case["load"])
    elif "servers" not in case:
        name, result = "servers", fast_engset.n_servers(case["blocking"], case["sources"], case["load"])
    else:
        name, result = "load", fast_engset.total_traffic(case["blocking"], case["servers"], case["sources"])
    return {name: result.value} if result.status == fast_engset.Status.OK else {"error": str(result.status)}


for line in sys.stdin:
    try:
        print(json.dumps(answer(json.loads(line))), flush=True)
    except (ArithmeticError, ValueError) as error:
        print(json.dumps({"error": repr(error)}), flush=True)
