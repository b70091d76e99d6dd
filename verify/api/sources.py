"""Whatever takes a problem also takes a path, an example's name or a dict."""

import functools
import inspect
import os
from collections.abc import Callable, Mapping
from typing import Any, Concatenate, ParamSpec, Protocol, TypeVar, cast

from numeric.errors import InputError
from numeric.model.problem import Problem
from verify.files.problems import load_problem

Source = Problem | str | os.PathLike[str] | Mapping[str, Any]

Options = ParamSpec("Options")
Answer = TypeVar("Answer", covariant=True)


class Job(Protocol[Options, Answer]):
    def __call__(self, problem: Source, *args: Options.args, **kwargs: Options.kwargs) -> Answer: ...


def as_problem(source: Source) -> Problem:
    if isinstance(source, Problem):
        return source
    if isinstance(source, str | os.PathLike | Mapping):
        return load_problem(source)
    raise InputError(f"problem: expected a Problem, a path, an example's name or a dict, got {type(source).__name__}")


def loading(job: Callable[Concatenate[Problem, Options], Answer], *, takes_tests: bool = False) -> Job[Options, Answer]:
    @functools.wraps(job)
    def with_source(problem: Source, *args: Options.args, **kwargs: Options.kwargs) -> Answer:
        if takes_tests:
            from verify.files.test_files import is_test, load_test

            if is_test(problem):
                return job(cast(Any, load_test(cast(Any, problem))), *args, **kwargs)
        return job(as_problem(problem), *args, **kwargs)

    signature = inspect.signature(job)
    first, *rest = signature.parameters.values()
    vars(with_source)["__signature__"] = signature.replace(parameters=[first.replace(annotation=Source), *rest])
    # Pickle finds a function by its module and name, and a pool of processes needs that.
    with_source.__module__ = "smoothpaste"
    return with_source
