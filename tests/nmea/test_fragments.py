from itertools import permutations

import pytest

from tests.nmea.sentences import NOON, class_a, met_hydro, one, parts, read, tag, vdm, voyage
from vtsguard.nmea.decoder import Decoder
from vtsguard.nmea.fragments import MAX_OPEN

DEEP, SHALLOW = 211_000_001, 211_000_002
DRAUGHTS = {DEEP: 12.5, SHALLOW: 3.0}
EARLY = 45  # a cut that leaves the draught in the second part


def deep(*cuts, **options):
    return parts(voyage(DEEP, draught=125), *cuts, **options)


def shallow(*cuts, **options):
    return parts(voyage(SHALLOW, draught=30), *cuts, **options)


def draughts(reports):
    return {ship.mmsi: ship.draught_m for ship in reports}


def test_a_message_may_be_cut_anywhere_even_to_an_empty_last_part():
    for cut in range(1, 72):
        assert one(*deep(cut)) == one(vdm(voyage(DEEP, draught=125)))
    assert one(*deep(20, 40, 60)).draught_m == 12.5


@pytest.mark.parametrize("difference", [{"sequence": 2}, {"sequence": ""}, {"channel": "B"}, {"address": "BSVDM"}])
def test_interleaved_messages_are_kept_apart(difference):
    (a1, a2), (b1, b2) = deep(EARLY), shallow(EARLY, **difference)
    reports, refused = read(a1, b1, vdm(class_a(kind=4)), a2, b2)
    assert (draughts(reports), refused) == (DRAUGHTS, {})


@pytest.mark.parametrize(
    "mark",
    [
        lambda line, station, number: tag(f"s:{station}") + line,
        lambda line, station, number: f"{line},r{station},{NOON}",
        lambda line, station, number: tag(f"g:{number}-2-{station}" + ",s:shore" * (number == 1)) + line,
        lambda line, station, number: tag(f"{number}G2:{station}") + line,
        lambda line, station, number: tag("s:export") + tag(f"g:{number}-2-{station}" + ",s:x" * (number == 1)) + line,
        lambda line, station, number: tag("s:export") + tag(f"s:{station}") + line,
    ],
)
def test_two_stations_with_one_sequence_number_are_told_apart_by_their_marks(mark):
    (a1, a2), (b1, b2) = deep(EARLY), shallow(EARLY)
    reports, refused = read(mark(a1, 1, 1), mark(b1, 11, 1), mark(a2, 1, 2), mark(b2, 11, 2))
    assert (draughts(reports), refused) == (DRAUGHTS, {})


def test_two_senders_with_one_sequence_number_are_kept_apart():
    decoder = Decoder()
    (a1, a2), (b1, b2) = deep(EARLY), shallow(EARLY)
    heard = zip((a1, b1, a2, b2), "abab", strict=True)
    assert draughts(ship for line, sender in heard for ship in decoder.decode(line, sender, NOON)) == DRAUGHTS


@pytest.mark.parametrize("cuts", [(EARLY, EARLY), (20, 20), (50, 50), (60, 60), (60, EARLY), (EARLY, 30)])
@pytest.mark.parametrize("heard", [3, 4])
def test_no_order_of_unmarked_parts_gives_a_ship_anothers_draught(cuts, heard):
    (a1, a2), (b1, b2) = deep(cuts[0]), shallow(cuts[1])
    for lines in permutations([a1, a2, b1, b2], heard):
        firsts = [at for at, line in enumerate(lines) if line in (a1, b1)]
        ends = [at for at, line in enumerate(lines) if line in (a2, b2)]
        if len(firsts) == 2 and min(ends) > max(firsts):
            assert all(ship.draught_m in (None, DRAUGHTS[ship.mmsi]) for ship in read(*lines)[0])


def test_doubtful_parts_still_give_what_the_first_one_holds():
    (a1, a2), (b1, b2) = deep(), shallow()
    assert draughts(read(a1, b1, a2, b2)[0]) == DRAUGHTS
    (a1, a2), (b1, b2) = deep(EARLY), shallow(EARLY)
    assert {(ship.name, ship.length_m, ship.draught_m) for ship in read(a1, b1, a2, b2)[0]} == {("NORDLAND", 183, None)}


def test_doubtful_weather_is_refused():
    (a1, a2), (b1, b2) = parts(met_hydro(31, level=900), 25), parts(met_hydro(31, lat=60, level=1200), 25)
    assert read(a1, b1, a2, b2) == ([], {"mixed_fragments": 2})


def test_copies_from_two_receivers_are_both_good():
    first, last = deep(EARLY)
    assert read(first, first, last, last) == ([one(first, last)] * 2, {})


def test_a_lost_first_or_last_part_costs_only_its_own_message():
    for alone in deep():
        reports, refused = read(alone, *shallow())
        assert (draughts(reports), refused) == ({SHALLOW: 3.0}, {"lost_fragment": 1})


def test_a_lost_middle_part_gives_nothing():
    first, _, last = deep(20, 40)
    assert read(first, last) == ([], {"lost_fragment": 2})


def test_an_old_first_part_does_not_take_a_later_messages_end():
    decoder = Decoder()
    decoder.decode(deep(EARLY)[0], "a", NOON)
    assert decoder.decode(shallow(EARLY)[1], "a", NOON + 6) == ()
    assert decoder.refused == {"lost_fragment": 2}
    assert read(tag(f"c:{NOON}") + deep(EARLY)[0], tag(f"c:{NOON + 6}") + shallow(EARLY)[1])[0] == []


def test_the_end_of_a_message_whose_start_was_damaged_goes_to_no_other_ship():
    b1, b2 = shallow(EARLY)
    assert draughts(read(deep(EARLY)[0], b1.replace(",A,", ",B,"), b2)[0]) == {DEEP: None}


def test_parts_cut_at_different_places_do_not_make_a_message():
    assert draughts(read(deep(EARLY)[0], shallow(30)[1])[0]) == {DEEP: None}
    assert read(deep(EARLY)[0], shallow(60)[1]) == ([], {"cut_short": 1})


def test_a_flood_of_first_parts_takes_bounded_room():
    decoder, first = Decoder(), deep()[0]
    for sender in range(2 * MAX_OPEN):
        decoder.decode(first, str(sender), NOON)
    assert (len(decoder.fragments.open), decoder.refused) == (MAX_OPEN, {"lost_fragment": MAX_OPEN})
    decoder.decode(first, "later", NOON + 61)
    assert len(decoder.fragments.open) == 1
