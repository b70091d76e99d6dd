from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from numeric.discrete import member
from numeric.discrete.proof.bellman import backup, screened_backup
from verify.files.problems import load_problem

EXAMPLE1 = member(load_problem("example1"))


def many_experiments(rng, strength, cost):
    """Three hundred, each with an outcome that tells nothing, and some with outcomes that are impossible."""
    kernel = rng.random((300, 4)) * (rng.random((300, 4)) > [0, 0, 0.1, 0.5])
    q0, q1 = kernel * np.maximum(1 + strength * rng.normal(size=(2, 300, 4)), [0.01, 0, 0, 0])
    idle = rng.random((300, 1)) / 2
    q0, q1 = (np.hstack([idle, (1 - idle) * q / q.sum(axis=1)[:, None]]) for q in (q0, q1))
    names = tuple(map(str, range(300)))
    return replace(EXAMPLE1, names=names, costs=cost * rng.random(300), q0=q0, q1=q1)


@given(st.integers(0, 2**32), st.sampled_from([1e-3, 0.1, 1]), st.sampled_from([0.5, 0.99, 1 - 1e-9]), st.booleans())
@settings(max_examples=15)
def test_nothing_that_matters_is_screened_out(seed, strength, discount, costly):
    rng = np.random.default_rng(seed)
    kth = replace(many_experiments(rng, strength, costly * strength**2), discount=discount, leak=1 - discount)
    nodes = np.unique([0, *rng.random(600), 1])
    tangents = rng.random((40, 1))
    convex = np.maximum(kth.payoff(nodes), (2.2 + 9 * (tangents - 0.5) * (2 * nodes - tangents - 0.5)).max(axis=0))
    everything, _ = backup(kth, nodes, convex, nodes)
    screened, choices = screened_backup(kth, nodes, convex, nodes)
    matters = everything > kth.payoff(nodes)
    assert screened[matters] == pytest.approx(everything[matters], abs=1e-13, rel=0)
    assert (screened <= everything + 1e-13).all()
    for place in range(0, len(nodes), 100):
        chosen, _ = backup(kth.only(choices[place : place + 1]), nodes, convex, nodes[place : place + 1])
        assert chosen[0] == pytest.approx(screened[place], abs=1e-13, rel=0)
