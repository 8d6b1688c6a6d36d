"""The commands, against closed forms and the command line."""

import math
import pickle
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import queueref as qref


def erlang_b(servers, load):
    terms = [Fraction(load) ** k / math.factorial(k) for k in range(servers + 1)]
    return terms[-1] / sum(terms)


def recursion(servers, load):
    blocking = 1.0
    for n in range(1, servers + 1):
        blocking = load * blocking / (n + load * blocking)
    return {"blocking": blocking}


def printed(servers, load):
    terms = [load**k / math.factorial(k) for k in range(servers + 1)]
    return terms[-1] / sum(terms)


def command_line(*words):
    return subprocess.run([sys.executable, "-m", "queueref", *words], capture_output=True, text=True, check=False)


def test_a_value_has_its_bounds_and_its_nearest_double():
    truth = erlang_b(100, 90)
    value = qref.eval("erlang-b", servers=100, load=90, digits=3)["blocking"]
    assert value.value == Decimal("0.0270")
    assert value.lower <= truth <= value.upper
    assert float(value) == float(truth) != float(value.value)
    assert float(pickle.loads(pickle.dumps(value))) == float(truth)


@pytest.mark.parametrize(
    ("load", "meant"),
    [
        ("0.1", Fraction(1, 10)),
        (Decimal("1e-1"), Fraction(1, 10)),
        (Fraction(1, 3), Fraction(1, 3)),
        (0.1, Fraction(0.1)),
        (5e-324, Fraction(5e-324)),
        (np.float64(0.1), Fraction(0.1)),
        (np.float32(0.1), Fraction(13421773, 1 << 27)),
        (np.int8(3), 3),
        (np.array(2.5), Fraction(5, 2)),
        pytest.param(7**6000, 7**6000, id="long"),
    ],
)
def test_numbers_are_taken_exactly(load, meant):
    assert qref.eval("erlang-b", servers=2, load=load, arith="exact")["blocking"].exact == erlang_b(2, meant)


def test_lists_matrices_laws_and_files_are_python_values(tmp_path):
    rates = np.array([[-1.0, 1.0], [3.0, -3.0]])
    (tmp_path / "rates.csv").write_text("-1,1\n3,-3\n")
    for generator in (rates, rates.tolist(), pd.DataFrame(rates), tmp_path / "rates.csv"):
        law = qref.eval("markov-chain", generator=generator, arith="exact").vector("stationary")
        assert [chance.exact for chance in law] == [Fraction(3, 4), Fraction(1, 4)]
    answer = qref.eval("mg1", rate="1/2", service={"law": "det", "mean": 1}, only="mean_wait")
    assert answer["mean_wait"].value == Decimal("0.5")


@pytest.mark.parametrize("name", qref.models())
def test_every_model_answers_its_example(name):
    params = dict(word.strip("'").split("=", 1) for word in qref.models(name).example.split())
    answer = qref.eval(name, **params)
    shown = command_line("eval", name, *(f"{key}={value}" for key, value in params.items()), "--format", "csv")
    expected = {row.split(",")[0]: Decimal(row.split(",")[1]) for row in shown.stdout.splitlines()[1:]}
    assert {key: value.value for key, value in answer.items()} == expected
    assert pickle.loads(pickle.dumps(answer)) == answer
    assert name in answer._repr_html_()


def test_solve_gives_counts_and_reals():
    servers = qref.solve("erlang-b", "servers", load=10, blocking="1%")
    assert erlang_b(int(servers), 10) <= Fraction(1, 100) < erlang_b(len(range(servers)) - 1, 10)
    load = qref.solve("erlang-b", "load", servers=15, blocking="1%")
    assert erlang_b(15, load.lower) < Fraction(1, 100) < erlang_b(15, load.upper)


def test_check_names_the_sum_that_cancels():
    report = qref.check("displacement", servers=30, arrivals="exp(mean=1/30)", holding=1, only="efficiency_conditional")
    run = pickle.loads(pickle.dumps(report)).run("efficiency_conditional", "printed")
    assert (run.verdict, run.sites[0].name, report.disagrees) == ("cancellation", "Shanbhag (19)", False)


