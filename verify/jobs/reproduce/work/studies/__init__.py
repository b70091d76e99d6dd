"""The paper's tables and figures, rerun on the solvers that users call."""
