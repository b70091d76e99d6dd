import json
import zipfile
from fractions import Fraction

import numpy as np
import openpyxl
import pytest

from numeric.errors import InputError
from verify.files.results import sources
from verify.files.results import workbook as workbooks
from verify.files.results.load import load_results

BELIEFS, VALUES = [0.0, 0.25, 0.5, 1.0], [4.0, 2.7501, 1.9612, 3.0]
ROWS = "0,4\n0.25,2.7501\n0.5,1.9612\n1,3\n"
COMMAS = ROWS.replace(",", ";").replace(".", ",")
SPELLINGS = {
    "plain": "delta,value\n" + ROWS,
    "no header": ROWS,
    "any case": "BELIEF,V\n" + ROWS,
    "greek": "δ,V(δ)\n" + ROWS,
    "latex": "$\\delta$,$V$\n" + ROWS,
    "unknown names": "x,y\n" + ROWS,
    "titles and empty rows": "Run 3 of 4\nr,0.5\n\n,\nprior,value\n\n" + ROWS + ",\n\n",
    "a title without a header": "100 beliefs in all\n" + ROWS,
    "parameters above the header": "Value\nr,0.5,rate,8\nk,1\nprior,value\n" + ROWS,
    "a title with numbers": "Example 2 at k = 100\n" + ROWS.replace(",", " "),
    "units": "prior,value\n[-],[USD]\n" + ROWS,
    "closing remarks": "prior,value\n" + ROWS + "Total,11.7113\nElapsed time is 0.2 seconds\n",
    "semicolons": "sep=;\ndelta;value\n" + COMMAS,
    "tabs and decimal commas": COMMAS.replace(";", "\t"),
    "blanks and decimal commas": COMMAS.replace(";", " "),
    "quoted decimal commas": 'delta,value\n0,4\n"0,25","2,7501"\n"0,5","1,9612"\n1,3\n',
    "numpy": "# belief and value at k = 1\n# delta value\n" + ROWS.replace(",", " "),
    "fortran": "  0.0D+00  4.0D+00\n  2.5D-01  2.7501D+00\n  5.0D-01  1.9612D+00\n  1.0D+00  3.0D+00\n",
    "write.csv": '"","delta","value"\n"1",0,4\n"2",0.25,2.7501\n"3",0.5,1.9612\n"4",1,3\n',
    "write.table": '"delta" "value"\n"1" 0 4\n"2" 0.25 2.7501\n"3" 0.5 1.9612\n"4" 1 3\n',
    "pandas index": ",delta,value\n0,0,4\n1,0.25,2.7501\n2,0.5,1.9612\n3,1,3\n",
    "pandas array": ",0,1\n0,0,4\n1,0.25,2.7501\n2,0.5,1.9612\n3,1,3\n",
    "pandas array, no index": "0,1\n0.0,4\n0.25,2.7501\n0.5,1.9612\n1,3\n",
    "index, no header": "1 0 4\n2 0.25 2.7501\n3 0.5 1.9612\n4 1 3\n",
    "percentages": "belief,value\n0%,4\n25%,2.7501\n50%,1.9612\n100%,3\n",
    "percent in the header": "belief (%),value\n0,4\n25,2.7501\n50,1.9612\n100,3\n",
    "other order": "value,note,delta\n4,a,0\n2.7501,b,0.25\n1.9612,,0.5\n3,d,1\n",
    "trailing commas": "delta,value\n" + ROWS.replace("\n", ",\n"),
    "header repeated": "delta,value\n0,4\n0.25,2.7501\ndelta,value\n0.5,1.9612\n1,3\n",
    "markdown": "| δ | V |\n|---|---|\n| 0 | 4 |\n| 0.25 | 2.7501 |\n| 0.5 | 1.9612 |\n| 1 | 3 |\n",
    "in rows": "0,0.25,0.5,1\n4,2.7501,1.9612,3\n",
    "in named rows": "delta,0,0.25,0.5,1\nV,4,2.7501,1.9612,3\n",
    "json": json.dumps({"points": [{"belief": str(b), "value": v} for b, v in zip(BELIEFS, VALUES, strict=True)]}),
    "json lines": "".join(json.dumps({"belief": b, "value": v}) + "\n" for b, v in zip(BELIEFS, VALUES, strict=True)),
    "json from pandas": json.dumps({"belief": dict(enumerate(BELIEFS)), "value": dict(enumerate(VALUES))}),
    "printed by numpy": str(np.array([BELIEFS, VALUES]).T),
    "pasted": "```csv\ndelta,value\n" + ROWS + "```\n",
    "lined up with tabs": "delta\tvalue\n0\t\t4\n0.25\t2.7501\n0.5\t\t1.9612\n1\t\t3\n",
    "json lists": json.dumps({"delta": BELIEFS, "V": VALUES}),
    "json pairs": json.dumps(list(zip(BELIEFS, VALUES, strict=True))),
}


