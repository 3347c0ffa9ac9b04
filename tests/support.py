"""Outside things that tests need, and the command line as a user runs it."""

import os
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("VTSGUARD_TEST_DATA", ROOT.parent / "shared" / "data"))


def missing(what):
    if os.environ.get("CI") == "true":
        pytest.fail(f"{what} is missing, and CI must have it")
    pytest.skip(f"{what} is missing")


def recording(name):
    if not (DATA / name).exists():
        missing(f"the recording {name} (VTSGUARD_TEST_DATA names its folder)")
    return DATA / name


def program(name):
    return shutil.which(name, path=os.environ["PATH"] + os.pathsep + "/usr/sbin") or missing(f"the program {name}")


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def vtsguard(*arguments, **options):
    command = [sys.executable, "-m", "vtsguard", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False, **options)
