"""A cantilever of 4 m, fixed at its start, with 100 kN of compression and 10 kN down at its tip.

By statics it hogs by 40 kNm at the start, and the shear is 10 kN all along.
"""

import pytest
from Pynite import FEModel3D
from tables_at_hand import batch, column, numbers

pytestmark = pytest.mark.usefixtures("here")
PYNITE = "Member\tLC\tPi\tPj\tVyi\tVzi\tVyj\tVzj\tMyi\tMzi\tMyj\tMzj\tTi\tTj\n"
UNITS = "\t" + "\tkN" * 6 + "\tkNm" * 6 + "\n"
STAAD = "Beam,L/C,Node,Fx kN,Fy kN,Fz kN,Mx kNm,My kNm,Mz kNm\n"
START, END = "7,1 ULS,9,100,10,0,0,0,40\n", ",,2,-100,-10,0,0,0,0\n"
LISTING = """\
     1. STAAD SPACE
    20. PRINT MEMBER FORCES
   MEMBER END FORCES    STRUCTURE TYPE = SPACE
   -----------------
   ALL UNITS ARE -- KN   METE     (LOCAL )

  MEMBER  LOAD  JT     AXIAL   SHEAR-Y  SHEAR-Z   TORSION     MOM-Y      MOM-Z

      7    1     9    100.00     10.00     0.00      0.00      0.00      40.00
      STAAD SPACE                                              -- PAGE NO.    3
   MEMBER END FORCES    STRUCTURE TYPE = SPACE
   ALL UNITS ARE -- KN   METE     (LOCAL )
  MEMBER  LOAD  JT     AXIAL   SHEAR-Y  SHEAR-Z   TORSION     MOM-Y      MOM-Z
                 2   -100.00    -10.00     0.00      0.00      0.00       0.00

   ************** END OF LATEST ANALYSIS RESULT **************
  JOINT  LOAD   FORCE-X   FORCE-Y   FORCE-Z     MOM-X     MOM-Y     MOM Z
      9    1    100.00     10.00      0.00      0.00      0.00     40.00
"""


def assert_is_the_cantilever(ran):
    assert column(ran, "member") == ["7", "7"], ran.err
    assert numbers(ran, "N_Ed [kN]") == pytest.approx([-100, -100])
    assert numbers(ran, "V_z_Ed [kN]") == pytest.approx([10, 10])
    (moment,) = (name for name in ran.rows[0] if name.startswith("M_y_Ed"))
    assert numbers(ran, moment) == pytest.approx([-40, 0], abs=1e-9)
    found = numbers(ran, "utilisation")
    plain = "member,station,N_Ed [kN],V_z_Ed [kN],M_y_Ed [kNm]\n7,I,-100,10,-40\n7,J,-100,10,0"
    assert found == pytest.approx(numbers(batch(plain), "utilisation"))


def test_both_ends_are_taken_from_a_row_of_pynite():
    model = FEModel3D()
    model.add_node("a", 0, 0, 0)
    model.add_node("b", 4, 0, 0)
    model.add_material("steel", 210e6, 81e6, 0.3, 0)
    model.add_section("I", 5e-3, 6e-6, 8e-5, 2e-7)
    model.add_member("7", "a", "b", "steel", "I")
    model.def_support("a", *[True] * 6)
    model.add_node_load("b", "FX", -100)
    model.add_node_load("b", "FY", -10)
    model.analyze_linear()
    bar, ends = model.members["7"], (0, 4)
    cells = [
        *map(bar.axial, ends),
        *(bar.shear(axis, x) for x in ends for axis in ("Fy", "Fz")),
        *(bar.moment(axis, x) for x in ends for axis in ("My", "Mz")),
        *map(bar.torque, ends),
    ]
    row = "7\tULS\t" + "\t".join(f"{cell:.4g}" for cell in cells)
    assert_is_the_cantilever(batch(PYNITE + UNITS + row))
    assert "unit" in batch(PYNITE + row).err


@pytest.mark.parametrize("table", [STAAD + START + END, LISTING], ids=["table", "listing"])
def test_the_end_actions_of_staad_become_internal_forces(table):
    assert_is_the_cantilever(batch(table))


def test_a_pair_of_ends_may_straddle_two_blocks(monkeypatch):
    monkeypatch.setattr("ruleengine.model.read.sheets._BLOCK_BYTES", 30)
    assert_is_the_cantilever(batch(STAAD + START + END))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (STAAD + START, "row 2: this end has no other end"),
        (STAAD + START + "8" + START[1:], "not the start and the end"),
        (STAAD + START + END + "7,2" + END[1:] + ",,9,1,1,0,0,0,0", "row 4: this row and the next"),
        (LISTING.replace("LOCAL ", "GLOBAL"), "global axes"),
        (LISTING.replace("   40.00\n      STAAD", "********\n      STAAD"), "row 9: this is not"),
        ("N_Ed [kN],Mi,Mj\n-1,5,500", "'Mi' and 'Mj' are one action"),
        ("M_y_Ed [kNm],Mj\n5,500", "column 'Mj' holds numbers"),
        ("M_y_Ed [kNm],M_y_Ed end\n5,500", "one action at two places"),
        ("M_y_Ed [kNm],M_y_Ed [kNm]\n5,500", "give each end a row"),
    ],
    ids=lambda value: value[-20:],
)
def test_ends_that_cannot_be_told_are_refused(table, message):
    ran = batch(table)
    assert ran.status == 2 and message in ran.err, ran.err


@pytest.mark.parametrize("ends", [("Mi", "Mj"), ("M1", "M2"), ("Start M", "End M"), ("M", "M")])
@pytest.mark.parametrize("is_ignored", [False, True])
def test_a_mapping_cannot_take_one_end_alone(ends, is_ignored, here):
    ignore = f'ignore = ["{ends[1]}"]\n' * is_ignored
    (here / "m.toml").write_text(
        f'{ignore}[columns]\nM_y_Ed = {{from = "{ends[0]}", unit = "kNm"}}'
    )
    ran = batch(f"{','.join(ends)}\n5,500", "--mapping", "m.toml")
    assert ran.status == 2 and "give each end a row" in ran.err


def test_a_mapping_of_ones_own_takes_both_ends(here):
    (here / "m.toml").write_text('[columns]\nM_y_Ed = {from = "M1", far_end = "M2"}')
    ran = batch("member,M1 [kNm],M2 [kNm]\nA,5,500\nB,6,", "--mapping", "m.toml")
    assert column(ran, "M_y_Ed [kNm]") == ["5.0", "500.0", "6.0", ""]
    assert column(ran, "station") == ["I", "J", "I", "J"]
    assert column(ran, "verdict")[1:] == ["fail", "incomplete", "error"]
    assert "differ in their unit" in batch("M1 [Nm],M2 [kNm]\n5,5", "--mapping", "m.toml").err
