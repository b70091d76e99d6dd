"""Formulas as one line of text, and as LaTeX.

Symbols are named in Unicode, as the prose of the claims writes them. One table turns both into LaTeX.
"""

import re
from functools import lru_cache
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_SUPERSCRIPTS = dict(zip("⁰¹²³⁴ⁿᵏᵖʰᵀ", "01234nkphT", strict=True))
_SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉ᵢⱼₓₙₛₗᵤ₊₋", "0123456789ijxnslu+-", strict=True))
_GREEK = "α alpha β beta γ gamma δ delta ε varepsilon η eta θ theta μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau φ phi"
_SIGNS = "Δ Delta Λ Lambda Π Pi Σ Sigma Θ Theta ≤ le ≥ ge ≠ ne → to ∞ infty · cdot ± pm √ surd … ldots ∈ in ∪ cup ∫ int"
_WORDS = f"{_GREEK} {_SIGNS} ≈ approx ℓ ell ψ psi κ kappa λ lambda Γ Gamma".split()
_LATEX = {
    "ū": r"\bar{u}",
    "δₗ": r"\underline{\delta}",
    "δᵤ": r"\overline{\delta}",
    "ℒₗ": r"\underline{L}",
    "ℒᵤ": r"\overline{L}",
    **{letter: rf"\{name}" for letter, name in zip(_WORDS[::2], _WORDS[1::2], strict=True)},
    **{letter: rf"\mathcal{{{name}}}" for letter, name in zip("𝒜𝓔𝒢ℋℒ𝒬ℛ𝒯", "AEGHLQRT", strict=True)},
    "−": "-",
    "′": "'",
    "″": "''",
    "‴": "'''",
    "½": r"\frac{1}{2}",
    "{": r"\{",
    "}": r"\}",
}
_CONSTANTS = ("C⁰", "C¹", "A", "B", "Λ", "κ", "μ", "σ", "r", "ρ", "ε")
_SCRIPTS = f"[{''.join(_SUPERSCRIPTS)}]+|[{''.join(_SUBSCRIPTS)}]+"
# Two letters together are a product such as rV, unless they are a word.
_PHRASE = r" ?(?:[A-Za-z]{3,}|\b(?:by|in|ln|of)\b)[a-z ]*"
_TOKEN = re.compile("|".join([*map(re.escape, _LATEX), _SCRIPTS, _PHRASE]))


def name_latex(name: str) -> str:
    """The LaTeX, for math mode, of a name such as "C⁰", "α(i, θ₁)" or "mean of δ"."""

    def translate(match: re.Match[str]) -> str:
        token = match[0]
        if token in _LATEX:
            return _LATEX[token] + (" " if _LATEX[token][-1].isalpha() else "")
        for mark, table in (("^", _SUPERSCRIPTS), ("_", _SUBSCRIPTS)):
            if token[0] in table:
                return f"{mark}{{{''.join(table[letter] for letter in token)}}}"
        return rf"\text{{{token}}}"

    latex = re.sub(r" (?=[_^)'])", "", _TOKEN.sub(translate, name)).strip()
    return re.sub(r"(_\{\w+\})('+)", r"\2\1", latex)  # MathML would part two primes that follow a subscript


@lru_cache(maxsize=10_000)
def to_text(expression: sp.Expr | str) -> str:
    if isinstance(expression, str):
        return expression
    text = _Text({"order": "none"}).doprint(expression)
    text = re.sub(r"\*\*([234])(?!\d)", lambda match: "²³⁴"[int(match[1]) - 2], text)
    return text.replace("**", "^").replace("*", "·").replace("-", "−").replace("sqrt(", "√(").replace("log(", "ln(")


def abridged(text: str, most: int = 600) -> str:
    """For a `repr`, which must fit a screen however large a user's formula is."""
    return text if len(text) <= most else f"{text[: most - 1]}…"


@lru_cache(maxsize=10_000)
def to_latex(expression: sp.Expr | str) -> str:
    if isinstance(expression, str):
        return name_latex(expression)
    return str(_Latex({"ln_notation": True}).doprint(expression))


def _entry_name(entry: sp.Indexed) -> str:
    base, index = str(entry.base), str(entry.indices[0])
    if index in "ij" and base[-1] not in _SUBSCRIPTS:
        return base + ("ᵢ" if index == "i" else "ⱼ")
    return f"{base}({index})"


def _primed_name(derivative: sp.Derivative) -> str | None:
    """f″(δ) for a derivative of an unknown function of one variable, and V″ for that of a named quantity in δ."""
    function, order = derivative.expr, derivative.derivative_count
    if function.is_Symbol and derivative.variables[0].name == "δ" and order <= 3:
        return f"{function.name}{'′″‴'[order - 1]}"
    if isinstance(function, sp.core.function.AppliedUndef) and function.args[0].is_Symbol and order <= 3:
        return f"{function.name}{'′″‴'[order - 1]}({function.args[0]})"
    return None


def _in_order(product: sp.Expr) -> list[sp.Expr]:
    """The factors as the paper writes them: numbers, the model's constants, the rest, and last what is operated on."""

    def rank(factor: sp.Expr) -> int:
        base = factor.as_base_exp()[0]
        if base.is_Symbol and base.name in _CONSTANTS:
            return _CONSTANTS.index(base.name)
        operand = isinstance(base, sp.Sum | sp.Derivative | sp.Subs | sp.Function) or factor.is_Function
        operand |= getattr(base, "name", "") in ("φ₀", "φ₁", "V")
        return -1 if factor.is_Number else len(_CONSTANTS) + operand

    return sorted(product.as_ordered_factors(), key=rank)