def test_a_table_goes_into_pandas():
    rows = qref.table("erlang-b", servers=range(1, 4), load=[1, 2.5], only="blocking", arith="exact")
    assert rows == [{"servers": n, "load": a, "blocking": erlang_b(n, a)} for n in (1, 2, 3) for a in (1, 2.5)]
    assert list(pd.DataFrame(rows).columns) == ["servers", "load", "blocking"]
    assert rows.to_pandas()["blocking"].tolist() == [float(row["blocking"]) for row in rows]


def test_a_list_is_a_sweep_only_where_it_is_deeper_than_one_value():
    assert len(qref.table("batch-loss", capacity=4, demand=[1, 2], rate=1)) == 1
    assert len(qref.table("batch-loss", capacity=np.arange(4, 7), demand=[[1, 2], [1, 3]], rate=1)) == 6
    assert len(qref.table("group-loss", servers=2, rate=1, sizes=["geometric(r=1/2)", "poisson1(mean=2)"])) == 2


def test_a_case_without_values_says_why():
    stable, unstable = qref.table("erlang-c", servers=2, load=[1, 3], only="wait_probability")
    assert float(stable["wait_probability"]) == 1 / 3
    assert unstable["wait_probability"] is None and "load" in unstable["error"]


def test_a_stored_table_verifies_until_it_is_changed(tmp_path):
    path = tmp_path / "table.csv"
    assert qref.table("erlang-b", servers="1..5", load=1, out=path).manifest["rows"] == 5
    qref.verify(tmp_path).assert_passed()
    qref.audit("erlang-b", path).assert_passed()
    path.write_text(path.read_text().replace("5.0", "5.1"))
    assert not qref.verify(path).passed
    assert not qref.audit("erlang-b", path, layout=qref.Layout(printed=True)).passed


def test_an_audit_passes_a_sound_function():
    report = qref.audit("erlang-b", recursion, servers="1..400:57", load="1..400:log3", search=20)
    assert (report.summary.cases, report.summary.failed) == (8 * 3 + 20, 0)
    report.assert_passed()


def test_an_exception_fails_its_case_and_the_smallest_is_named():
    report = qref.audit("erlang-b", printed, servers=range(1, 401, 57), load=1)
    assert [failure.params["servers"] for failure in report.failures] == ["172", "229", "286", "343", "400"]
    with pytest.raises(AssertionError, match=r"^servers=172 load=1: blocking is OverflowError"):
        pickle.loads(pickle.dumps(report)).assert_passed()


@pytest.mark.parametrize("answer", [None, {}, {"other": 1}, "0.2", 1j, math.nan, True, [], {"blocking": None}])
def test_what_is_no_answer_never_passes(answer):
    assert not qref.audit("erlang-b", lambda **_: answer, servers=2, load=1).passed


@pytest.mark.parametrize("kind", [np.float64, np.longdouble, Decimal, Fraction, lambda x: {"blocking": np.array(x)}])
def test_any_kind_of_number_is_an_answer(kind):
    assert qref.audit("erlang-b", lambda **_: kind(0.2), servers=2, load=1).passed


def test_a_quantity_that_is_given_once_is_owed_always():
    def sometimes(servers, load):
        return recursion(servers, load) | ({"carried": 0.8} if servers == 2 else {})

    assert qref.audit("erlang-b", sometimes, servers=[1, 2], load=1).summary.failed == 1


def test_bad_input_has_the_message_of_the_command_line():
    with pytest.raises(qref.InputError) as caught:
        qref.eval("erlang-b", servres=1, load=1)
    assert command_line("eval", "erlang-b", "servres=1", "load=1").stderr == f"error: {caught.value}\n"
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.parametrize(
    "change",
    [
        {"load": math.nan},
        {"load": np.float32("inf")},
        {"load": object()},
        {"load": True},
        {"load": 1j},
        {"load": 1 << (1 << 25)},
        {"load": Decimal("1e999999999")},
        {"servers": 10**30},
        {"digits": -1},
        {"digits": 10**30},
        {"digits": 2.5},
        {"bits": 1},
        {"arith": "float"},
        {"only": "nothing"},
        {"time_limit": -1},
    ],
    ids=lambda change: next(iter(change)),
)
def test_bad_input_is_an_input_error(change):
    with pytest.raises(qref.InputError):
        qref.eval("erlang-b", **{"servers": 2, "load": 1} | change)


def test_a_table_too_large_for_memory_is_refused():
    with pytest.raises(qref.InputError, match="out"):
        qref.table("erlang-b", servers=range(10**6), load=range(1, 10**5))
