from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from numeric.errors import InputError
from verify.files.observations import read_observations, read_steps
from verify.files.problems import load_problem
from verify.files.test_files import load_test


def given_test(**keys):
    return load_test({"alpha": 0.05, "beta": 0.05, **keys})


COIN = given_test(distribution="bernoulli", theta0=0.1, theta1=0.3)
COUNTS = given_test(distribution="poisson", theta0=1, theta1=2)
NORMAL = given_test(distribution="normal", theta0={"mean": 0, "sd": 1}, theta1={"mean": 1, "sd": 1})
MATCH = load_test("engine-match")
SCORES = given_test(q0=[0.3, 0.4, 0.3], q1=[0.2, 0.4, 0.4], outcomes=["0", "0.5", "1"])
INSPECTION = load_problem("inspection")


@pytest.fixture
def read(tmp_path):
    def read_text(text, rule=COIN, **options):
        (tmp_path / "data.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
        reader = read_steps if hasattr(rule, "actions") else read_observations
        read_text.notes = []
        return reader(tmp_path / "data.csv", rule, note=read_text.notes.append, **options)

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        *(
            "1\n0\n0\n1\n",
            "1\r\n0\r\n0\r\n1\r\n\r\n",
            "outcome\n1\n0\n0\n1",
            '"x"\n"1"\n"0"\n"0"\n"1"',
            "1.0\n0.0\n0\n1e0",
        ),
        *(
            "1,0,0,1",
            "1, 0, 0, 1,\n",
            "1 0  0 1",
            "1;0;0;1",
            "1\t0\t0\t1",
            "1001",
            "outcome\n1,0,0,1",
            "outcome,1,0,0,1",
        ),
        *(
            "TRUE\nFALSE\nfalse\nTrue",
            "yes no no yes",
            "y\nn\nn\ny",
            "T,F,F,T",
            "result\nyes\nno\nno\nyes",
            "1\nno\n0\ntrue",
        ),
        *("[1, 0, 0, 1]", "[true, false, false, true]", "[True, False, False, True]", "[1 0\n 0 1]", "c(1, 0, 0, 1)"),
        *(
            "array([1, 0, 0, 1])",
            "[1] 1 0\n[3] 0 1",
            "[1]  TRUE FALSE FALSE  TRUE",
            "{1, 0, 0, 1}",
            "[[1], [0], [0], [1]]",
        ),
        *(
            '{"id": 3, "observations": [1, 0, 0, 1]}',
            '{"x": 1}\n{"x": 0}\n{"x": 0}\n{"x": 1}',
            "x =\n\n   1   0   0   1\n",
        ),
        *("n,x\n1,1\n2,0\n3,0\n4,1", "1,1\n2,0\n3,0\n4,1", "0,1\n1,0\n2,0\n3,1", "n,y\n1,1\n2,0\n3,0\n4,1"),
        *(
            "trial;defect\n3;1\n5;0\n6;0\n9;1",
            "observation,value\n1,1\n2,0\n3,0\n4,1",
            "outcome,id\n1,77\n0,12\n0,50\n1,3",
        ),
        *(",0\n0,1\n1,0\n2,0\n3,1", '"","x"\n"1",1\n"2",0\n"3",0\n"4",1', '"x"\n"1" 1\n"2" 0\n"3" 0\n"4" 1'),
        *("   outcome\n0     True\n1    False\n2    False\n3     True", "0    1\n1    0\n2    0\n3    1\ndtype: int64"),
        *("# outcome\n1\n0\n0\n1", "outcome,\n1,\n0,\n0,\n1,", ",,\n,outcome,\n,1,\n,0,\n,0,\n,1,"),
        *("n,1,2,3,4\noutcome,1,0,0,1", "outcome\n1\n0\noutcome\n0\n1", "x\n1,0\n0,0\n0,0\n1,0"),
        "| n | outcome |\n|---|---|\n| 1 | 1 |\n| 2 | 0 |\n| 3 | 0 |\n| 4 | 1 |",
        "date,result\n2026-01-01,true\n2026-01-02,false\n2026-01-02,false\n2026-01-05,true",
        "experiment,outcome\na,1\na,0\na,0\na,1",
        "outcome\n1\n0\n0\n1\n".encode("utf-16"),
    ],
)
def test_plain_forms_are_read_without_a_word(read, text):
    assert (read(text), read.notes) == ([1, 0, 0, 1], [])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("defect\n1\n0\n0\n1", "line 1 ('defect') is read as a header"),
        ("success\n1\n0\n0\n1", "('success') is read as a header"),
        ("y\nyes\nno\nno\nyes", ""),
        ("0\nTrue\nFalse\nFalse\nTrue", ""),
        ("success\nfailure\nfailure\nsuccess", "'success' is read as 1 and 'failure' is read as 0"),
        ("1\n0\n\n0\n1", "line 3 is empty"),
        ('outcome,remark\n1,"see\n0,below"\n0,\n0,\n1,', "not read: the column 'remark'"),
        ("who,defect,remark\nAnn,1\nBo,0,late\nCy,0,late\nDi,1,late", "not read: the columns 'who' and 'remark'"),
        ("HTTH", "'H' is read as 1"),
        ("pass,fail,fail,pass", "'pass' is read as 1"),
        ("Line 4, May 2026\n\noutcome\n1\n0\n0\n1\nTotal: 2", "line 1 ('Line 4, May 2026') and line 8 ('Total: 2')"),
        ("Results of run 5\nn outcome\n1 1\n2 0\n3 0\n4 1", "Results of run 5"),
        ("alpha,0.05\nn,outcome\n1,1\n2,0\n3,0\n4,1\nSum,2", "alpha 0.05"),
        ("# day 1, early\n1\n0\n# day 2\n0\n1", "line 4 ('# day 2')"),
        ("who,outcome\nAnn Lee,1\nBo,0\n,0\nCy,1", "not read: the column 'who'"),
        ("trial,outcome\n4,1\n3,0\n2,0\n1,1", "'trial' falls"),
    ],
)
def test_what_is_passed_over_or_supposed_is_told(read, text, note):
    assert read(text) == [1, 0, 0, 1]
    assert note in " ".join(read.notes)


