from .proof.run import Run, run_test

__all__ = ["Run", "run_test"]
