"""In any passing file, in any format, spoil one number or decision beyond the tolerance, and it no longer passes."""

import json

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.verify.jobs.check.symmetric import BELIEFS, LOWER, PROBLEM, UPPER, continues, decision, value
from tests.verify.jobs.check.test_check_discrete import PROBLEM as REVEALING
from tests.verify.jobs.check.test_check_discrete import SHARE
from verify.jobs.check.work.check import check

pytestmark = pytest.mark.usefixtures("without_diagnosis")
NUMBERS, FLAGS = ("delta", "V"), ("delta", "V", "stop")
WORDS, ALL = (*FLAGS, "action"), (*FLAGS, "action", "experiment", "lower", "upper")
RIGHT = {
    "delta": BELIEFS,
    "V": [round(value(belief), 9) for belief in BELIEFS],
    "stop": [int(not continues(belief)) for belief in BELIEFS],
    "action": [*map(decision, BELIEFS)],
    "experiment": ["read" if continues(belief) else "" for belief in BELIEFS],
    "lower": [round(LOWER, 9)] * len(BELIEFS),
    "upper": [round(UPPER, 9)] * len(BELIEFS),
}


def rows(columns):
    return list(zip(*columns.values(), strict=True))


def lines(columns, row, header="", between=" ", start=1):
    """`row` is the form of a line, with its number and its cells."""
    body = (
        row.format(n, between.join(f"{cell!s:>11}" for cell in cells)) for n, cells in enumerate(rows(columns), start)
    )
    return header.format(between.join(f"{name:>11}" for name in columns)) + "\n".join(body) + "\n"


def nested(columns, opening, closing, between=", ", rows_between=", "):
    return rows_between.join(opening + between.join(map(str, row)) + closing for row in rows(columns))


def variables(columns, form, between):
    return "".join(form.format(name, len(cells), between.join(map(str, cells))) for name, cells in columns.items())


def xlsx(columns, path):
    book = openpyxl.Workbook()
    for row in [list(columns), *rows(columns)]:
        book.active.append(row)
    book.save(path)


def npy(columns, path):
    with path.open("wb") as stream:
        np.save(stream, np.rec.fromarrays(list(columns.values()), names=list(columns)))


def npz(columns, path):
    with path.open("wb") as stream:
        np.savez(stream, **columns)


TEXTS = {
    "csv": (ALL, lambda c: lines(c, "{1}", "{}\n", ",")),
    "semicolons": (ALL, lambda c: lines(c, "{1}", "{}\n", ";").replace(".", ",")),
    "markdown": (ALL, lambda c: lines(c, "|{1}|", "|{}|\n|---|---|\n", "|")),
    "fields in rows": (WORDS, lambda c: variables(c, "{0},{2}\n", ",")),
    "json lists": (ALL, json.dumps),
    "json points": (ALL, lambda c: json.dumps([dict(zip(c, row, strict=True)) for row in rows(c)])),
    "pandas split": (ALL, lambda c: json.dumps({"columns": list(c), "index": [*range(9)], "data": rows(c)})),
    "pandas": (ALL, lambda c: lines(c, "{} {}", "  {}\n", start=0)),
    "pandas index": (NUMBERS, lambda c: "           V\ndelta\n" + nested(c, "", "", "   ", "\n")),
    "pandas series": (NUMBERS, lambda c: nested(c, "", "", "    ", "\n") + "\nName: V, dtype: float64\n"),
    "numpy": (NUMBERS, lambda c: "array([" + nested(c, "[", "]", rows_between=",\n       ") + "])"),
    "R data frame": (WORDS, lambda c: lines(c, "{} {}", "  {}\n")),
    "R tibble": (WORDS, lambda c: lines(c, " {} {}", "# A tibble: 9 × 4\n   {}\n   <dbl> <dbl> <int> <chr>\n")),
    "R data.table": (WORDS, lambda c: lines(c, "{}: {}", "   {}\n   <num> <num> <int> <char>\n")),
    "R matrix": (NUMBERS, lambda c: lines(c, " [{},] {}", "       [,1] [,2]\n")),
    "R list": (FLAGS, lambda c: variables(c, "${0}\n[1] {2}\n\n", " ")),
    "R complex": (NUMBERS, lambda c: '"delta","V"\n' + nested(c, "", "+0i", ",", "\n")),
    "Octave file": (
        FLAGS,
        lambda c: variables(c, "# name: {}\n# type: matrix\n# rows: {}\n# columns: 1\n {}\n\n", "\n "),
    ),
    "Octave": (FLAGS, lambda c: variables(c, "{0} =\n\n Columns 1 through {1}:\n\n   {2}\n\n", "   ")),
    "Julia matrix": (NUMBERS, lambda c: "9×2 Matrix{Float64}:\n" + nested(c, " ", "", "  ", "\n")),
    "Julia println": (NUMBERS, lambda c: "[" + nested(c, "", "", " ", "; ") + "]"),
    "Julia show": (FLAGS, lambda c: variables(c, "{0} = [{2}]\n", ", ")),
    "Julia data frame": (
        WORDS,
        lambda c: lines(
            c, "   {} │ {}", "9×4 DataFrame\n Row │ {}\n     │ Float64 Float64 Int64 String\n─────┼─────\n"
        ),
    ),
    "Stata": (WORDS, lambda c: lines(c, "  {}. | {} |", ". list\n     +----+\n     | {} |\n     |----|\n")),
    "Stata clean": (WORDS, lambda c: lines(c, "  {}.   {}", "       {}\n")),
    "Mathematica": (NUMBERS, lambda c: "Out[2]= {" + nested(c, "{", "`20.}", rows_between=", \n ") + "}"),
}
FORMATS = {**TEXTS, "xlsx": (ALL, xlsx), "npy": (ALL, npy), "npz": (WORDS, npz), "dict": (ALL, None)}


