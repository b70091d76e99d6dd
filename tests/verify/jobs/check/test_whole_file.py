"""A pass covers the whole file: every part is judged, says nothing, or leaves the verdict undecided."""

import json
import zipfile
from datetime import datetime

import numpy as np
import openpyxl
import pytest

import smoothpaste
from numeric.errors import InputError
from tests.verify.jobs.check.symmetric import (
    BELIEFS,
    KEYS,
    LOWER,
    PROBLEM,
    UPPER,
    action,
    continues,
    decision,
    table,
    value,
)
from verify.jobs.check.work.check import check

pytestmark = pytest.mark.usefixtures("without_diagnosis")
VALUES = [*map(value, BELIEFS)]
ROWS = table().partition("\n")[2]
ENDS = f"{LOWER:.7f},{UPPER:.7f}"


def stop(belief):
    return int(not continues(belief))


def either(inside, outside):
    return lambda belief: inside if continues(belief) else outside(belief) if callable(outside) else outside


def as_json(**more):
    return json.dumps({"belief": BELIEFS, "value": VALUES, **more})


PASS = {
    "a time stamp": table(when="2024-03-01T10:00:00"),
    "a row number": table(i=BELIEFS.index),
    "facts about the run": table(iterations=lambda b: int(90 * b), solver="mine v1.2", note="ok"),
    "the problem's parameters": table(r=1, sigma2=1, prior=0.3),
    "a title with them": "Value iteration for r = 1, rate = 6.25 (tol 1e-8) took 0.3 s\n" + table(),
    "a right total": table() + f"Total,{sum(VALUES):.4f}\n",
    "thresholds on every row": table(lower=f"{LOWER:.7f}", upper=f"{UPPER:.7f}"),
    "thresholds in the first rows": table(threshold=lambda b: {0.1: LOWER, 0.25: UPPER}.get(b, "")),
    "thresholds in a comment": f"# thresholds: {ENDS.replace(',', ' and ')}\n" + table(),
    "a second table": table() + f"\nlower,upper\n{ENDS}\n",
    "statements alone": f"lower = {LOWER:.7f}\nupper = {UPPER:.7f}\nV(0.5) = {value(0.5):.7f}\n",
    "stop and continue": table(stop=stop, **{"continue": continues}),
    "the action if one stopped": table(action=action, stop=stop),
    "decision and action": table(decision=either("continue", "stop"), action=either("", action)),
    "the experiment": table(experiment=either("read", "")),
    "the best experiment anywhere": table(experiment="read"),
    "the names of export": table(action=either("experiment2", lambda b: "stop2" if b > 0.5 else "stop1")),
    "a policy alone": table(V=None, action=decision),
    "regions": f"from,to,action\n0,{LOWER:.7f},drop\n{ENDS},read\n{UPPER:.7f},1,print\n",
    "the chance of the second hypothesis": table(delta=None, **{"P(flop)": lambda b: round(1 - b, 2)}),
    "json with its parameters": as_json(params={"r": 1, "tol": 1e-9}, created="2024-03-01", prior=0.2),
}
FAIL = {
    "always stop": table(action=decision, stop=1),
    "always continue": table(stop=stop, **{"continue": 1}),
    "the wrong action if one stopped": table(action=either("print", action), stop=stop),
    "an action that denies the flag": table(action=lambda b: "drop" if b == 0.46 else decision(b), stop=stop),
    "the weaker experiment": table(experiment=either("glance", "")),
    "the weaker experiment anywhere": table(experiment="glance"),
    "the weaker experiment as a decision": table(action=either("experiment1", action)),
    "an experiment where one stops": table(experiment=lambda b: "read" if b > 0.3 else ""),
    "the weaker experiment, in a remark": table() + "Best experiment: glance\n",
    "thresholds on every row": table(lower=0.011, upper=0.989),
    "thresholds in a comment": "# thresholds: 0.311 0.689\n" + table(),
    "thresholds below": table() + "lower,0.311\nupper,0.689\n",
    "thresholds in json": as_json(lower=0.011, upper=0.989),
    "thresholds beside intervals": as_json(intervals=[[LOWER, UPPER]], thresholds=[0.311, 0.689]),
    "points beside lists": as_json(points=[{"belief": 0.5, "value": 0.9}]),
    "a value in a remark": table() + "V(0.5) = 0.9123\n",
    "a second table": table() + "\nbelief,value\n0.5,0.9123\n",
    "a loss beside the value": table(loss=value),
    "a policy alone": table(V=None, action=lambda b: "drop" if b == 0.46 else decision(b)),
    "regions": f"from,to,action\n0,{LOWER:.7f},drop\n{ENDS},glance\n{UPPER:.7f},1,print\n",
    "the wrong γ": table(gamma=1.618),
}
UNDECIDED = {
    "slope": table(slope=3.5),
    "note": table(note=decision),
    "time": table(time=value),
    "lower": table(lower=0.3),
    "c0": table(c0=0.25),
    "continuation": table(continuation=value),
    "r": table(r=0.2),
    "k": table(k=100),
    "policy": table(policy=lambda b: BELIEFS.index(b) % 3),
    "P(flop)": table(**{"P(flop)": float}),
    "line 11": table() + "Continue between 0.31 and 0.69\n",
    "line 12": table() + "\nTotal,3\n",
    "line 13": table() + "\n\n# 0.97,3\n",
    "line 14": table() + "\n\n\n...\n",
    "line 2": "delta,V\nerror,error\n" + ROWS,
    "extra": as_json(extra={"threshold": 0.3}),
    "history": as_json(history=[{"step": 1, "change": 0.5}]),
    "action": as_json(action="print"),
}


