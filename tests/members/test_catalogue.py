import math

import pytest
from pytest import approx
from support import rules

from ruleengine.language.choices import match_choice

CATALOGUE = rules("ec3").program.tables["catalogue"].table
NAMES = tuple(row[0] for row in CATALOGUE.rows)
I_SECTIONS = [row[0] for row in CATALOGUE.rows if row[2] == "I" and not row[-1]]

# From section tables: A, I_y, I_z, W_pl_y, W_pl_z, I_t, I_w, in cm.
PUBLISHED = {
    "IPE 300": (53.81, 8356, 603.8, 628.4, 125.2, 20.12, 125_900),
    "HE 240 A": (76.84, 7763, 2769, 744.6, 351.7, 41.55, 328_500),
    "HE 300 B": (149.1, 25_170, 8563, 1869, 870.1, 185.0, 1_688_000),
    "UB 457x191x67": (85.5, 29_400, 1450, 1470, 237, 37.1, 705_000),
    "UC 305x305x97": (123, 22_200, 7310, 1590, 726, 91.2, 1_560_000),
}


def properties(section, *names):
    found = rules("ec3").explain("member", names, section=section)
    return [found[name].value for name in names]


@pytest.mark.parametrize("section", PUBLISHED)
def test_properties_agree_with_published_tables(section):
    *exact, torsion, warping = properties(
        section, "A", "I_y", "I_z", "W_pl_y", "W_pl_z", "I_t", "I_w"
    )
    assert exact == approx(PUBLISHED[section][:5], rel=0.005)
    assert [torsion, warping] == approx(PUBLISHED[section][5:], rel=0.02)


def test_properties_agree_with_integration_over_the_outline():
    for section in I_SECTIONS:
        h, b, t_w, t_f, r = (size / 10 for size in properties(section, "h", "b", "t_w", "t_f", "r"))
        turns = (math.pi / 2 * step / 200 for step in range(201))
        fillet = [(t_w / 2 + r - r * math.cos(a), h / 2 - t_f - r + r * math.sin(a)) for a in turns]
        quarter = [(0, 0), (t_w / 2, 0), *fillet, (b / 2, h / 2 - t_f), (b / 2, h / 2), (0, h / 2)]
        sums = [0.0] * 5
        for (y0, z0), (y1, z1) in zip(quarter, quarter[1:] + quarter[:1], strict=True):
            seconds = [(z0 * z0 + z0 * z1 + z1 * z1) / 12, (y0 * y0 + y0 * y1 + y1 * y1) / 12]
            terms = [1 / 2, *seconds, (z0 + z1) / 6, (y0 + y1) / 6]
            sums = [s + 4 * (y0 * z1 - y1 * z0) * term for s, term in zip(sums, terms, strict=True)]
        assert properties(section, "A", "I_y", "I_z", "W_pl_y", "W_pl_z") == approx(sums, rel=1e-5)


def test_every_name_is_found_however_it_is_spaced():
    assert all(match_choice(name.replace(" ", "").lower(), NAMES) == name for name in NAMES)
    assert match_choice("HEAA 200", NAMES) == "HE 200 AA"
    assert match_choice("457x191x67 UB", NAMES) == "UB 457x191x67"
