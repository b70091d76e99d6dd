"""The manual is run, page by page, in an empty folder.

A console block holds commands with their output, where `...` skips some and `$ echo $?` gives a status other than 0.
A python block runs as it stands. A block that starts with `# file: NAME`, or follows `<!-- file: NAME -->`, is saved.
"""

import math
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import numeric
import symbolic
import verify
import verify.testing
from verify.cli.app import build

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PAGES.remove(ROOT / "docs" / "index.md")  # the site's table of contents
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n+)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
TOKEN = re.compile(r"[-+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?|\w+|\S")


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def agrees(shown, printed):
    """Words and proved digits must be the same. Float64 results may move a little from one machine to another."""
    if shown == printed:
        return True
    try:
        first, second = float(shown.replace(",", "")), float(printed.replace(",", ""))
    except ValueError:
        return False
    return len(shown) < 20 and math.isclose(first, second, rel_tol=0.01, abs_tol=0.01 if "." in shown else 1)


def appears(shown, printed):
    rest = TOKEN.findall(printed)
    for part in re.split(r"^\s*\.\.\.$", shown, flags=re.MULTILINE):
        wanted = TOKEN.findall(part)
        starts = range(len(rest) - len(wanted) + 1)
        start = next((i for i in starts if all(map(agrees, wanted, rest[i : i + len(wanted)]))), None)
        if start is None:
            return False
        rest = rest[start + len(wanted) :]
    return True


def run_console(block, run):
    steps = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block.replace("\\\n", ""), re.MULTILINE)
    for (command, shown), (following, status) in zip(steps, [*steps[1:], ("", "")], strict=True):
        if command == "echo $?":
            continue
        if command.startswith("smoothpaste ") and not re.search(r"[|><&]", command):
            done = run(*shlex.split(command, comments=True)[1:])
            code, out, err = done.status, done.out, done.err
        else:
            done = subprocess.run(command, shell=True, capture_output=True, encoding="utf-8", timeout=300)
            code, out, err = done.returncode, done.stdout, done.stderr
        assert code == (int(status) if following == "echo $?" else 0), f"{command}\n{out}{err}"
        assert appears(shown, out + err) or appears(shown, err + out), f"{command}\n{out}{err}"


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if re.search("```(console|python)", page.read_text("utf-8"))],
    ids=name_of,
)
def test_the_examples_run(page, run, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    names = {}
    for named, language, block in BLOCK.findall(page.read_text("utf-8")):
        if name := named or next(iter(re.findall(r"\A# file: (\S+)", block)), None):
            (tmp_path / name).write_text(block, "utf-8")
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif language == "console":
            run_console(block, run)


def test_stale_output_is_noticed():
    printed = "PASS: value 1.95960459521769761611465076621, bound 2.0119"
    assert appears("PASS: value\n...\nbound 2.0120", printed)
    assert not appears("FAIL: value", printed)
    assert not appears("value 1.95960459521769761611465076622", printed)
    assert not appears("bound 2.2", printed)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`|\$[^$]*\$", "", page.read_text("utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings], anchor


def test_every_page_is_listed_in_the_readme():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if name_of(page) not in readme] == []


def test_every_flag_is_documented():
    text = (ROOT / "docs" / "reference" / "commands.md").read_text("utf-8")
    for name, command in typer.main.get_command(build()).commands.items():
        usage = " ".join(re.findall(rf"^\| `{name}\b[^`]*", text, re.MULTILINE))
        flags = {flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")}
        assert set(re.findall(r"--[\w-]+", usage)) == flags - {"--json", "--normalize", "--set"}, name
        assert ("--set" in flags) == ("--normalize" in flags) == bool(re.search("PROBLEM|TEST", usage)), name


@pytest.mark.parametrize("package", [symbolic, numeric, verify, verify.testing], ids=lambda package: package.__name__)
def test_the_public_names_are_those_documented(package):
    text = (ROOT / "docs" / "reference" / "python-api.md").read_text("utf-8")
    section = text.split(f"## `{package.__name__}`\n")[1].split("\n## ")[0]
    documented = {
        name for cell in re.findall(r"^\| (`.*?) \|", section, re.MULTILINE) for name in re.findall(r"`(\w+)", cell)
    }
    assert documented == set(package.__all__)
    assert all(getattr(package, name) is not None for name in package.__all__)
