import pytest
from hypothesis import given
from hypothesis import strategies as st

from vtsguard.files.positions import parse_angle, parse_position


@pytest.mark.parametrize(
    "text",
    [
        "55.125",
        "55,125",
        "55.125° N",
        "55°07.5'N",
        "55° 07,5′ n",
        "55º07.5’N",
        "55°07'.5N",
        "N 55°07.5'",
        "55 07.5 N",
        "55-07.5N",
        "55:07:30N",
        "55°07'30\"N",
        "55°07'30''N",
        "55°07′30″ с. ш.",
        "5507.5N",
    ],
)
def test_spellings_of_a_latitude(text):
    assert parse_angle(text, "latitude") == 55.125


@pytest.mark.parametrize("text", ["000°30'W", "-0°30'", "−0.5", "W0 30", "0°30' з.д.", "00030.0W"])
def test_the_sign_holds_within_a_degree_of_greenwich(text):
    assert parse_angle(text, "longitude") == -0.5


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("55°60'N", "under 60"),
        ("55.5°30'N", "only its last part"),
        ("91°N", "at most 90"),
        ("019°30'E", "latitude comes first"),
        ("-55°03'S", "not a latitude"),
        ("north", "not a latitude"),
        ("", "not a latitude"),
    ],
)
def test_impossible_latitudes(text, cause):
    with pytest.raises(ValueError, match=cause):
        parse_angle(text, "latitude")


@pytest.mark.parametrize(
    "text",
    [
        "55.05, -19.5",
        "55.05,-19.5",
        "55,05; -19,5",
        "55,05 -19,5",
        "55°03'N 019°30'W",
        "55°03'N019°30'W",
        "N55 03 W019 30",
        "55 03.0 N / 19 30.0 W",
        "55°03' -19°30'",
    ],
)
def test_spellings_of_a_position(text):
    assert parse_position(text) == (55.05, -19.5)


@pytest.mark.parametrize("text", ["55,05", "55 03 19", "019°30'E 55°03'N", "55°03'N", "5" * 500])
def test_an_unclear_position_is_refused(text):
    with pytest.raises(ValueError, match="position"):
        parse_position(text)


@given(st.integers(-54_000, 54_000), st.integers(-108_000, 108_000))
def test_any_chart_position_reads_back(lat_tenths, lon_tenths):
    def chart(tenths, sides):
        return f"{abs(tenths) // 600}°{abs(tenths) % 600 / 10:04.1f}'{sides[tenths < 0]}"

    position = parse_position(f"{chart(lat_tenths, 'NS')} {chart(lon_tenths, 'EW')}")
    assert position == pytest.approx((lat_tenths / 600, lon_tenths / 600), abs=1e-9)
