"""The convoy policy: a newcomer may join the ships going her way, and the opposing ones wait a little longer."""

from collections.abc import Sequence
from dataclasses import replace

from vtsguard.advice import planner
from vtsguard.advice.arrival import ask_of
from vtsguard.advice.movement import Movement, Plan
from vtsguard.advice.planner import Advice, Ask
from vtsguard.advice.scene import Scene
from vtsguard.advice.state import Booking

_MOST_MOVED = 60


def join(
    scene: Scene, ask: Ask, advice: Advice, others: Sequence[Movement]
) -> tuple[Advice, list[tuple[Booking, Plan]]]:
    """Her advice and the slots that move for it. Nothing moves unless the total wait falls and nobody's passes the cap."""
    best: tuple[Advice, list[tuple[Booking, Plan]]] = advice, []
    if advice.plan is None:
        return best
    slot, best_gain_s = advice.plan.enter_at, 0.0
    waiting = sorted(
        (
            (booking.plan, booking)
            for booking in scene.state.bookings.values()
            if booking.plan and booking.verdict == "wait" and booking.mmsi != ask.voyage.vessel.mmsi
        ),
        key=lambda each: each[0].enter_at,
    )[-_MOST_MOVED:]
    ways = [booking.request.direction for _, booking in waiting]
    for first, (plan, _) in enumerate(waiting):
        heads_opposing_convoy = ways[first] != ask.voyage.direction and (first == 0 or ways[first - 1] != ways[first])
        if not heads_opposing_convoy or plan.enter_at > slot:
            continue
        moving = {booking.mmsi for _, booking in waiting[first:]}
        fixed = [other for other in others if other.key not in moving]
        enter_at, _ = planner.earliest(scene, ask, advice.plan.speeds_kn, fixed)
        own = planner.movement(scene, ask, advice.plan.speeds_kn, enter_at)
        found = _make_room(scene, waiting[first:], [*fixed, own]) if enter_at < slot else None
        if found and (gain_s := slot - enter_at - found[0]) > best_gain_s:
            joined = planner.advise(scene, ask._replace(speeds_kn=advice.plan.speeds_kn), fixed)
            if joined.plan and joined.plan.enter_at == enter_at:
                best, best_gain_s = (joined, found[1]), gain_s
            elif joined.plan:  # she could go this very second, but the room was made for the next whole minute
                best, best_gain_s = (replace(joined, plan=joined.plan._replace(enter_at=enter_at)), found[1]), gain_s
    return best


def _make_room(
    scene: Scene, moving: Sequence[tuple[Plan, Booking]], placed: list[Movement]
) -> tuple[float, list[tuple[Booking, Plan]]] | None:
    """The delay in all, and the new slots."""
    delay_s, moves = 0.0, []
    for plan, booking in moving:
        ask = ask_of(scene, booking)._replace(ready_at=plan.enter_at)
        enter_at, _ = planner.earliest(scene, ask, plan.speeds_kn, placed)
        if enter_at > plan.enter_at:
            if enter_at - booking.first_ready > scene.settings.max_wait_min * 60:
                return None
            delay_s += enter_at - plan.enter_at
            moves.append((booking, plan._replace(enter_at=enter_at)))
        placed.append(planner.movement(scene, ask, plan.speeds_kn, enter_at))
    return delay_s, moves
