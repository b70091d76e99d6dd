import pytest

from verify.jobs.derive.work.ledger import derive


@pytest.fixture(scope="session")
def ledger():
    return derive()