@pytest.fixture
def read(tmp_path):
    def saved_and_read(content, name="results.txt", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_results(tmp_path / name, **options)

    return saved_and_read


def pairs(results):
    return results.beliefs.values.tolist(), results.points["value"].values.tolist()


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_table_as_people_save_it(read, name):
    assert pairs(read(SPELLINGS[name])) == (BELIEFS, VALUES)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1253", "cp1252"])
def test_encodings(read, encoding):
    text = ("δ;value\n" + COMMAS).replace("\n", "\r\n")
    assert pairs(read(text.encode(encoding, errors="replace"))) == (BELIEFS, VALUES)


@pytest.mark.parametrize(
    "text",
    [
        "0.05\n0.14\n0.28\n0.73\n",
        "0,05\n0,14\n0,28\n0,73\n",
        "0.05, 0.14, 0.28, 0.73\n",
        "threshold\n0.73\n0.05\n0.14\n0.28\n",
        "lower,upper\n0.05,0.14\n0.28,0.73\n",
        "lower,0.05,0.28\nupper,0.14,0.73\n",
        ",lower,upper\n0,0.05,0.14\n1,0.28,0.73\n",
        "[0.05, 0.14, 0.28, 0.73]",
        '{"intervals": [[0.05, 0.14], [0.28, 0.73]]}',
    ],
)
def test_thresholds(read, text):
    assert read(text).thresholds.values.tolist() == [0.05, 0.14, 0.28, 0.73]


def test_optional_columns(read):
    results = read("belief value decision exit probability expected time\n0.5 1.96 continue 0.4 Inf\n0.9 2.7 2 NA 0\n")
    assert results.decisions == {"decision": ("continue", "2")}
    assert results.points["exit_upper"].text == ["0.4", "nan"]
    assert results.points["expected_time"].values.tolist() == [np.inf, 0]
    assert read("delta,V,stop\n0.5,1.96,FALSE\n0.9,2.7,TRUE\n").decisions == {"stop": ("FALSE", "TRUE")}


def test_what_is_left_out_is_named(read):
    account = read("My run\ndelta,value,slope\n0.5,1.96,3\n# 0.6,2.0,3\n").account
    assert [part.label for part in account.unread] == ["line 4 ('# 0.6 2.0 3')", "column 3 ('slope')"]
    assert [part.label for part in account.silent] == ["line 1 ('My run')"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("delta,value\n", "no rows"),
        ("delta,value\n0.1,2\n0.2,oops\n0.3,2\n", "line 3, column 2 .*'oops'"),
        ("delta,value\n0.1,2\nerror\n0.3,2\n", "line 3"),
        ("delta,value\n0.1,2\nabc,3\n", "line 3"),
        ("delta,value\n0.1,2\nerror,error\n", "line 3"),
        ("0.1x,2\n0.2,2\n0.3,2\n", "line 1"),
        ("0,error,a\n0.2,2,b\n0.3,2,c\n", "line 1"),
        ("delta,V_ref,mine\n0.1,2,3\n", "--column value=2"),
        ("4\n2.75\n1.96\n", "read as thresholds"),
        ("0.1,oops\n0.2,2\n0.3,2\n", "line 1"),
        ("delta,value\n0,1,3,5\n0,2,3,1\n", "line 2 has 4 cells"),
        ("delta value time\n0.1 2 3\n0.2 3\n", "line 3 has 2 cells"),
        ('delta,value\n0.1,"2\n0.2,3\n', "line 2: a quotation mark"),
        ("delta,V_mine,V_paper\n0.1,2,3\n", "'V_mine'.*'V_paper'.*--column value=2"),
        ("0.1,2,3\n0.2,2,3\n0.3,2,3\n", "--column belief=1 --column value=2"),
        ("0.05,0.14\n0.28,0.73\n", "--column lower=1 --column upper=2"),
        ('{"format": 2, "points": []}', "format '2'"),
        ('{"points": [{"belief": 0.5, "value": 1, "value": 2}]}', "'value' appears twice"),
        ('{"points": [{"value": 1}]}', "no belief"),
        ('{"points": [{"belief": 0.5, "value": true}]}', "not a number"),
        ("[" * 100_000, "nested too deeply"),
        (b"\xd0\xcf\x11\xe0 and so on", r"\.xls"),
        (b"PK\x03\x04 and so on", "not a readable .xlsx"),
        (b"\x93NUMPY and so on", "not a readable .npy"),
    ],
    ids=lambda case: repr(case)[:30],
)
def test_refusals_name_the_file_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=f"results.txt: .*{message}"):
        read(text)


