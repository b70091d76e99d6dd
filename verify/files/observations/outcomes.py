"""What a cell means: a number, the name of an outcome, or one of an ordinary pair of words."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple, Self

from numeric.errors import InputError
from numeric.model.distributions import Bernoulli, Beta, Distribution, Exponential, Normal
from numeric.model.likelihood import Value
from verify.files.results.numbers import NAN, decimal_marks, is_number, plain, plain_column
from verify.files.text import Note
from verify.report.text import listed

NUMBER, NAME = "number", "name"

# The words for 1 and for 0. The first five pairs need no comment, and the last could as well be the other way round.
_PAIRS = (
    *("true/false", "t/f", "yes/no", "y/n", "wahr vrai verdadero/falsch faux falso"),
    *("success/failure fail", "s/f", "heads head/tails tail", "h/t", "win won/loss lose lost", "w/l", "hit/miss"),
    *("positive pos +/negative neg -", "on/off", "correct right/incorrect wrong", "defective/good ok"),
    "pass passed/fail failed",
)
_PLAIN_PAIRS = _PAIRS[:5]
_MEANINGS = {
    pair: {word: 1 - side for side, words in enumerate(pair.split("/")) for word in words.split()} for pair in _PAIRS
}
_TRUTH = {word: meaning for pair in _PLAIN_PAIRS for word, meaning in _MEANINGS[pair].items()}
_FRACTION = re.compile(r"[+-]?\d+/\d+", re.ASCII)
_ENOUGH_TO_DOUBT = 10


class Entries(NamedTuple):
    """The cells of the outcomes, with those of the experiments, which are blank if none is named."""

    cells: list[str]
    experiments: list[str]
    place: Callable[[int], str]  # of an outcome
    line: Callable[[int], str]  # of its row


@dataclass(frozen=True)
class Outcomes:
    """What one experiment can give. `value` checks a number. A Bernoulli has `chances`, and takes words too."""

    value: Callable[[object], Value]
    names: tuple[str, ...] = ()
    chances: tuple[float, ...] = ()
    is_measured: bool = False

    @classmethod
    def of(
        cls, value: Callable[[object], Value], theta0: Distribution, theta1: Distribution, names: tuple[str, ...]
    ) -> Self:
        chances = tuple(float(law.p) for law in (theta0, theta1) if isinstance(law, Bernoulli) and not names)
        return cls(value, names, chances, isinstance(theta0, Normal | Exponential | Beta))

    @cached_property
    def places(self) -> dict[str | Decimal, int]:
        return {_key(name): place for place, name in enumerate(self.names)}


class Words:
    """The words that may stand in a file for these experiments, by which its data are told from its titles."""

    def __init__(self, outcomes: Sequence[Outcomes], experiments: Sequence[str] = ()) -> None:
        self.experiments = {name.casefold() for name in experiments if not is_number(name)}
        self.are_measured = any(each.is_measured for each in outcomes)
        self.are_binary = bool(outcomes) and all(each.chances for each in outcomes)
        self._kinds: dict[str, set[str]] = {name.casefold(): {NAME} for each in outcomes for name in each.names}
        for pair, meanings in _MEANINGS.items() if any(each.chances for each in outcomes) else ():
            for word in meanings:
                self._kinds.setdefault(word, set()).add(pair)

    def resemble(self, cell: str) -> bool:
        """Whether the cell looks like a number or one of the words, mistyped."""
        if re.match(r"[-+−.]?\d|[Ol]$", cell):
            return not re.search(r"\s[^\W\d]{3}", cell)
        return len(cell) < 40 and bool(get_close_matches(_word(cell), self._kinds, cutoff=0.74))

    def kinds(self, cell: str) -> set[str]:
        """Whether the cell may be a number, a name, or a word of some pairs. A missing value counts as a number."""
        return {NUMBER} if is_number(cell) else self._kinds.get(_word(cell), set())

    def occur_in(self, line: str) -> bool:
        return any(word in self._kinds for word in re.findall(r"\w+", line[:200].casefold()))

    def may_be_a_name(self, cell: str) -> bool:
        """A column may well be headed success or y, but not true."""
        return not self.kinds(cell) & {NUMBER, _PAIRS[0], _PAIRS[2]}


def values_of(entries: Entries, outcomes_of: Callable[[str], Outcomes], note: Note) -> list[Value]:
    """Each distinct cell of an experiment is read once, at the place where it first stands."""
    first: dict[str, dict[str, int]] = {}
    for row, (experiment, cell) in enumerate(zip(entries.experiments, entries.cells, strict=True)):
        first.setdefault(experiment, {}).setdefault(cell, row)
    marks = decimal_marks(entries.cells[:: len(entries.cells) // 500 + 1])
    meanings = {}
    for experiment, rows in first.items():
        try:
            outcomes = outcomes_of(experiment)
        except InputError as error:
            raise InputError(f"{entries.line(min(rows.values()))}: {error}") from None
        meanings[experiment] = _meanings(rows, outcomes, entries, marks, note)
    return [meanings[experiment][cell] for experiment, cell in zip(entries.experiments, entries.cells, strict=True)]


def _meanings(
    rows: dict[str, int], outcomes: Outcomes, entries: Entries, marks: set[str], note: Note
) -> dict[str, Value]:
    def fault(cell: str, cause: str) -> InputError:
        return InputError(f"{entries.place(rows[cell])}: {cause}")

    named = (cell for cell in rows if outcomes.names and _key(cell) in outcomes.places)
    written: dict[str, object] = {cell: outcomes.places[_key(cell)] for cell in named}
    words = [cell for cell in rows if cell not in written and not is_number(cell)]
    if outcomes.chances and words:
        written |= _of_a_pair(words, len(words) < len(rows), outcomes, entries, fault, note)
    numbers = [cell for cell in rows if cell not in written]
    for cell in numbers:
        if is_number(cell) and plain(cell) != NAN:
            if outcomes.names and (written or any(isinstance(key, Decimal) for key in outcomes.places)):
                raise fault(cell, f"{cell[:40]!r} is none of the outcomes {listed(outcomes.names, 12)}")
            if outcomes.chances and re.fullmatch("0[01]+", cell):
                raise fault(cell, f"{cell[:40]!r} runs several observations together; separate them")
        elif plain(cell) in ("", NAN):
            raise fault(cell, f"the observation is missing ({cell!r}); fill it in, or remove the row")
        elif outcomes.names:
            raise fault(cell, f"{cell[:40]!r} is none of the outcomes {listed(outcomes.names, 12)}")
        elif not outcomes.is_measured:
            raise fault(cell, f"{cell[:40]!r} is not a number; outcomes count from 0, unless a key outcomes names them")
    read = plain_column(numbers, marks, lambda place: entries.place(rows[numbers[place]]))
    written |= {cell: cell if _FRACTION.fullmatch(cell) else x for cell, x in zip(numbers, read, strict=True)}
    meanings = {}
    for cell in rows:
        try:
            meanings[cell] = outcomes.value(written[cell])
        except InputError as error:
            raise fault(cell, str(error)) from None
    return meanings


def _of_a_pair(
    cells: list[str],
    has_numbers: bool,
    outcomes: Outcomes,
    entries: Entries,
    fault: Callable[[str, str], InputError],
    note: Note,
) -> dict[str, int]:
    remedy = 'name the two outcomes, with 0 first, as in outcomes = ["sound", "faulty"]'
    if all(_word(cell) in _TRUTH for cell in cells) and {*map(_word, cells)} != {"t"}:
        return {cell: _TRUTH[_word(cell)] for cell in cells}
    pairs, seen = list(_PAIRS), {}
    for cell in cells:
        if fitting := [pair for pair in pairs if _word(cell) in _MEANINGS[pair]]:
            pairs, seen[_word(cell)] = fitting, cell
        elif plain(cell) != "":
            other = f"the opposite of {next(iter(seen))!r}" if seen else "one of a pair such as true and false"
            raise fault(cell, f"{cell[:40]!r} is neither 0, 1 nor {other}; correct it, or {remedy}")
    meaning = _MEANINGS[pairs[0]]
    if pairs[0] not in _PLAIN_PAIRS and seen:
        if has_numbers:
            raise fault(cells[0], f"{cells[0]!r} stands among numbers; use either words or numbers")
        tally = Counter(meaning.get(_word(cell)) for cell in entries.cells)
        is_contrary = all((p - 0.5) * (tally[1] - tally[0]) < 0 for p in outcomes.chances)
        if pairs[0] == _PAIRS[-1] and is_contrary and tally.total() >= _ENOUGH_TO_DOUBT:
            raise InputError(f"p may be the chance of a pass or of a fail, and the data suggest a fail; {remedy}")
    if (pairs[0] not in _PLAIN_PAIRS or list(seen) == ["t"]) and seen:
        note(f"{listed([f'{cell!r} is read as {meaning[word]}' for word, cell in seen.items()])}; if not, {remedy}")
    return {cell: meaning[_word(cell)] for cell in cells if _word(cell) in meaning}


def _word(cell: str) -> str:
    return cell.strip("'“”‘’\u200b\ufeff ").casefold()


def _key(name: str) -> str | Decimal:
    """Names that are numbers match however those are written."""
    number = plain(name) or plain(name, ",")
    return Decimal(number) if number and number != NAN else _word(name)
