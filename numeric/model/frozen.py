"""What the model's constructors share: they check what is written, and freeze what it means."""

from numeric.errors import InputError, located
from numeric.model.rational import quoted

_MAX_NAME_LENGTH = 20_000


def freeze(instance: object, **fields: object) -> None:
    for key, value in fields.items():
        object.__setattr__(instance, key, value)


def checked_name(name: object) -> str:
    if not isinstance(name, str):
        raise InputError(f"name: expected text, got {quoted(name)}")
    if len(name) > _MAX_NAME_LENGTH:
        raise InputError(f"name: longer than the limit of {_MAX_NAME_LENGTH:,} characters")
    if any("\ud800" <= character <= "\udfff" for character in name):
        raise InputError(f"name: {quoted(name)} is not valid Unicode")
    return name


def checked_outcomes(written: object, outcomes: int, kind: str | None = None) -> tuple[str, ...]:
    """A name for each of so many outcomes, or none. `kind` is that of a distribution whose values are numbers."""
    if not isinstance(written, list | tuple):
        raise InputError(f'outcomes: expected names, such as ["loss", "draw", "win"], got {quoted(written)}')
    with located("outcomes: a "):
        names = tuple(checked_name(str(name) if type(name) is int else name).strip() for name in written)
    if names and kind:
        raise InputError(f"outcomes: only q0 and q1, or a bernoulli, have outcomes to name, and this is {kind}")
    if names and len(names) != outcomes:
        raise InputError(f"outcomes: has {len(names):,} names for {outcomes:,} outcomes")
    if len({name.casefold() for name in names if name}) < len(names):
        raise InputError("outcomes: each needs a name of its own, whatever its case")
    return names
