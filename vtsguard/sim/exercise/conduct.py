"""Whether the service was of any use: a service that clears nobody has no forbidden meetings either."""

from itertools import pairwise
from math import inf

from vtsguard.settings.setup import Setup
from vtsguard.sim.exercise.record import Record, Voyage
from vtsguard.sim.exercise.tally import Tally
from vtsguard.units import KNOT_MS, iso


def review(setup: Setup, record: Record, length_m: float, tally: Tally) -> None:
    tally.counts.update(record.traffic, ports=1, calls=len(record.voyages))
    tally.alerts.update(alert.kind for alert in record.alerts)
    for alert in record.alerts:
        if alert.kind == "internal_error":
            tally.fault("internal_error", f"at {iso(alert.raised_at)}: {alert.text}")
    for error in record.rejections:
        tally.fault("rejected_request", error)
    for voyage in record.voyages.values():
        _review_call(voyage, length_m, tally)
        _review_flag(voyage, setup.config.traffic.restore_after_s, tally)


def _review_call(voyage: Voyage, length_m: float, tally: Tally) -> None:
    call, verdicts = voyage.call, {verdict for _, verdict in voyage.verdicts}
    tally.counts.update(waited="wait" in verdicts, withdrawals=voyage.withdrawals)
    since, last = voyage.verdicts[-1] if voyage.verdicts else (call.appears_at, "nothing")
    if voyage.gave_up and "no_go" in verdicts:
        tally.counts["refused"] += 1
    elif voyage.time_at(length_m) == inf:
        tally.fault("waits_for_ever", f"{call.ship.mmsi} was last told {last}, at {iso(since)}")
    else:
        ready_at = max(call.appears_at + call.range_m / (call.cruise_kn * KNOT_MS), call.asked_for or 0)
        wait_s = max(voyage.time_at(0.0) - ready_at, 0.0)
        tally.counts["wait_s"] += round(wait_s)
        tally.longest_wait_s = max(tally.longest_wait_s, wait_s)


def _review_flag(voyage: Voyage, restore_after_s: float, tally: Tally) -> None:
    """A flag flaps when it is back up sooner than a cause must have stayed away."""
    fell_at = None
    for before, flag in pairwise(voyage.flags):
        if flag.ended:
            fell_at = None  # what follows answers a new request
        elif before.up and not flag.up:
            fell_at = flag.time
        elif flag.up and not before.up and fell_at is not None:
            tally.counts["flags_restored"] += 1
            if flag.time - fell_at < restore_after_s - 1:
                mmsi = voyage.call.ship.mmsi
                tally.fault("flapping_flag", f"{mmsi}, down at {iso(fell_at)} and up {flag.time - fell_at:.0f} s later")
