import pytest

from vtsguard.files.numbers import decimal_marks, parse_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12.5", 12.5),
        ("12,5", 12.5),
        ("12,500", 12.5),
        (",5", 0.5),
        ("−0,15", -0.15),
        ("1.25E+01", 12.5),
        ("１２.５", 12.5),
        ("12.5 m", 12.5),
        ("12,5 м", 12.5),
        ("1 234,5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1'234'567", 1234567),
    ],
)
def test_spellings(text, number):
    assert parse_number(text, "m") == number


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "12 ft", "12 cm", "1_0", "12 5", "1,2,3", "#N/A", "9-11"])
def test_what_is_not_a_number_in_the_columns_unit_is_refused(text):
    with pytest.raises(ValueError, match=r"not a number|too large"):
        parse_number(text, "m")


@pytest.mark.parametrize(
    ("text", "mark", "number"),
    [("52,000", ".", 52000), ("52.000", ",", 52000), ("52,000", ",", 52), ("0,820", None, 0.82)],
)
def test_the_tables_decimal_mark_settles_a_large_quantity(text, mark, number):
    assert parse_number(text, mark=mark, may_be_large=True) == number


def test_without_a_mark_it_is_refused():
    with pytest.raises(ValueError, match="may be 52000"):
        parse_number("52.000", may_be_large=True)


def test_only_cells_that_cannot_be_thousands_show_the_mark():
    assert decimal_marks(["52.000", "183", "11,5"]) == {","}
