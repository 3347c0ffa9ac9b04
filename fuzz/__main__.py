"""Runs one harness under atheris. Arguments after the target's name go to libFuzzer."""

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
}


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
    atheris.Setup([sys.argv[0], *defaults, *options, *inputs], lambda data: harness(data, folder))
    atheris.Fuzz()


main()
