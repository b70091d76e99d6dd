import csv
import json

import pytest
import typer

from numeric.errors import InputError, Undecided
from numeric.model.rational import rational
from verify.cli.whatif import run_sweep
from verify.report.sweep import Finding, Reading


def load(*, overrides, note):
    note("mended")
    if (x := rational(overrides["=x"], "x")) < 0:
        raise InputError("x: negative")
    return x + int(overrides.get("y", 0))


def square(x, _progress):
    if x == 2:
        raise Undecided("too hard")
    ends = [str(float(x * x)), str(float(x * x + 1))]
    intervals = [Reading("", ["0.1", "0.2"], ["0.10", "0.20"])] * int(x)
    return Finding({"x": str(x)}, [Reading("$x^2$", ends, ends, "size")], intervals)


def sweep(asked, settings=None, job=square, **options):
    with pytest.raises(typer.Exit) as stop:
        run_sweep(asked, settings, load, job, remark="", **{"out": None, "plot": None, "as_json": False, **options})
    return stop.value.exit_code


def test_the_values_are_even_and_exact_and_go_with_set(capsys):
    assert sweep("=x=1:0:4", ["y=3"], as_json=True) == 0
    out, err = capsys.readouterr()
    found = json.loads(out)["sweep"]
    assert [each["x"] for each in found] == ["4", "11/3", "10/3", "3"]
    assert [float(each["setting"]) for each in found] == [1, 2 / 3, 1 / 3, 0]
    assert {each["key"] for each in found} == {"=x"}
    assert err.count("mended") == 1


def test_one_undecided_setting_keeps_the_others(capsys, tmp_path):
    assert sweep("=x=0:3:4", out=tmp_path / "a.csv", plot=tmp_path / "a.png") == 3
    assert "at =x = 2, too hard" in capsys.readouterr().out
    header, *rows = csv.reader((tmp_path / "a.csv").read_text().splitlines())
    assert header[:5] == ["'=x", "$x^2$, lower", "$x^2$, upper", "continue from 1", "continue to 1"]
    assert rows[1] == ["1", "1.0", "2.0", "0.10", "0.20", "", "", "", "", "pass"]
    assert rows[2] == ["2", *[""] * 8, "undecided"]
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        ("x", "KEY=FROM:TO:N"),
        ("=x=0:1", "KEY=FROM:TO:N"),
        ("=x=a:1:3", "FROM"),
        ("=x=0:1:0.1", "the number of values"),
        ("=x=0:1:1", "from 2 up"),
        ("=x=0:1:1001", "limit of 1,000"),
        ("=x=1:-1:3", "at =x = -1: x: negative"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(asked, message):
    with pytest.raises(InputError, match=message):
        sweep(asked, job=None)
