from contextlib import ExitStack

import pytest

from tests.service.mosquitto import Mosquitto


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path) as running:
        yield running


@pytest.fixture
def run():
    """`run(thing)` enters a context manager until the test ends."""
    with ExitStack() as stack:
        yield stack.enter_context
