"""Names of sections and steels as people and programs spell them."""

import json
import math

import pytest
import support

import ruleengine
from ruleengine import InputError

TIE = {"steel": "S235", "N_Ed": "50 kN"}
STRUT = {"N_Ed": "-50 kN", "L_cr_y": "2 m", "L_cr_z": "2 m"}


@pytest.fixture(scope="module")
def rules():
    return support.rules("ec3")


def given(rules, procedure="member", **inputs):
    return dict(rules.evaluator.start(procedure, inputs, {}).root.given)


@pytest.mark.parametrize(
    ("written", "section", "more"),
    [
        ("UNP 200", "UPN 200", {}),
        ("L 120x12", "L 120x120x12", {}),
        ("l100X10", "L 100x100x10", {}),
        ("EQA 120x12", "L 120x120x12", {}),
        ("HFLeq75x75x7", "L 75x75x7", {}),
        ("2L 80x80x8", "L 80x80x8", {"pair": True}),
        ("2xL80x8", "L 80x80x8", {"pair": True}),
        ("2L100X50X6/10/", "L 100x50x6", {"pair": True, "gap": 10}),
        ("2UPN100", "UPN 100", {"pair": True}),
        ("SHS 100x5", "SHS 100x100x5", {}),
        ("RHS 100x100x5.0", "SHS 100x100x5", {}),
        ("SHS150/150/8.0", "SHS 150x150x8", {}),
        ("SHSH 100x100x5", "SHS 100x100x5", {"finish": "hot"}),
        ("CFRHS100*50*4", "RHS 100x50x4", {"finish": "cold"}),
        ("TUBO100X100X10", "SHS 100x100x10", {}),
        ("TUBO-D114.3X5", "CHS 114.3x5", {}),
        ("RO 114,3×5", "CHS 114.3x5", {}),
        ("CHS 114.3x5 (EN 10210-2)", "CHS 114.3x5", {"finish": "hot"}),
        ("UKC 203x203x46", "UC 203x203x46", {}),
        ("HE 200 A (EN 10365)", "HE 200 A", {}),
        ("Ø20", "RD 20", {}),
        ("RHS 50x100x4,50", "RHS 50x100x4.5", {}),
    ],
)
def test_sections(rules, written, section, more):
    assert given(rules, section=written) == {"section": section, **more}


@pytest.mark.parametrize(
    ("written", "steel", "subgrade"),
    [
        ("S235JR", "S235", "JR"),
        ("S 355 J2", "S355", "J2"),
        ("S275J2+N", "S275", "J2"),
        ("S355J0H", "S355", "J0"),
        ("s355nl", "S355N", "NL"),
        ("S355K2W", "S355W", "K2"),
        ("S355 (EN 10025-2)", "S355", None),
        ("S275 (EN 10025-4)", "S275M", "M"),
        ("Fe 510", "S355", None),
        ("Fe430B", "S275", "JR"),
    ],
)
def test_steels(rules, written, steel, subgrade):
    found = given(rules, "material", steel=written)
    assert (found["steel"], found.get("subgrade")) == (steel, subgrade)


@pytest.mark.parametrize(
    "written",
    ["L 100x50", "SHS 100x100", "SHS 100x50x5", "SHS 100,100,5", "2x2L 80x8", "CHS 100x0", "{h}"],
)
def test_a_name_that_lacks_a_size_or_has_one_too_many_is_refused(rules, written):
    with pytest.raises(InputError, match="unknown name"):
        given(rules, section=written)


def test_a_flat_tube_without_its_thickness_is_no_round_one(rules):
    assert given(rules, section="tubo 168.3x10")["section"] == "CHS 168.3x10"
    with pytest.raises(InputError, match="unknown name"):
        given(rules, section="tubo 100x20")


def test_the_standard_of_strip_names_a_strip_grade(rules):
    assert given(rules, steel="S355 (EN 10149-2)")["steel"] == "S355MC"
    assert given(rules, steel="S355MC (EN 10149-2)")["steel"] == "S355MC"


def test_an_ambiguous_name_is_refused_with_both_readings(rules):
    with pytest.raises(InputError, match="'CHS 100x5' or 'SHS 100x100x5'"):
        given(rules, section="TUBO 100x5")


@pytest.mark.parametrize(
    ("inputs", "offer"),
    [
        ({"section": "HEA 250"}, "'HE 240 A' or 'HE 260 A'?"),
        ({"section": "UNP 210"}, "'UPN 200' or 'UPN 220'?"),
        ({"section": "HE 200"}, "'HE 200 AA' or 'HE 200 A' or 'HE 200 B' or 'HE 200 M'?"),
        ({"steel": "S350"}, "'S275' or 'S355'?"),
        ({"steel": "S355XY"}, "'S355'?"),
    ],
)
def test_suggestions_keep_the_shape_and_put_the_lesser_first(rules, inputs, offer):
    with pytest.raises(InputError) as error:
        given(rules, **inputs)
    assert error.value.mend.startswith(f"did you mean {offer}")


