"""A table of a test's operating characteristics: under each truth, the chance of each decision and the mean length."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from numeric.errors import InputError, located
from numeric.model.sequential_test import SequentialTest
from verify.files.results.columns import Choices, Columns, settled
from verify.files.results.document import Account
from verify.files.results.entries import Column, Words
from verify.files.results.names import Vocabulary, squeezed
from verify.files.results.numbers import is_number
from verify.files.results.sources import Source, content_of, document_of, name_of

CHANCES = ("accept_theta0", "accept_theta1", "no_decision")
TOTALS = (*CHANCES, "expected_n")
SETTINGS = ("alpha", "beta", "theta0", "theta1", "min_n", "max_n", "batch")
_NAMES = {
    "truth": "theta θ p mean mu μ lambda λ truep truetheta truemean hypothesis",
    "accept_theta0": "oc acceptθ0 accepth0 paccepth0 acceptnull operatingcharacteristic",
    "accept_theta1": "power acceptθ1 accepth1 paccepth1 rejecth0 prejecth0 rejectnull",
    "no_decision": "undecided inconclusive",
    "expected_n": "asn en meann averagen avgn meanlength expectedlength expectedsamplesize averagesamplenumber",
    "runs": "nruns simulations nsim nsims sims reps replications replicates",
    "alpha": "α",
    "beta": "β",
    "theta0": "θ0 p0 mu0",
    "theta1": "θ1 p1 mu1",
    "min_n": "nmin",
    "max_n": "nmax",
    "batch": "batchsize",
}
_MOST_RUNS = 10**15


@dataclass(frozen=True)
class Characteristics:
    """With `runs` the table is a simulation's. `settings` are the keys of the test that it says it is about."""

    truths: Words
    totals: Mapping[str, Column]
    runs: Column | None
    settings: Sequence[tuple[str, Column]]
    account: Account

    def take(self, rows: Sequence[int]) -> "Characteristics":
        truths = Words([self.truths.text[row] for row in rows], [self.truths.places[row] for row in rows])
        totals = {name: column.take(rows) for name, column in self.totals.items()}
        return replace(self, truths=truths, totals=totals, runs=self.runs and self.runs.take(rows))


def load_characteristics(
    source: Source,
    test: SequentialTest,
    *,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    ignore: Sequence[str] = (),
) -> Characteristics:
    choices, guesses = Choices(_vocabulary(test), columns or {}, sheet, ignore), list[str]()
    content = content_of(source, sheet, guesses.append)
    with located(f"{name_of(source)}: "):
        document = document_of(content, choices)
        tables = [Columns(table, choices, is_main=not number) for number, table in enumerate(document.tables)]
        main = tables[0]
        truths = _truths(main)
        totals = {name: main.numbers(series, name) for name in TOTALS if (series := main.find(name))}
        if not totals:
            raise main.ambiguous("name one of them oc, power or asn, or say which is which, as in --column power=2")
        runs = next((table.numbers(series, "runs") for table in tables if (series := table.find("runs"))), None)
        runs = runs.take([0] * len(truths.text)) if runs and len(runs) == 1 else runs
        if any(len(column) != len(truths.text) for column in (*totals.values(), *filter(None, [runs]))):
            raise InputError(f"the lists truth, {', '.join(totals)}{', runs' * bool(runs)} differ in length")
        _require_whole(runs)
        settings = [(name, each.numbers(s, name)) for each in tables for name in SETTINGS if (s := each.find(name))]
        account = sum((table.account() for table in tables), Account(notes=tuple(guesses)) + document.account)
        return Characteristics(truths, totals, runs, settings, settled(account, choices))


def _vocabulary(test: SequentialTest) -> Vocabulary:
    names = dict(_NAMES)
    for side, hypothesis in enumerate(test.hypotheses):
        if squeezed(hypothesis) != squeezed(test.hypotheses[1 - side]):
            names[CHANCES[side]] += f" accept{squeezed(hypothesis)}"
    names["truth"] += f" {test.varied or ''}"
    return Vocabulary(names, words=["theta0", "theta1", "θ0", "θ1", *test.hypotheses])


def _truths(columns: Columns) -> Words:
    """Numbers are made plain, and names, chances and pairs stay as written."""
    series = columns.find("truth") or next(iter(columns.spare()[:1] if len(columns.spare()) == 1 else ()), None)
    if series is None:
        raise columns.ambiguous("say which holds the truth with --column truth=N")
    numeric = [row for row, cell in enumerate(series.cells) if is_number(cell)]
    numbers = replace(series, cells=[series.cells[row] for row in numeric], places=[series.places[r] for r in numeric])
    plain = dict(zip(numeric, columns.plain(numbers), strict=True))
    cells = columns.take(series, "truth").cells
    return Words([plain.get(row, cell) for row, cell in enumerate(cells)], series.places)


def _require_whole(runs: Column | None) -> None:
    with np.errstate(invalid="ignore"):
        wrong = [] if runs is None else np.flatnonzero(~((runs.values >= 1) & (runs.values % 1 == 0))).tolist()
    for row in [*wrong, *([] if runs is None else np.flatnonzero(runs.values > _MOST_RUNS).tolist())]:
        assert runs is not None
        raise InputError(f"{runs.places[row]}: runs must be a whole number from 1 to 1e15, got {runs.text[row][:40]!r}")