@pytest.mark.parametrize(
    ("text", "rule", "message"),
    [
        ("1\n0\n2\n", COIN, "data.csv: line 3: .*from 0 to 1, got 2"),
        ("1,0,0.5", COIN, "line 1, cell 3: .*whole number"),
        ("1,,0", COIN, "cell 2: the observation is missing"),
        ("NA\n1\n0", COIN, "line 1: the observation is missing"),
        ("1\n#N/A\n0", COIN, "line 2: the observation is missing"),
        ("n,outcome\n1,1\n2,\n3,0", COIN, "line 3, column 'outcome': the observation is missing"),
        ("1\nmaybe\n0", COIN, "line 2: 'maybe' is neither"),
        ("1\n0\nmaybe", COIN, "line 3: 'maybe' is neither"),
        ("outcome\nmaybe\n0", COIN, "line 2: 'maybe'"),
        ("ture\nfalse\ntrue", COIN, "line 1 .'ture'. is no observation"),
        ("O\n1\n0", COIN, "line 1 .'O'. is no observation"),
        ("0.5x\n1.5\n2", NORMAL, "line 1 .'0.5x'. is no observation"),
        ("defect\nmaybe\n1\n0", COIN, "line 2"),
        ("part,defect\nA,maybe\nB,1\nC,0", COIN, "line 2"),
        ("part,defect\nA,\nB,1\nC,0", COIN, "line 2, column 'defect': the observation is missing"),
        ("Ann,1,\nBo,0,late\nCy,0,late", COIN, "line 1"),
        ("good\nbad\ngood", COIN, "name the two outcomes"),
        ("red,blue,red", COIN, "name the two outcomes"),
        ("red\nblue\nred", COIN, "name the two outcomes"),
        ("yes\nfailure\nno", COIN, "opposite of 'yes'"),
        ("1\npass\n0", COIN, "among numbers"),
        ("pass\n" * 19 + "fail", COIN, "the data suggest a fail"),
        ("01\n00\n01", COIN, "runs several observations together"),
        ("1 0 0\n0 1 0\n0 0", COIN, "one observation a row"),
        ("1,0\n0,1\n1,1", COIN, "could each hold the observations"),
        ("outcome,count\n1,12\n0,30", COIN, "--column outcome"),
        ("trial,x\n1,\n2,\n3,", NORMAL, "'trial', which seems to number the rows"),
        ("trial\n1\n2\n3", COUNTS, "--column 1"),
        ("id,defects\n77,\n12,", COUNTS, "'id', which seems to number the rows"),
        (",x\n0,\n1,\n2,", NORMAL, "no observations|missing"),
        ("n,x\n12,1\n24,5\n36,9", COUNTS, "'n' and 'x' could each hold"),
        ("experiment,outcome\na,1\nb,0", COIN, "line 3.*a test has only one"),
        ("[1 0 0 ... 1 0 1]", COIN, r"'\.\.\.'"),
        ("count\n1,234\n12", COUNTS, "may mean"),
        ("3\n-1", COUNTS, "line 2"),
        ("0,5", NORMAL, "one number or two"),
        ("1,5\n2,3\n3,1", NORMAL, "decimal marks, or follow a count"),
        ("0.5\ninf", NORMAL, "line 2"),
        ("win\ndraw\nlost", MATCH, "'lost' is none of the outcomes loss, draw and win"),
        ("wn\ndraw\nloss", MATCH, "line 1"),
        ("0\n0.5\n2", SCORES, "'2' is none of the outcomes"),
        ("pass\nfail", INSPECTION, "line 1: there are 2 experiments"),
        ("experiment,outcome\ncheap,pass\ncheep,fail", INSPECTION, "line 3.*none is named 'cheep'"),
        ("experiment,outcome\ncheap,pass\ndear,true", INSPECTION, "none of the outcomes pass and fail"),
        ("experiment\ncheap\ndear", INSPECTION, "no column of outcomes"),
    ],
)
def test_what_is_wrong_or_doubtful_is_refused_with_its_place(read, text, rule, message):
    with pytest.raises(InputError, match=message):
        read(text, rule)


