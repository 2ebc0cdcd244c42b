"""Names and rows in a pack that has nothing to do with steel."""

import pytest

import ruleengine
from ruleengine import InputError, PackError

CLAUSES = """
clause "Sizes"
  table sizes(size) "Sawn sizes"
    | size   | kind | b [mm] | h [mm] |
    | 50x100 | sawn | 50     | 100    |

procedure tie "Tie"
  clause "Tension"
    input size : key of sizes "Size"
    input notch : mm >= 0 "Depth of a notch" default 0 mm
    input F : kN "Tension"
    action F
    check tension "Tension": F <= 10 MPa * sizes.b(size) * sizes.h(size)
"""
NAMES = """
table = "sizes"
input = "size"
left_out = { kind = "sawn" }

[[spelling]]
written = ["{b} <by|per> {h}"]
means = ["{b}x{h}"]

[[spelling]]
written = ["{name} n{depth}"]
also = { notch = "{depth} mm" }

[[made]]
name = "{b}x{h}"
where = ["h <= 6 * b"]
row = { kind = "sawn", b = "{b}", h = "{h}" }
"""


@pytest.fixture
def timber(here):
    (here / "timber/names").mkdir(parents=True)
    manifest = 'format = 2\nname = "timber"\ntitle = "Timber"\nkind = "code"\n'
    (here / "timber/pack.toml").write_text(manifest)
    (here / "timber/ties.clause").write_text(CLAUSES)
    (here / "timber/names/sizes.toml").write_text(NAMES)
    return here / "timber"


def test_an_implied_number_need_not_count_but_a_given_one_must(timber):
    rules = ruleengine.load(timber)
    assert rules.check("tie", size="40 by 125 n5", F="25 kN").utilisation == 0.5
    assert rules.check("tie", size="40 by 125 n5", F="25 kN").verdict == "pass"
    table = {"size": ["40 by 125 n5", "40x125", "40x250"], "F": "25 kN"}
    assert list(rules.check_many("tie", table)["verdict"]) == ["pass", "pass", "error"]
    given = rules.check_many("tie", table | {"notch": "5 mm"})
    assert list(given["verdict"]) == ["pass", "incomplete", "error"]


def test_more_distinct_names_than_a_table_has_sets_of_options(timber):
    sizes = [(50 + at % 100, 100 + at // 100) for at in range(5000)]
    table = {"size": [f"{b} by {h} n1" for b, h in sizes], "F": "25 kN"}
    found = ruleengine.load(timber).check_many("tie", table)
    assert set(found["verdict"]) == {"pass"}
    assert list(found["utilisation"]) == pytest.approx([2500 / (b * h) for b, h in sizes])


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ('table = "sizes"', 'table = "size"', "unknown table"),
        ("<by|per>", "<by|<per>>", "do not nest"),
        ("<by|per>", "<a|b>" * 20, "at most 5,000 forms"),
        ("per> {h}", "per>", "does not always give the number h"),
        ('means = ["{b}x{h}"]', "", "either 'means'"),
        ("notch =", "nothc =", "no scope has an input 'nothc'"),
        ("h <= 6 * b", "h / b <= 6", "a condition compares"),
        ('row = { kind = "sawn"', 'row = { kind = "planed"', "nor a word that other rows have"),
        ('b = "{b}"', 'b = ""', "column 'b'"),
    ],
)
def test_a_faulty_file_of_names_is_refused_at_its_line(timber, old, new, complaint):
    (timber / "names/sizes.toml").write_text(NAMES.replace(old, new))
    with pytest.raises(PackError, match=complaint) as error:
        ruleengine.load(timber)
    assert "sizes.toml:" in str(error.value)


def test_own_rows_are_a_layer_that_verify_watches(timber, here):
    (here / "stock.csv").write_text("size;h [cm];b [cm]\nJoist A;12,5;4\n")
    result = ruleengine.load("./timber+./stock.csv").check("tie", size="joist a", F="25 kN")
    assert result.utilisation == 0.5
    result.save("tie.json")
    assert ruleengine.verify("tie.json").verdict == "pass"
    (here / "stock.csv").write_text("size;h [cm];b [cm]\nJoist A;12,5;3\n")
    changed = ruleengine.verify("tie.json")
    assert (changed.verdict, changed.replay.changed_packs) == ("fail", ["rows-stock"])
    with pytest.raises(InputError, match="unknown name"):
        ruleengine.load(timber).check("tie", size="Joist A")


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("", "needs a row of headings"),
        ("name,b [mm],h [mm]\nA,1,2", "no table lists names under the heading 'name'"),
        ("size,b [mm]\nA,1", "'h' is missing"),
        ("size,b,h [mm]\nA,1,2", "'b' must be"),
        ("size,b [mm],h [mm],w [mm]\nA,1,2,3", "unknown column 'w'"),
        ("size,b [mm],h [mm]\n50 X 100,1,2", "already has '50x100'"),
        ("size,b [mm],h [mm]\nA,1,2\nA,1,3", "two rows"),
        ("size,kind,b [mm],h [mm]\nA,swan,1,2", "unknown kind 'swan'"),
    ],
)
def test_faulty_rows_are_refused(timber, here, text, complaint):
    (here / "stock.csv").write_text(text)
    with pytest.raises(PackError, match=complaint):
        ruleengine.load("./timber+stock.csv")


def test_a_pack_of_format_1_may_still_replace_the_list_of_steels(here):
    steels = "S235 S275 S355 S420 S450 S460 S275N S355N S420N S460N S275M S355M S420M S460M"
    rows = "".join(f"    | {n} | {n[:4]} |\n" for n in f"{steels} S235W S355W S460Q S500".split())
    (here / "own/names").mkdir(parents=True)
    (here / "own/names/people.toml").write_text('checker = "A. Rossi"')
    manifest = 'name = "own"\ntitle = "Own"\nkind = "code"\nextends = ["ec3"]\n'
    (here / "own/pack.toml").write_text(manifest)
    table = "  replace table steel_names(steel)\n    | steel | strength_class |\n"
    (here / "own/steels.clause").write_text(f'clause "Steels"\n{table}{rows}')
    found = ruleengine.load("./own").explain("steel_part", "f_y", steel="S235JR", t="5 mm")
    assert found["f_y"].value == 235