def test_a_name_may_repeat_an_input_but_not_contradict_it(rules):
    assert given(rules, section="SHSH 100x5", finish="hot")["finish"] == "hot"
    with pytest.raises(InputError, match="says finish = hot"):
        given(rules, section="SHSH 100x5", finish="cold")


def test_a_pair_is_refused_where_it_would_be_taken_for_one_bar(rules):
    with pytest.raises(InputError, match="not covered here"):
        given(rules, "base_plate", section="2UPN 200")
    with pytest.raises(InputError, match="not covered here"):
        rules.check("member", overrides={"section": "2UPN 200"}, **TIE)


@pytest.mark.parametrize(
    ("section", "area"),
    [
        ("CHS 111x4.1", math.pi * (111 - 4.1) * 4.1),
        ("FL 111x7", 777),
        ("Ø23", math.pi * 23**2 / 4),
        # Cold formed, with radii of 2 t and t.
        ("SHS 111x5", 4 * 106 * 5 - (4 - math.pi) * (10**2 - 5**2)),
        ("L 111x9", 9 * (222 - 9) - 2 * (1 - math.pi / 4) * 9**2),
    ],
)
def test_a_name_that_gives_its_sizes_needs_no_row(rules, section, area):
    result = rules.check("member", section=section, **TIE)
    assert result.verdict == "pass"
    assert result["A"].to("mm2") == pytest.approx(area)
    notes = [note.name for note in result.record.notes]
    assert ("unlisted_angle" in notes) == section.startswith("L")


def test_an_unlisted_angle_has_no_more_than_a_rolled_one(rules):
    for section, _, shape, h, b, t, *_ in rules.program.tables["catalogue"].table.rows[::3]:
        if shape == "angle":
            names = ["A", "I_y", "I_z"]
            rolled = rules.explain("member", names, section=section)
            made = rules.explain("member", names, section=f"L {h + 1e-4}x{b + 1e-4}x{t}")
            assert all(made[name].value < rolled[name].value for name in names), section


def test_the_record_shows_the_spelling_and_verifies(rules, tmp_path):
    result = rules.check("member", section="2L80X8/10/", steel="S355J2+N", **STRUT)
    steps = {step.name: step for step in result.record.steps}
    assert (steps["section"].value, steps["section"].written) == ("L 80x80x8", "2L80X8/10/")
    assert (steps["pair"].value, steps["pair"].implied_by) == (True, "section")
    assert result.record.unused == []
    result.save(tmp_path / "a.md")
    assert "from the name 2L80X8/10/" in (tmp_path / "a.md").read_text()
    result.save(path := tmp_path / "a.json")
    assert ruleengine.verify(path).verdict == "pass"
    record = json.loads(path.read_text())
    record["inputs"]["section"] = "2L90X9/10/"
    path.write_text(json.dumps(record))
    assert ruleengine.verify(path).verdict == "fail"


MIXED = ["SHSH 80x5", "SHS 80x5", "CFRHS 81x81x5", "2L80X8/10/", "L 80x8", "L 81x8", "Ø 61"]


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"finish": "hot"},
        {"finish": ["cold", "hot", None, None, "hot", None, None]},
        {"pair": False},
        {"gap [mm]": [0, 0, 0, 10, 0, 0, 0]},
        {"gap [mm]": [0, 0, 0, 12, 0, 0, 0]},
        {"section": "2L80X8/10/", "gap [mm]": [0, 10, 12, 0, 0, 0, 0]},
        {"section": "SHSH 83x5", "steel": ["S235JR", "Fe 510"] * 3 + ["S355NL"]},
    ],
)
def test_a_table_reads_names_as_single_cases_do(rules, more):
    table = {"section": MIXED, "steel": "S355J2", **STRUT, **more}
    rows = rules.check_many("member", table).to_polars().rows(named=True)
    for at, row in enumerate(rows):
        case = {name: own[at] if isinstance(own, list) else own for name, own in table.items()}
        if (gap := case.pop("gap [mm]", None)) is not None:
            case["gap"] = f"{gap} mm"
        try:
            single = rules.check("member", **case)
        except InputError:
            assert row["verdict"] == "error"
        else:
            assert row["verdict"] == single.verdict
            assert row["utilisation"] == pytest.approx(single.utilisation)