@pytest.mark.parametrize(
    "text",
    [
        *("0.1\n-1.25\n3", "0,1\n-1,25\n3", "mass (g)\n0,1\n−1,25\n3", "0.1,-1.25,3", "0,1 -1,25 3", "0,1;-1,25;3"),
        *("n;x\n1;0,1\n2;-1,25\n3;3", "10%\n-5/4\n3e0", 'x\n"0,1"\n"-1,25"\n3', "[0.1, -1.25, 3]"),
    ],
)
def test_measurements_are_exact(read, text):
    assert read(text, NORMAL) == [Fraction(1, 10), Fraction(-5, 4), 3]


def test_outcomes_by_name(read):
    assert read("Win\ndraw\nLOSS", MATCH) == read("win draw loss", MATCH) == read("2 1 0", MATCH) == [2, 1, 0]
    assert read("1.0\n1/2\n0", SCORES) == [2, 1, 0]
    swapped = load_test(COIN, overrides={"outcomes": ["pass", "fail"]})
    assert (read("pass\n" * 19 + "fail", swapped), read.notes) == ([0] * 19 + [1], [])
    assert read("not seen\nseen\nnot seen", load_test(COIN, overrides={"outcomes": ["not seen", "seen"]})) == [0, 1, 0]


@pytest.mark.parametrize(
    "text",
    [
        *("experiment,outcome\ncheap,pass\ndear,fail", "Cheap,pass\nDEAR,fail", "cheap 0\ndear 1"),
        *(
            "n;result;Experiment\n1;0;cheap\n2;1;dear",
            "experiment,cheap,dear\noutcome,pass,fail",
            "test,seen\ncheap,0\ndear,1",
        ),
        *('[["cheap", 0], ["dear", "fail"]]', '{"experiment": ["cheap", "dear"], "outcome": [0, 1]}'),
    ],
)
def test_a_column_says_which_experiment_was_run(read, text):
    assert read(text, INSPECTION) == [("cheap", 0), ("dear", 1)]