def _has_fraction(part: sp.Expr) -> bool:
    return any(power.exp.is_Rational and power.exp < 0 for power in part.atoms(sp.Pow))


class _PlusFirst:
    """Opens a sum with its constant, or else with any term, if that is positive: 1 + z, and b − a for −a + b."""

    def _as_ordered_terms(self, total: sp.Add, order: object = None) -> list[sp.Expr]:
        terms = sorted(
            total.as_ordered_terms(), key=lambda term: all(getattr(f, "name", "") not in ("C⁰", "A") for f in term.args)
        )
        first = min(terms, key=lambda term: (term.could_extract_minus_sign(), not term.is_Number))
        return sorted(terms, key=lambda term: term is not first)


class _Text(_PlusFirst, StrPrinter):  # type: ignore[misc]
    printmethod = "_no_own_printer"

    def _print_Indexed(self, entry: sp.Indexed) -> str:
        return _entry_name(entry)

    def _print_Mul(self, product: sp.Mul) -> Any:
        number, rest = product.as_coeff_Mul()
        return super()._print_Mul(sp.Mul(*[number] * (number != 1), *_in_order(rest), evaluate=False))

    def _print_Sum(self, total: sp.Sum) -> str:
        signs = "".join("Σ" + {"i": "ᵢ", "j": "ⱼ", "x": "ₓ"}.get(str(index), "") for index, *_ in total.limits[::-1])
        return f"{signs}[{self._print(total.function)}]"

    def _print_Derivative(self, derivative: sp.Derivative) -> str:
        variable, order = derivative.variable_count[0]
        power = f"**{order}" if order > 1 else ""
        return _primed_name(derivative) or f"d{power}/d{variable}{power}[{self._print(derivative.expr)}]"

    def _print_Subs(self, value: sp.Subs) -> str:
        return f"({self._print(value.expr)} at {value.variables[0]} = {self._print(value.point[0])})"

    def _print_Pow(self, power: sp.Pow, rational: bool = False) -> Any:
        if power.exp.is_Integer and power.exp < -1:
            return f"1/{self._print(1 / power)}"
        return super()._print_Pow(power, rational)

    def _print_Max(self, largest: sp.Max) -> str:
        return f"max({self.stringify(largest.args, ', ')})"

    def _print_Min(self, least: sp.Min) -> str:
        return f"min({self.stringify(least.args, ', ')})"

    def _print_polygamma(self, value: sp.polygamma) -> str:
        return f"ψ{'′' * int(value.args[0])}({self._print(value.args[1])})"

    def _print_loggamma(self, value: sp.loggamma) -> str:
        return f"ln Γ({self._print(value.args[0])})"


class _Latex(_PlusFirst, LatexPrinter):  # type: ignore[misc]
    printmethod = "_no_own_printer"

    def _print_Symbol(self, symbol: sp.Symbol, style: str = "plain") -> str:
        return name_latex(symbol.name)

    def _print_Indexed(self, entry: sp.Indexed) -> str:
        return name_latex(_entry_name(entry))

    def _print_Mul(self, product: sp.Mul) -> str:
        """With a plain denominator under the leading constants alone, as in (μ/m)·Σ, if an operand follows."""
        number, rest = product.as_coeff_Mul(rational=True)
        above = [sp.S(abs(number.p))] * (abs(number.p) != 1)
        below = [sp.S(number.q)] * (number.q != 1)
        for factor in _in_order(rest):
            if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                below.append(factor.base**-factor.exp)
            else:
                above.append(factor)
        sign = "- " * bool(number < 0)
        if not below:
            return sign + self._factors(above, alone=not sign)
        tall = (sp.Sum, sp.Derivative, sp.Subs, sp.log)
        split = next((place for place, each in enumerate(above) if each.has(*tall) or _has_fraction(each)), len(above))
        split = len(above) if any(each.has(sp.Sum) for each in below) else split
        fraction = rf"\frac{{{self._factors(above[:split], alone=True)}}}{{{self._factors(below, alone=True)}}}"
        return f"{sign}{fraction} {self._factors(above[split:])}" if above[split:] else sign + fraction

    def _factors(self, factors: list[sp.Expr], alone: bool = False) -> str:
        if alone and len(factors) <= 1:
            return str(self._print(factors[0])) if factors else "1"
        parts: list[str] = []
        for place, factor in enumerate(factors, 1):
            text, open_ended = self._print(factor), isinstance(factor, sp.Sum) and place < len(factors)
            text = rf"\left({text}\right)" if factor.is_Add or open_ended else text
            parts.append(rf"\cdot {text}" if parts and text[0].isdigit() else text)
        return r" \, ".join(parts)

    def _hprint_Function(self, name: str) -> str:
        return name_latex(name)

    def _print_Derivative(self, derivative: sp.Derivative) -> Any:
        name = _primed_name(derivative)
        return name_latex(name) if name else super()._print_Derivative(derivative)

    def _print_polygamma(self, value: sp.polygamma, exp: object = None) -> str:
        return name_latex("ψ" + "′" * int(value.args[0])) + rf"\left({self._print(value.args[1])}\right)"

    def _print_loggamma(self, value: sp.loggamma, exp: object = None) -> str:
        return rf"\ln \Gamma\left({self._print(value.args[0])}\right)"

    def _print_Subs(self, value: sp.Subs) -> str:
        place = f"{self._print(value.variables[0])} = {self._print(value.point[0])}"
        return rf"\left. {self._print(value.expr)} \right|_{{{place}}}"
