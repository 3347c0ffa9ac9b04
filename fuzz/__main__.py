"""Runs one harness under atheris. Arguments after the target's name go to libFuzzer."""

import random
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import atheris

MODULES = {
    "framing": "feeds",
    "sentences": "feeds",
    "stamps": "feeds",
    "recordings": "feeds",
    "documents": "files",
    "register": "files",
    "tide": "files",
    "tables": "files",
    "intake": "intake",
}

_VALUE = re.compile(rb'-?\d[\d.]*|"[^"\n]*"')
_AWKWARD = b"""0 -0.0 -1 0.1 1 59 90 180 360 500 9999 1e-320 1e308 1e999 nan inf null true [] {} [[0,0]] "" "\\ud800"
"\\u0000" "#/+" "0001-01-01T00:00:00+14:00" "9999-12-31T23:59:59-12:00" 99999999999999999999999""".split()


def mutate(data: bytes, max_size: int, seed: int) -> bytes:
    """Changing bytes seldom makes an awkward value that is still well formed, so now and then one is put in whole."""
    chance = random.Random(seed)
    if chance.random() < 0.3 and (values := list(_VALUE.finditer(data))):
        start, end = chance.choice(values).span()
        value = chance.choice(chance.choice([_AWKWARD, [each[0] for each in values]]))
        return (data[:start] + value + data[end:])[:max_size]
    return atheris.Mutate(data, max_size)


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in MODULES:
        sys.exit(f"usage: python -m fuzz {'|'.join(MODULES)} [libFuzzer options]")
    name, *options = sys.argv[1:]
    with atheris.instrument_imports(include=["vtsguard"]):
        harness, seeds = import_module(f"fuzz.{MODULES[name]}").TARGETS[name]
    # libFuzzer ends the process itself, so the folder stays: it holds the corpus and any input that crashed.
    folder = Path(tempfile.gettempdir(), f"vtsguard-fuzz-{name}")
    corpus = folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (corpus / f"seed-{number}").write_bytes(seed)
    defaults = ["-timeout=20", "-max_len=10000", f"-artifact_prefix={folder}/", "-print_final_stats=1"]
    # With a file among the options, libFuzzer runs only that: the way to repeat a crash.
    inputs = [] if any(not option.startswith("-") for option in options) else [str(corpus)]
    atheris.Setup(
        [sys.argv[0], *defaults, *options, *inputs], lambda data: harness(data, folder), custom_mutator=mutate
    )
    atheris.Fuzz()


main()
