import pytest
from support import run, step, write_pack

import ruleengine
from ruleengine import PackError
from ruleengine.rules.graph import DependencyGraph
from ruleengine.verifying.arithmetic import discrepancies

BOXES = """
document "Boxes"
procedure box
  clause "Drums"
    when form == 'drum'
    supply volume = 3 * side @ drums
    supply lid =
      when side > 5: 50
  clause 1 "Any box"
    input form : cube | drum | sack "Form"
    input side : number "Side"
    input lid : number "Lid"
    input tare : number "Tare" default 1
    national price = 2
    volume = side^3 @ (1)
    check fits "Fits": volume + tare <= 100
  clause 7 "Large ones"
    when side > 2
    supply volume =
      when form == 'sack': 7
      when form == 'drum': 8
    supply tare = 4
"""
TRIPS = """
scope loads
  clause 1 "Loads"
    input load : kg "Load"
    slack : kg = 0 kg
    is_loaded = load > slack
scope comfort
  include loads
procedure van
  include loads
  clause 2 "Van"
    input capacity : kg "Capacity" default 100 kg
    supply slack = capacity / 10
    check carries "Carries": load <= capacity when is_loaded
procedure tour
  include comfort
  include van
procedure bicycle
  include loads
"""


def load(tmp_path, *texts, kind="code"):
    below = []
    for number, text in enumerate(texts):
        its_kind = kind if number else "code"
        below = [write_pack(tmp_path / f"layer{number}", text, its_kind, below)]
    return ruleengine.load(below[0])


@pytest.mark.parametrize(
    ("form", "side", "volume"), [("drum", 3, 9), ("sack", 3, 7), ("cube", 3, 27), ("sack", 2, 8)]
)
def test_supplies_come_first_in_file_order_and_fall_through(tmp_path, form, side, volume):
    result = load(tmp_path, BOXES).check("box", form=form, side=side)
    assert result["volume"] == volume
    assert discrepancies(result.record) == []


def test_a_supplied_input_is_derived_missing_or_assumed(tmp_path):
    boxes = load(tmp_path, BOXES)
    assert boxes.check("box", form="drum", side=6)["lid"] == 50
    assert boxes.check("box", form="drum", side=6, lid=9)["lid"] == 9
    result = boxes.check("box", form="drum", side=3)
    assert (result["tare"], result.record.assumptions) == (4, ["tare"])
    with pytest.raises(ruleengine.NoValueError, match="needs lid"):
        result["lid"]


def test_a_step_shows_where_its_branch_was_supplied(tmp_path):
    boxes = load(tmp_path, BOXES)
    found = [step(boxes.check("box", form=f, side=3), "volume") for f in ("drum", "sack", "cube")]
    assert [(each.clause, each.line, each.reference) for each in found] == [
        ("1", 6, "drums"),
        ("7", 19, ""),
        ("1", 15, "(1)"),
    ]


@pytest.mark.parametrize(
    ("statements", "volume", "clause"),
    [
        ("when side > 1\n    supply volume = 11", 11, "9"),
        ("when side > 4\n    supply volume = 11", 7, "7"),
        ("supply volume = 12", 12, "9"),
        ("replace volume = 13", 13, "9"),
        ("cite volume", 7, "9"),
    ],
)
def test_a_higher_layer_supplies_replaces_or_cites(tmp_path, statements, volume, clause):
    upper = f'procedure box\n  clause 9 "Upper"\n    {statements}'
    found = step(load(tmp_path, BOXES, upper).check("box", form="sack", side=3), "volume")
    assert (found.value, found.clause) == (volume, clause)


def test_an_annex_supplies_only_national_names(tmp_path):
    annex = 'procedure box\n  clause 9 "Upper"\n    supply {} = 5\n    {}'
    with pytest.raises(PackError, match="not a national choice"):
        load(tmp_path, BOXES, annex.format("volume", ""), kind="annex")
    assert load(tmp_path, BOXES, annex.format("price", ""), kind="annex").check("box")["price"] == 5
    departing = load(tmp_path, BOXES, annex.format("volume", 'departure "why"'), kind="annex")
    assert "departure" in step(departing.check("box"), "volume").flags


@pytest.mark.parametrize(
    ("scope", "is_loaded"), [("van", False), ("tour", False), ("bicycle", True)]
)
def test_an_override_holds_in_its_scope_and_those_that_include_it(tmp_path, scope, is_loaded):
    assert load(tmp_path, TRIPS).check(scope, load="5 kg")["is_loaded"] is is_loaded


