"""Find claims by id, by their place in the paper, or by the words of their titles and topics."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches

from numeric.errors import InputError
from numeric.model.rational import quoted
from symbolic.claim import Claim
from symbolic.ledger import CLAIMS
from symbolic.notes import NOTES

_KINDS = "lemma|proposition|theorem|corollary|example|remark|figure|section|table|equation"
_SHORT = {
    "prop": "proposition",
    "thm": "theorem",
    "cor": "corollary",
    "fig": "figure",
    "eq": "equation",
    "": "equation",
}
_NUMBER = r"(?:a-)?\d+(?:\.\d+)*"
_PLACE = rf"({_KINDS}|{'|'.join(filter(None, _SHORT))}|(?=\())[ ._-]*\(?({_NUMBER})\)?"
_SMALL_WORDS = {"a", "an", "and", "as", "by", "for", "in", "is", "of", "the", "to", "with"}
_LONGEST_NAME = 80
_MOST_HINTS = 3


def claims_named(name: str) -> list[str]:
    """The ids of the claims that a name asks for. If there are none, the error offers the nearest."""
    key = name.strip().lower() if isinstance(name, str) and len(name) <= _LONGEST_NAME else ""
    if key in CLAIMS:
        return [key]
    if place := re.fullmatch(_PLACE, key):
        found, hints = _at(_SHORT.get(place[1], place[1]), place[2]), []
    else:
        found, hints = _about(_words(key)), _near(key)
    if found:
        return found
    hint = f"did you mean {' or '.join(map(repr, hints))}? " if hints else ""
    raise InputError(f"claim: the ledger has no {quoted(name)}; {hint}`smoothpaste derive` lists the claims")


def _at(kind: str, number: str) -> list[str]:
    claims = [claim.id for claim in CLAIMS.values() if (kind, number) in _places(claim.paper)]
    return claims or [note.claim for note in NOTES if (kind, number) in _places(note.paper)]


def _places(paper: str) -> set[tuple[str, str]]:
    """The numbered results in a text such as "Examples 4 and 5" or "Beyond (26) and (29)"."""
    text = paper.lower()
    places = {("equation", number) for number in re.findall(rf"\(({_NUMBER})\)", text)}
    for kind, numbers in re.findall(rf"({_KINDS})s? ({_NUMBER}(?:(?:, | and ){_NUMBER})*)", text):
        places |= {(kind, number) for number in re.findall(_NUMBER, numbers)}
    return places


def _about(words: set[str]) -> list[str]:
    return [claim.id for claim in CLAIMS.values() if words and words <= _subject(claim)]


def _near(key: str) -> list[str]:
    """Claims with a like id, or with all the words once they are respelt, or else with the most of them."""
    known = set().union(*map(_subject, CLAIMS.values()))
    respelt = {near for word in _words(key) for near in get_close_matches(word, known, n=1, cutoff=0.75)}
    shared = {claim.id: len(respelt & _subject(claim)) for claim in CLAIMS.values()}
    by_words = (name for name in sorted(shared, key=lambda name: -shared[name]) if shared[name])
    by_id = get_close_matches(key, CLAIMS, n=1, cutoff=0.75)
    return [*dict.fromkeys([*by_id, *by_words])][:_MOST_HINTS]


def _subject(claim: Claim) -> set[str]:
    return _words(claim.id, claim.title, claim.topics)


def _words(*texts: str) -> set[str]:
    """Without accents, scripts and plurals, so that "C0" finds C⁰, "Ito" Itô, and "threshold" the thresholds."""
    plain = (letter for letter in unicodedata.normalize("NFKD", " ".join(texts)) if not unicodedata.combining(letter))
    words: Iterable[str] = re.findall(r"[^\W_]+", re.sub(r"['’]s\b", "", "".join(plain).lower()))
    return {word.removesuffix("s") or word for word in words if word not in _SMALL_WORDS}