def test_one_step_and_display_sets(read):
    assert read("dear,fail", INSPECTION) == read("experiment,outcome\ndear,1", INSPECTION) == [("dear", 1)]
    votes = read('experiment,outcome\n{0,1,3},3\n"1,3",0\n2,2', load_problem("crowdvote"))
    assert votes == [("{0,1,3}", 3), ("{0,1,3}", 0), ("{0,2}", 2)]


def test_a_file_may_have_no_observations_yet(read):
    assert read("") == read("outcome\n") == read("[]") == read("experiment,outcome\n", INSPECTION) == []


def test_data_that_happen_to_rise_are_still_data(read):
    assert read("1\n2\n3", COUNTS) == read("day,calls\n1,1\n2,2\n3,3", COUNTS) == [1, 2, 3]
    assert read("trial\n1\n2\n3", COUNTS, column="trial") == [1, 2, 3]
    assert read("time\n2\n5\n9", NORMAL) == [2, 5, 9]


def test_a_column_can_be_chosen(read):
    table = "before,After it\n0,1\n0,0\n1,1"
    assert read(table, column="after_it") == read(table, column=2) == [1, 0, 1]
    with pytest.raises(InputError, match="there are 'before' and 'After it'"):
        read(table, column="during")


def test_workbooks_and_arrays(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Line 4"], [], ["part", "outcome"], ["a", True], ["b", False], ["c", True]):
        book.active.append(row)
    book.create_sheet("other").append([0, 0, 1])
    book.save(tmp_path / "a.xlsx")
    np.save(tmp_path / "a.npy", np.array([True, False, True]))
    with pytest.raises(InputError, match="--sheet"):
        read_observations(tmp_path / "a.xlsx", COIN)
    assert read_observations(tmp_path / "a.xlsx", COIN, sheet="Sheet", note=print) == [1, 0, 1]
    assert read_observations(tmp_path / "a.xlsx", COIN, sheet="other") == [0, 0, 1]
    assert read_observations(tmp_path / "a.npy", COIN) == [1, 0, 1]


def test_python_data():
    ones = [1, 0, 1]
    for data in (ones, iter(ones), np.array(ones) > 0, np.float32(ones), {"x": ones}, [{"outcome": x} for x in ones]):
        assert read_observations(data, COIN) == ones
    assert read_observations([Fraction(1, 3), 0.1, np.float32(0.1)], NORMAL) == [Fraction(1, 3), *[Fraction(1, 10)] * 2]
    assert read_steps(zip(["dear", "cheap"], ["fail", 0], strict=True), INSPECTION) == [("dear", 1), ("cheap", 0)]
    for data, message in (
        ([1, None], "observation 2"),
        (["x", 1], "observation 1"),
        ({0, 1}, "in order"),
        (5, "got 5"),
    ):
        with pytest.raises(InputError, match=message):
            read_observations(data, COIN)


@given(
    st.lists(st.booleans(), min_size=3, max_size=12),
    st.sampled_from([("0", "1"), ("FALSE", "TRUE"), ("no", "yes"), ("0.0", "1.0"), ("failure", "success")]),
    st.sampled_from(["{x}", "{n},{x}", "{n};{x}", "{n}\t{x}", "{n} {x}"]),
    st.booleans(),
    st.data(),
)
def test_every_row_counts_and_a_spoiled_one_is_refused(tmp_path_factory, ones, words, form, is_headed, data):
    path, cells = tmp_path_factory.getbasetemp() / "rows.csv", [words[x] for x in ones]

    def read_cells():
        rows = [form.format(n=n, x=x) for n, x in enumerate(cells, 1)]
        path.write_text("\n".join([form.format(n="n", x="outcome")] * is_headed + rows))
        return read_observations(path, COIN, note=lambda _: None)

    assert read_cells() == ones
    cells[data.draw(st.integers(0, len(cells) - 1))] = data.draw(st.sampled_from(["2", "-1", "NA", "1x", "0.5"]))
    with pytest.raises(InputError):
        read_cells()
