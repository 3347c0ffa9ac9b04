import shutil

import pytest

from tests.journal.shift import MIDNIGHT, Shift, eventful
from tests.service.harness import ALBA


@pytest.fixture(scope="session")
def story(tmp_path_factory):
    """For reading only."""
    return eventful(tmp_path_factory.mktemp("story"))


@pytest.fixture(scope="session")
def _three_days(tmp_path_factory):
    with Shift(tmp_path_factory.mktemp("days"), MIDNIGHT - 60) as shift:
        for _ in range(2):
            shift.run(30)
            shift.request(ALBA)
            shift.run(60)
            shift.now += 86_400 - 90
    return shift.journal


@pytest.fixture
def days(_three_days, tmp_path):
    """A journal of three files, free to damage."""
    return shutil.copytree(_three_days, tmp_path / "journal")
