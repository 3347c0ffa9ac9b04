"""Runs the exercise over many random ports. The exit status is 1 if the judge finds a fault."""

import argparse
import json
import sys
from concurrent.futures import ProcessPoolExecutor
from math import ceil

from vtsguard.sim.exercise.judge import judge
from vtsguard.sim.exercise.loop import run
from vtsguard.sim.exercise.scenario import draw
from vtsguard.sim.exercise.tally import Tally

SHIPS_A_PORT = 25


def at_port(seed: int) -> Tally:
    scenario = draw(seed, SHIPS_A_PORT)
    return judge(scenario.setup, run(scenario))


def exercise(transits: int, seed: int, jobs: int) -> Tally:
    """Ports are taken in the order of their seeds, so the result does not depend on `jobs`."""
    total = Tally()
    with ProcessPoolExecutor(jobs) as pool:
        while (lacking := transits - total.counts["transits"]) > 0:
            seeds = range(seed, seed + ceil(lacking / SHIPS_A_PORT))
            for each, tally in zip(seeds, pool.map(at_port, seeds), strict=True):
                total.add(tally, f"port {each}")
                print(
                    f"port {each}: {total.counts['transits']} transits, {total.faults.total()} faults", file=sys.stderr
                )
            seed = seeds.stop
    return total


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m vtsguard.sim.exercise", description=__doc__)
    parser.add_argument("--transits", type=int, default=500, help="at least this many (default 500)")
    parser.add_argument("--seed", type=int, default=1, help="of the first port (default 1)")
    parser.add_argument("--jobs", type=int, default=1, help="processes (default 1)")
    options = parser.parse_args()
    if options.jobs < 1:
        parser.error("--jobs must be 1 or more")
    tally = exercise(options.transits, options.seed, options.jobs)
    found = {
        "counts": dict(sorted(tally.counts.items())),
        "longest_wait_s": round(tally.longest_wait_s),
        "alerts": dict(tally.alerts.most_common()),
        "faults": dict(tally.faults),
        "notes": tally.notes,
    }
    print(json.dumps(found, indent=2))
    sys.exit(1 if tally.faults else 0)


if __name__ == "__main__":
    main()
