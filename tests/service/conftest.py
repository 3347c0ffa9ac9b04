from contextlib import ExitStack

import pytest

from tests.service.mosquitto import Mosquitto


@pytest.fixture
def run():
    """`run(thing)` enters a context manager until the test ends."""
    with ExitStack() as stack:
        yield stack.enter_context


@pytest.fixture
def broker(run, tmp_path):
    return run(Mosquitto(tmp_path))
