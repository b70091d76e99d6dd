"""Public names are imported on first use, from our own packages even where a user's file has the same name."""

import ast
import sys
import warnings
from collections.abc import Callable
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

PACKAGES = ("symbolic", "numeric", "verify")
HOME = Path(__file__).resolve().parent.parent


class _OwnPackages:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [str(HOME)]) if name in PACKAGES else None


def attach(namespace: dict[str, Any]) -> tuple[Callable[[str], Any], Callable[[], list[str]], list[str]]:
    """`__getattr__`, `__dir__` and `__all__` for the names that the package's stub imports."""
    stub = ast.parse(Path(namespace["__file__"]).with_suffix(".pyi").read_text(encoding="utf-8"))
    homes = {
        name.name: str(line.module) for line in stub.body if isinstance(line, ast.ImportFrom) for name in line.names
    }

    def load(name: str) -> Any:
        if name == "__version__":
            from importlib.metadata import version

            return version("smoothpaste")
        if name not in homes:
            raise AttributeError(f"module 'smoothpaste' has no attribute {name!r}", name=name)
        claim_packages()
        namespace[name] = getattr(import_module(homes[name]), name)
        return namespace[name]

    return load, lambda: sorted(homes), sorted(homes)


def claim_packages(*, warn: bool = True) -> None:
    """See that our packages' names lead to them. It is too late once the user's module has been imported."""
    for name in PACKAGES:
        if name in sys.modules and not _is_ours(name, file := getattr(sys.modules[name], "__file__", None)):
            raise ImportError(f"{_clash(name, file or name)}, and has been imported in its place. Rename it.")
    if _OwnPackages in sys.meta_path:
        return
    strangers = {name: file for name in PACKAGES if name not in sys.modules and (file := _stranger(name))}
    if strangers:
        sys.meta_path.insert(0, _OwnPackages)
    for name, file in strangers.items():
        if warn and not _is_running(file):
            warnings.warn(f"{_clash(name, file)}, so `import {name}` no longer finds it.", stacklevel=3)


def _stranger(name: str) -> str | None:
    spec = PathFinder.find_spec(name)
    return None if spec is None or _is_ours(name, spec.origin) else spec.origin


def _is_ours(name: str, file: str | None) -> bool:
    return file is not None and Path(file).parent.resolve() == HOME / name


def _is_running(file: str) -> bool:
    script = getattr(sys.modules.get("__main__"), "__file__", None)
    return script is not None and Path(script).resolve() == Path(file).resolve()


def _clash(name: str, file: str) -> str:
    return f"{file} has the same name as smoothpaste's package `{name}`"
