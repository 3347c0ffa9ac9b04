"""The canal and ships of the method's examples."""

from hypothesis import strategies as st

from vtsguard.method.hull import build_hull
from vtsguard.method.section import Section
from vtsguard.method.tables import SHIP_TYPES, Tables, bundled_texts

KN = 1852 / 3600
TABLES = Tables(bundled_texts())
CANAL = Section.charted(140, 13, 6, 5)


def ship(ship_type="tanker", length=183, beam=32, draught=11, **own):
    return build_hull(TABLES, ship_type, length, beam, draught, **own)


@st.composite
def ships(draw):
    length = draw(st.floats(30, 400))
    beam = length / draw(st.floats(4.5, 9))
    return ship(draw(st.sampled_from(SHIP_TYPES)), length, beam, beam / draw(st.floats(2, 6)))


def sections():
    """Dry, wall-sided and uncut ones too."""
    return st.builds(
        Section.charted, st.floats(5, 600), st.floats(1, 30), st.floats(0, 35), st.floats(0, 30), st.floats(-4, 6)
    )


speeds = st.floats(2, 6.2)
winds = st.floats(0, 35)
angles = st.floats(0, 180)