@pytest.mark.parametrize("name", PASS)
def test_right_files_pass(save, name):
    assert check(PROBLEM, save(PASS[name])).verdict == "pass"


@pytest.mark.parametrize("name", FAIL)
def test_all_that_is_claimed_is_judged(save, name):
    assert check(PROBLEM, save(FAIL[name])).verdict == "fail"


@pytest.mark.parametrize("name", UNDECIDED)
def test_what_cannot_be_judged_is_no_pass_until_it_is_set_aside(save, name):
    path = save(UNDECIDED[name])
    assert check(PROBLEM, path).verdict == "undecided"
    result = check(PROBLEM, path, ignore=[name])
    assert (result.verdict, len(result.set_aside)) == ("pass", 1)


def test_the_verdict_names_what_was_not_judged_and_what_was_set_aside(save, run):
    problem, path = save(json.dumps(KEYS), name="p.json"), save(table(slope=3.5))
    finished = run("check", problem, path)
    assert (finished.status, "--ignore slope" in finished.out) == (3, True)
    assert run("check", problem, path, "--json").json["unjudged"] == ["column 3 ('slope')"]
    verdict = " ".join(run("check", problem, path, "--ignore", "slope").out.partition("PASS:")[2].split())
    assert "Set aside, and not judged: column 3 ('slope')" in verdict
    assert "nothing has that name" in run("check", problem, path, "--ignore", "slop").err


def test_a_choice_of_column_sets_only_its_rivals_aside(save):
    def judged(**more):
        return check(PROBLEM, save(table(V=None, V_old=7, V_new=value, **more)), columns={"value": "V_new"})

    assert (judged().verdict, judged().set_aside) == ("pass", ("column 2 ('V_old')",))
    assert [judged(stop=1).verdict, judged(slope=3.5).verdict] == ["fail", "undecided"]
    assert check(PROBLEM, save(table(V=None, a=7.5, b=value)), columns={"value": "b"}).verdict == "pass"


@pytest.mark.parametrize("text", [table(policy=stop), table(V=None, s=stop).partition("\n")[2]])
def test_zeros_and_ones_are_refused_until_they_are_explained(save, text):
    column = str(text.partition("\n")[0].count(",") + 1)
    with pytest.raises(InputError, match=f"--column stop={column}"):
        check(PROBLEM, save(text))
    assert [check(PROBLEM, save(text), columns={f: column}).verdict for f in ("stop", "continue")] == ["pass", "fail"]


def test_values_alone_need_their_beliefs(save):
    path = save("\n".join(["V", *(repr(value(step / 6)) for step in range(7))]))
    assert [check(PROBLEM, path, beliefs=grid).verdict for grid in ("0:1:7", "0:0.9:7")] == ["pass", "fail"]
    for options, message in [({}, "--beliefs FROM:TO:N"), ({"beliefs": "0:1:8"}, "7 points for 8 beliefs")]:
        with pytest.raises(InputError, match=message):
            check(PROBLEM, path, **options)
    with pytest.raises(InputError, match="beliefs of its own"):
        check(PROBLEM, save(table()), beliefs="0:1:9")


@pytest.mark.parametrize(("zero", "verdict"), [("0.000e+00", "fail"), ("0.000D+00", "fail"), ("0.000", "pass")])
def test_a_zero_with_an_exponent_is_no_rounding(save, zero, verdict):
    # In `abandon` the value at 0.01 is 2.5e-5.
    assert smoothpaste.check("abandon", save([(0.01, zero), (0.5, "0.125")])).verdict == verdict


def test_our_own_answer_passes_in_full(save, run):
    for name in ("example2", "tiger"):
        answer = run("solve", name, "--at", "0.5", "--at", "0.999", "--json").json
        assert smoothpaste.check(name, answer).verdict == "pass"
    for key, number in answer["points"][0].items():
        if key not in ("belief", "decision"):
            spoiled = [answer["points"][0] | {key: float(number) * 1.001 + 1e-3}, answer["points"][1]]
            assert [f.field for f in smoothpaste.check(name, answer | {"points": spoiled}).failures] == [key]