def test_the_graph_leads_from_included_formulas_to_the_override(tmp_path):
    graph = DependencyGraph(load(tmp_path, TRIPS).program)
    assert {"van.slack", "van.capacity"} <= graph.needed_by(["loads.is_loaded"])


def test_overrides_on_both_sides_of_a_diamond_are_merged(tmp_path):
    more = 'scope comfort\n  clause "Soft"\n    when load > 50 kg\n    supply slack = 60 kg'
    trips = load(tmp_path, TRIPS, more)
    slacks = [trips.check("tour", load=each)["slack"].value for each in ("55 kg", "5 kg")]
    assert slacks == [60, 10]


@pytest.mark.parametrize(
    ("upper", "in_van", "in_bicycle"),
    [
        ("scope loads\n  replace slack = 2 kg", 2, 2),
        ("procedure van\n  replace slack = capacity / 2", 50, 0),
        ("procedure van\n  cite slack", 10, 0),
        ('procedure van\n  withdraw slack "no slack"', 0, 0),
    ],
)
def test_a_higher_layer_changes_an_override(tmp_path, upper, in_van, in_bicycle):
    trips = load(tmp_path, TRIPS, upper)
    assert [trips.check(each)["slack"].value for each in ("van", "bicycle")] == [in_van, in_bicycle]


@pytest.mark.parametrize(
    ("statements", "says"),
    [
        ("supply slack = (when is_loaded: 1 kg otherwise: 2 kg)", "in a cycle"),
        ("supply slack = 1 m", "must be a mass"),
        ("supply slak = 1 kg", "no value 'slak' to supply"),
        ("supply carries = 1", "is a check"),
        ("supply slack = 1 kg\n    supply slack = 2 kg", "given twice"),
        (
            'require light: load < 9 kg else "heavy"\n    supply slack = 1 kg',
            "cannot guard a supply",
        ),
        ("when load > 0\n    spare = 1", "supplies nothing"),
        ("when load > 0\n    when load > 1 kg\n    supply slack = 1 kg", "one 'when'"),
        ("inptu spare : kg", "no statement starts with 'inptu'"),
        ("suply slack = 1 kg", "no statement starts with 'suply'"),
    ],
)
def test_a_wrong_supply_is_explained(tmp_path, statements, says):
    with pytest.raises(PackError, match=says):
        load(tmp_path, TRIPS, f'procedure van\n  clause 9 "Upper"\n    {statements}')


def test_show_the_clause_page_and_diff_see_supplied_branches(tmp_path):
    upper = 'procedure box\n  clause 9 "Upper"\n    when side > 4\n    supply volume = 11'
    boxes = load(tmp_path, BOXES, upper)
    lower = ruleengine.load(tmp_path / "layer0")
    shown = run("show", "volume", "--code", tmp_path / "layer1").out
    assert "when side > 4\nsupply volume = 11" in shown
    (rule,) = ruleengine.clause(boxes, len(boxes.program.clauses) - 1)["rules"]
    assert [each["name"] for each in rule["supplied_by"]] == ["Upper", "Drums", "Large ones"]
    (change,) = ruleengine.diff(lower, boxes).changes
    assert (change.origin.clause.number, change.after[0]) == ("9", "when side > 4: 11")
    assert "when (side > 2) and (form == 'sack'): 7" in change.after
    assert lower.program.digests["box.volume"] != boxes.program.digests["box.volume"]


def test_lint_sees_the_evidence_and_texts_of_a_supply(tmp_path):
    upper = """
    procedure box
      clause 9 "Upper"
        evidence example "one"
        when side > 4
        supply volume =
          when side > 9: refuse "too large"
          otherwise: 11
        note wide "A wide box" when side > 4
    """
    load(tmp_path, BOXES, upper)
    folder = tmp_path / "layer1"
    for name, text in {
        "translations/it.toml": 'Upper = "Sopra"',
        "examples/one.toml": '[[example]]\nid = "one"\nsource = "By hand"\nprocedure = "box"\n'
        "inputs = { side = 5 }\nexpect = { volume = 11 }",
    }.items():
        (folder / name).parent.mkdir()
        (folder / name).write_text(text)
    said = run("lint", folder).out
    assert "0 errors, 2 warnings" in said
    assert '"too large" = ' in said
    assert '"A wide box" = ' in said
