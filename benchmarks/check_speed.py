"""Time and memory of `smoothpaste check` on long files, beside a bare read of the same file by NumPy.

    python benchmarks/check_speed.py [--rows N ...]

Each figure is that of a whole process, its start included. The verdicts are checked too.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl

from numeric.diffusion.solver import solve
from numeric.diffusion.vectorised import evaluate
from verify.files.problems import load_problem

CHECK = [sys.executable, "-c", "from verify.cli.app import main; main()", "check", "figure4"]
LOADTXT = [sys.executable, "-c", "import numpy, sys; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1)"]
MOST_WORKBOOK_ROWS = 100_000


def measured(command):
    """Exit status, CPU seconds and peak megabytes."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    return (
        process.returncode,
        usage.ru_utime + usage.ru_stime,
        usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3),
    )


def write_files(folder, rows):
    problem, beliefs = load_problem("figure4"), np.linspace(0, 1, rows)
    right, wrong = (evaluate(solve(each), beliefs) for each in (problem, problem.with_sigma2(8)))
    pairs = np.column_stack([beliefs, right.value])

    def table(name, columns, header="belief,value", style="%.17g"):
        np.savetxt(folder / name, columns, style, ",", header=header, comments="")

    table("values.csv", pairs)
    table("rounded.csv", pairs, style="%.6f")
    table("wrong.csv", np.column_stack([beliefs, wrong.value]))
    table(
        "all-fields.csv",
        np.column_stack([pairs, right.exit_upper, right.expected_time]),
        "belief,value,exit_upper,expected_time",
    )
    np.save(folder / "values.npy", pairs)
    (folder / "values.json").write_text(json.dumps({"points": [{"belief": b, "value": v} for b, v in pairs.tolist()]}))
    if rows <= MOST_WORKBOOK_ROWS:
        workbook = openpyxl.Workbook()
        sheet = workbook.active
        for row in [["belief", "value"], *pairs.tolist()]:
            sheet.append(row)
        workbook.save(folder / "values.xlsx")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rows", type=int, nargs="+", default=[10_000, 100_000, 1_000_000])
    parser.add_argument("--write", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.write:
        write_files(options.write, options.rows[0])
        return
    print("| rows | file | CPU seconds | times numpy.loadtxt | peak MB |\n| ---: | --- | ---: | ---: | ---: |")
    for rows in options.rows:
        with tempfile.TemporaryDirectory() as name:
            # A child's peak memory starts from its parent's, so another process writes the files.
            subprocess.run([sys.executable, __file__, "--rows", str(rows), "--write", name], check=True)
            _, bare, _ = measured([*LOADTXT, Path(name, "values.csv")])
            for path in sorted(Path(name).iterdir()):
                status, seconds, megabytes = measured([*CHECK, path])
                if status != (path.name == "wrong.csv"):
                    sys.exit(f"{path.name} got the exit status {status}")
                print(
                    f"| {rows:,} | {path.name} | {seconds:.1f} | {seconds / bare:.1f} | {megabytes:.0f} |", flush=True
                )


if __name__ == "__main__":
    main()