def verdict(name, columns, path):
    write = FORMATS[name][1]
    if name in TEXTS:
        path.write_text(write(columns), encoding="utf-8")
    elif write:
        write(columns, path)
    return check(PROBLEM, path if write else columns).verdict


def spoiled(field, cell, size):
    if field in ("action", "experiment"):
        return {"continue": "drop", "drop": "print", "print": "continue", "read": "glance", "": "read"}[cell]
    return 1 - cell if field == "stop" else round(cell * (1 + size), 9)


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_passes_when_right(tmp_path, name):
    assert verdict(name, {field: RIGHT[field] for field in FORMATS[name][0]}, tmp_path / "results") == "pass"


@pytest.mark.parametrize("name", FORMATS)
@settings(max_examples=8, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(data=st.data())
def test_one_spoiled_entry_ends_the_pass(tmp_path, name, data):
    columns = {field: list(RIGHT[field]) for field in FORMATS[name][0]}
    field = data.draw(st.sampled_from(list(columns)[::-1]))
    row = data.draw(st.sampled_from([row for row, b in enumerate(BELIEFS) if (field, b) != ("delta", 0.5)]))
    columns[field][row] = spoiled(field, columns[field][row], data.draw(st.sampled_from([1e-4, -1e-4, 0.05, -0.3])))
    assert verdict(name, columns, tmp_path / "results") == "fail"


# In that problem one asks between the thresholds: action 0, then the two ways to stop.
VECTORS = [[1, -1, 4, 0], [2, 3, 0, 0], [0, 3 * SHARE, 4 * SHARE, 0]]
POLICIES = {
    "a.alpha": lambda vectors: "".join("{}\n{!r} {!r} {!r}\n\n".format(*vector) for vector in vectors),
    "a.policy": lambda vectors: (
        '<?xml version="1.0"?>\n<Policy model="R&D <1>/a.POMDP"><AlphaVector numVectors="3">'
        + "".join('<Vector action="{}" obsValue="0">{!r} {!r} {!r} </Vector>'.format(*vector) for vector in vectors)
        + "</AlphaVector></Policy>"
    ),
    "sparse.policy": lambda vectors: f"<Policy><AlphaVector>{''.join(map(sparse, vectors))}</AlphaVector></Policy>",
}


def sparse(vector):
    entries = "".join(f"<Entry>{state} {entry!r}</Entry>" for state, entry in enumerate(vector[1:]) if entry)
    return f'<SparseVector action="{vector[0]}">{entries}</SparseVector>'


@pytest.mark.parametrize("name", POLICIES)
def test_a_spoiled_entry_or_action_of_any_vector_ends_the_pass(save, name):
    assert check(REVEALING, save(POLICIES[name](VECTORS), name=name)).verdict == "pass"
    for row, place in np.random.default_rng(list(POLICIES).index(name)).permutation([*np.ndindex(3, 4)])[:7]:
        vectors = [list(vector) for vector in VECTORS]
        vectors[row][place] = (vectors[row][0] + 1) % 3 if place == 0 else vectors[row][place] + 1e-3
        assert check(REVEALING, save(POLICIES[name](vectors), name=name)).verdict != "pass"


def test_a_vector_that_is_best_only_between_the_grid_s_beliefs_is_judged(save):
    # This line cuts the corner at the lower threshold, 0.3279, and is best nowhere else.
    corner, slope = (4 - 4 * SHARE) / (5 - SHARE), -3.0
    at_zero = 4 - 5 * corner + 1e-3 - slope * corner
    path = save(POLICIES["a.alpha"]([*VECTORS, [0, at_zero + slope, at_zero, 0]]), name="a.alpha")
    assert [finding.place for finding in check(REVEALING, path).failures if finding.field == "value"] == ["line 11"]


def test_the_actions_of_vectors_can_be_set_aside(save):
    path = save(POLICIES["a.alpha"]([[2, *vector[1:]] for vector in VECTORS]), name="a.alpha")
    assert [check(REVEALING, path, ignore=ignore).verdict for ignore in ([], ["action"])] == ["fail", "pass"]