def test_a_flag_settles_the_columns(read):
    text = "a,V_mine,V_paper\n0.1,2,3\n"
    assert pairs(read(text, columns={"belief": "1", "value": "V_paper"})) == ([0.1], [3])
    assert read("delta,V,policy\n0.1,2,7\n", columns={"decision": "none"}).decisions == {}
    with pytest.raises(InputError, match="must name one of the columns"):
        read(text, columns={"value": "7"})


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbook(tmp_path):
    table = [["Results"], [], [None, "δ", "V"], *([None, b, v] for b, v in zip(BELIEFS, VALUES, strict=True))]
    path = workbook(tmp_path / "a.xlsx", inputs=[["r", 0.5], ["rate", 8]], results=table)
    assert pairs(load_results(path)) == (BELIEFS, VALUES)
    path = workbook(tmp_path / "b.xlsx", old=table, new=[["δ", "V"], [0.5, 2]])
    with pytest.raises(InputError, match=r"'old', 'new' .* --sheet"):
        load_results(path)
    assert pairs(load_results(path, sheet="new")) == ([0.5], [2])


@pytest.mark.parametrize("shape", ["columns", "rows", "named", "float32"])
def test_npy(tmp_path, shape):
    table = np.array([BELIEFS, VALUES])
    named = np.rec.fromarrays(table[::-1], names="value,belief")
    np.save(
        tmp_path / "a.npy", {"columns": table.T, "rows": table, "named": named, "float32": np.float32(table.T)}[shape]
    )
    assert pairs(load_results(tmp_path / "a.npy")) == (BELIEFS, VALUES)


def test_a_pickle_is_never_loaded(tmp_path):
    np.save(tmp_path / "a.npy", np.array([{"belief": 1}]), allow_pickle=True)
    with pytest.raises(InputError, match=r"not a readable .npy"):
        load_results(tmp_path / "a.npy")


def test_alpha_vectors(read):
    policy = '<?xml version="1.0"?><Policy><AlphaVector><Vector action="0" obsValue="0">-1 4 0 </Vector>'
    policy += '<SparseVector action="1" obsValue="0"><Entry>0 3</Entry></SparseVector></AlphaVector></Policy>'
    at = [Fraction(1, 4), Fraction(3, 4)]
    assert pairs(read("0\n-1 4 0\n\n1\n3 0 0\n", "a.alpha", at=at)) == ([0.25, 0.75], [2.75, 2.25])
    assert pairs(read(policy, "a.policy", at=at)) == ([0.25, 0.75], [2.75, 2.25])
    assert len(read(policy, "a.policy").beliefs) == 101
    for text, message in [
        ("0\n-1 4 0\n1\n", "ends before"),
        ("0\n1 2 3 4\n", "4 entries"),
        ("0\n1 2 0\n1\n1 2", "2 entries"),
    ]:
        with pytest.raises(InputError, match=message):
            read(text, "a.alpha")
    with pytest.raises(InputError, match="not a readable SARSOP policy"):
        read('<!DOCTYPE p [<!ENTITY a "1">]><Policy>&a;</Policy>', "a.policy")


def test_limits(read, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="at most 1,000,000 rows"):
        read("1\n" * 1_100_000)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", "<row><c></c></row>" * 1_040_000)
    with pytest.raises(InputError, match="at most 1,000,000 rows"):
        load_results(tmp_path / "a.xlsx")
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 10**6)
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", " " * (10**6 + 1))
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        load_results(tmp_path / "a.xlsx")
    monkeypatch.setattr(sources, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="at most"):
        read(ROWS)