def workbook(path, rows, formats=(), **others):
    book = openpyxl.Workbook()
    for title, content in {"Sheet": rows, **others}.items():
        sheet = book[title] if title in book else book.create_sheet(title)
        for row in content:
            sheet.append(row)
    for cell, style in dict(formats).items():
        book.active[cell].number_format = style
    book.save(path)
    return path


def rewritten(path, *changes):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            for old, new in changes:
                content = content.replace(old, new)
            archive.writestr(name, content)
    return path


PAIRS = [[belief, value(belief)] for belief in BELIEFS]


def test_a_formula_counts_only_with_a_real_saved_value(tmp_path):
    def saved(content, marked=True):
        path = workbook(tmp_path / "a.xlsx", [["delta", "V"], ["=1/10", 0.9], *PAIRS])
        changes = [(empty, content) for empty in (b"<v />", b"<v/>", b"<v></v>")] if content else []
        return rewritten(path, *changes, (b'fullCalcOnLoad="1"', b'fullCalcOnLoad="%d"' % marked))

    for content, message in [(b"", "no saved value"), (b"<v>0</v>", "placeholder")]:
        with pytest.raises(InputError, match=f"cell A2: .*{message}"):
            check(PROBLEM, saved(content))
    assert check(PROBLEM, saved(b"<v>0.1</v>")).verdict == "pass"
    assert check(PROBLEM, saved(b"<v>0</v>", marked=False)).verdict == "fail"


@pytest.mark.parametrize(("scale", "style"), [(1, "0%"), (100, "0"), (100, '0"%"')])
def test_a_percentage_is_divided_once(tmp_path, scale, style):
    rows = [["belief (%)", "V"], *([round(scale * belief, 2), worth] for belief, worth in PAIRS)]
    formats = {f"A{row}": style for row in range(2, 11)}
    assert check(PROBLEM, workbook(tmp_path / "a.xlsx", rows, formats)).verdict == "pass"


@pytest.mark.parametrize("header", [[], [["delta", "V"]]])
@pytest.mark.parametrize("first", [[0.5, 7], [datetime(2024, 5, 1), datetime(2024, 2, 1)]])
def test_a_first_row_of_dates_is_no_title(tmp_path, header, first):
    formats = {f"{column}{len(header) + 1}": "dd.mm.yyyy" for column in "AB"}
    with pytest.raises(InputError, match=f"row {len(header) + 1}, .*not a number"):
        check(PROBLEM, workbook(tmp_path / "a.xlsx", [*header, first, *PAIRS], formats))


def test_every_sheet_counts(tmp_path):
    def judged(rows, **options):
        return check(PROBLEM, workbook(tmp_path / "a.xlsx", [["delta", "V"], *PAIRS], more=rows), **options)

    assert judged([["lower", "upper"], [LOWER, UPPER]]).verdict == "pass"
    assert judged([["lower", "upper"], [0.311, UPPER]]).verdict == "fail"
    assert judged([["r", 1], ["Run by", "me"]]).verdict == "pass"
    assert judged([["margin", 0.31]]).verdict == "undecided"
    for options in ({"ignore": ["more"]}, {"sheet": "Sheet"}):
        assert judged([["margin", 0.31]], **options).set_aside == ("sheet 'more'",)


class Frame:
    """As much of a data frame as pandas and polars have in common."""

    def __init__(self, **columns):
        self.columns, self._columns = list(columns), columns

    def __getitem__(self, name):
        return np.array(self._columns[name])


@pytest.mark.parametrize("kind", [dict, Frame])
def test_python_data(kind):
    def judged(**columns):
        return check(PROBLEM, kind(**{"belief": np.float32(BELIEFS), "value": np.array(VALUES)} | columns)).verdict

    assert judged(stop=[not continues(belief) for belief in BELIEFS]) == "pass"
    assert judged(value=np.array(VALUES) * 1.00001) == "fail"
    assert judged(slope=np.array(VALUES)) == "undecided"


@pytest.mark.parametrize("data", [3.5, None, {"belief": [0.1, 0.2], "value": [1, 2, 3]}, np.zeros((2, 2, 2))])
def test_other_python_data_is_refused(data):
    with pytest.raises(InputError, match=r"^results: "):
        check(PROBLEM, data)


def test_structured_arrays_with_sub_arrays_and_any_bytes(tmp_path):
    def judged(extra, content):
        array = np.zeros(len(BELIEFS), [("belief", "f8"), ("value", "f8", (1,)), extra])
        array["belief"], array["value"][:, 0], array[extra[0]] = BELIEFS, VALUES, content
        np.save(tmp_path / "a.npy", array)
        return check(PROBLEM, tmp_path / "a.npy")

    assert judged(("note", "S8"), "caf\xe9".encode("latin-1")).verdict == "pass"
    assert judged(("q", "f8", (2,)), 0.25).unjudged == ("column 3 ('q[0]')", "column 4 ('q[1]')")
    with pytest.raises(InputError, match="raw bytes"):
        judged(("blob", "V2"), b"\xff\xfe")
