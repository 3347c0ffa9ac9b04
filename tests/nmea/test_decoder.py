import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from tests.nmea.sentences import (
    MMSI,
    NOON,
    armour,
    checked,
    class_a,
    met_hydro,
    nmea,
    one,
    parts,
    read,
    tag,
    vdm,
    voyage,
)
from vtsguard.nmea.decoder import Decoder
from vtsguard.nmea.envelope import checksum
from vtsguard.nmea.framing import MAX_SENDERS

SHIP = vdm(class_a())
PAYLOAD = armour(class_a())[0]
PGHP = nmea("PGHP,1,2026,1,5,12,0,0,250,219,1,2190001,1,00")


@given(st.text(st.characters(max_codepoint=255), max_size=300))
def test_the_folded_checksum_is_the_xor_of_the_characters(text):
    assert checksum(text) == int(checked(text)[-2:], 16)


@pytest.mark.parametrize("address", ["AIVDM", "BSVDM", "ABVDM", "SAVDM", "B1VDM", "--VDM", "AIVDO"])
@pytest.mark.parametrize("channel", ["A", "B", "", "1", "2"])
def test_any_talker_and_channel_will_do(address, channel):
    assert one(vdm(class_a(), address, channel)) == one(SHIP)


@pytest.mark.parametrize(
    "line",
    [
        "$" + SHIP[1:],
        "!" + checked(f"AIVDM,1,1,7,,{PAYLOAD},0,0"),
        "!" + checked(f"AIVDM,1,1,,A,{PAYLOAD},"),
        f"{SHIP},s28320,d-098,T33.71,x259906",
        f"2026-01-05 14:00:00, {SHIP}\r\n",
        tag("t:" + "long " * 100) + SHIP,
    ],
)
def test_dialects_are_read(line):
    assert one(line) == one(SHIP)


def test_a_checksum_may_be_in_either_case():
    line = next(line for n in range(99) if (line := vdm(class_a(speed=n)))[-1].isalpha())
    assert one(line[:-2] + line[-2:].lower()) == one(line)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (SHIP.replace(",A,", ",B,"), "bad_checksum"),
        (nmea("WIMWV,45,R,10,M,A").replace("10", "01."), "bad_checksum"),
        (SHIP[:-3], "no_checksum"),
        (SHIP[:-1], "no_checksum"),
        ("$WIMWV,45,R,10,M,A", "no_checksum"),
        ("logger started", "not_nmea"),
        ("\udc80€", "not_nmea"),
        (" " * 5000 + SHIP, "too_long"),
        ("!" + checked(f"AIVDM,1,2,,A,{PAYLOAD},0"), "malformed"),
        ("!" + checked(f"AIVDM,0,0,,A,{PAYLOAD},0"), "malformed"),
        ("!" + checked(f"AIVDM,1,1,,A,{PAYLOAD},6"), "malformed"),
        ("!" + checked(f"AIVDM,1,1,,A,{PAYLOAD[:-1]}~,0"), "malformed"),
        ("!" + checked("AIVDM,1,1"), "malformed"),
        ("!" + checked("AIVDM,1,1,,A,,0"), "cut_short"),
    ],
)
def test_a_bad_line_is_counted_by_cause_and_the_next_is_read(line, cause):
    assert read(line, SHIP) == ([one(SHIP)], {cause: 1})


@pytest.mark.parametrize(
    ("lines", "time"),
    [
        ([tag(f"c:{NOON}") + SHIP], NOON),
        ([tag(f"s:a,c:{NOON}250") + SHIP], NOON + 0.25),
        ([tag("s:a") + tag("n:1") + tag(f"c:{NOON}") + SHIP], NOON),
        ([tag(f"s:relay,c:{NOON + 9}") + tag(f"s:source,c:{NOON}") + SHIP], NOON),
        ([f"{SHIP},r003,{NOON}"], NOON),
        ([PGHP, SHIP], NOON + 0.25),
        ([PGHP, *parts(voyage())], NOON + 0.25),
        ([tag(f"c:{NOON}") + nmea("WIMWV,45,R,10,M,A")], NOON),
        ([f"2026-01-05 12:00:00, {SHIP}"], None),
        ([tag("c:0") + SHIP], None),
        ([tag(f"c:{NOON}").replace("c:17", "c:18") + SHIP], None),
    ],
)
def test_a_report_is_timed_only_by_a_stamp_that_is_surely_utc(lines, time):
    assert one(*lines).time == time


def test_a_pghp_line_times_one_message_of_its_own_sender():
    decoder = Decoder()
    decoder.decode(PGHP, "a", NOON)
    assert [decoder.decode(SHIP, sender, NOON)[0].time for sender in "baa"] == [None, NOON + 0.25, None]


def test_pghp_lines_from_endless_senders_take_bounded_room():
    decoder = Decoder()
    for sender in range(2 * MAX_SENDERS):
        decoder.decode(PGHP, str(sender), NOON)
    assert len(decoder.announced) == MAX_SENDERS


@pytest.mark.parametrize(
    ("line", "kind"),
    [
        (SHIP, "ais"),
        (vdm(class_a(kind=4)), "ais"),
        (parts(voyage())[0], "ais"),
        (vdm(met_hydro(31)), "ais"),
        (vdm(class_a(), "AIVDO"), "other"),
        (nmea("WIMWV,45,R,10,M,A"), "weather"),
        (nmea("WIMWV,,R,,M,A"), "other"),
        (nmea("SDDPT,4.1,0"), "other"),
        (nmea("SDVLW,$SDVLW,1,N"), "other"),
        (tag("s:ais,c:1767614400000"), "other"),
        ("", "other"),
        (SHIP[:-1], "refused"),
    ],
)
def test_last_kind_says_what_a_line_proves_of_its_feed(line, kind):
    decoder = Decoder(last_kind="weather" if kind != "weather" else "ais")
    decoder.decode(line, "a", NOON)
    assert decoder.last_kind == kind


def test_a_decoder_saved_between_two_parts_carries_on():
    first, last = parts(voyage(), 40)
    decoder, saved = Decoder(), TypeAdapter(Decoder)
    for line in ("noise", PGHP, first):
        decoder.decode(line, "a", NOON)
    restored = saved.validate_json(saved.dump_json(decoder))
    assert restored == decoder
    (ship,) = restored.decode(last, "a", NOON)
    assert (ship.mmsi, ship.draught_m, ship.time) == (MMSI, 11.0, NOON + 0.25)
