"""Packs of format 1 keep their meaning on top of packs that have grown since."""

from pathlib import Path

import pytest
from pytest import approx
from support import COLUMN, rules, run, write_pack

import ruleengine
from ruleengine import PackError
from ruleengine.evaluate.evaluator import Evaluator
from ruleengine.rules.finding import installed_rule_sets
from ruleengine.rules.linker import link
from ruleengine.rules.model import Draft, Released
from ruleengine.rules.released import RELEASED_NAMES, read_released
from ruleengine.rules.renaming import NewNames, rename

OLD = Path(__file__).with_name("format-1")
TIE = {"shape": "flat", "h": "100 mm", "b": "10 mm", "steel": "S235", "N_Ed": "100 kN"}
GROWN = """
clause "General"
  old_factor = 1
  new_factor = 2
  table rates(key) "Rates"
    | key | rate [-] |
    | a   | 3        |
scope segment
  input x : number "Place"
  twice = new_factor * x
scope loads
  input form : cube | drum | ball "Form" default 'cube'
  slack = 0
  moved = 1
procedure crate
  include loads
  input stations : list of segment "Stations" derived [segment(x = n) for n in [1, 2]]
  k_w = sum(each.twice for each in stations) * rates.rate('a')
  reach : m = 1 m
  check fits "Fits": k_w * moved <= 36 * old_factor
  note wide "Wide": k_w when k_w > 1
  figure plan "Plan"
  draw plan: disc(0, 0, reach)
  result k_w
"""
NAMES = """
general = "old_factor"
scopes = { loads = "form slack", crate = "fits moved" }
options = { "loads.form" = ["cube", "drum"] }
"""


@pytest.fixture
def above(tmp_path):
    lower = write_pack(tmp_path / "lower", GROWN)
    (lower / RELEASED_NAMES).write_text(NAMES)
    return lambda text, more="": write_pack(tmp_path / "upper", text, "code", [lower], more)


@pytest.mark.parametrize(
    "text",
    [
        "procedure crate\n  k_w = 7\n  mine = k_w",
        "procedure crate\n  stations = 3\n  new_factor = 4\n  mine = stations + new_factor",
        'clause "General"\n  k_w = 7\nprocedure crate\n  mine = k_w',
        "procedure crate\n  mine = sum(k_w for k_w in [3, 4])",
        "procedure crate\n  each = 3\n  n = 4\n  mine = each + n",
        "procedure crate\n  m = 7\n  mine = m",
        "procedure crate\n  rates = 7\n  mine = rates",
        "scope loads\n  k_w = 7\nprocedure crate\n  mine = k_w",
        "scope own\n  k_w = 7\nprocedure crate\n  include own\n  mine = k_w",
        "procedure big\n  include crate\n  k_w = 7\nprocedure crate\n  mine = 7",
        'clause "General"\n  x = 3\n  twice = 4\nprocedure crate\n  mine = x + twice',
        'procedure segment\n  input x : number "X"\nprocedure crate\n  mine = segment(x = 7).x',
        'procedure crate\n  table rates(k) "T"\n    | k | v [-] |\n    | z | 7 |\n'
        "  mine = rates.v('z')",
        'procedure crate\n  figure plan "Mine"\n  draw plan: disc(0, 0, 2 m)\n  mine = 7',
    ],
)
def test_a_later_name_gives_way(above, text):
    result = ruleengine.load(above(text)).check("crate")
    assert (result["mine"], result.utilisation) == (7, 0.5)
    assert [note.value for note in result.notes] == [18]
    assert result.record.figures[0].marks[0].rows == [[0, 0, 1000]]


@pytest.mark.parametrize(
    ("text", "more"),
    [
        ("procedure crate\n  fits = 7", ""),
        ("procedure crate\n  moved = 7", ""),
        ("procedure crate\n  k_w = 7", "format = 2"),
    ],
)
def test_a_released_name_or_a_newer_pack_still_collides(above, text, more):
    with pytest.raises(PackError, match=r"already defined|defined twice"):
        ruleengine.load(above(text, more))


@pytest.mark.parametrize(
    "text", ["procedure crate\n  replace moved = 2", "scope segment\n  replace twice = 4 * x"]
)
def test_a_name_that_moved_or_came_later_can_be_replaced(above, text):
    assert ruleengine.load(above(text)).check("crate").utilisation == 1


@pytest.mark.parametrize(
    "text",
    [
        'procedure crate\n  check own "Own": by form { cube: 1, drum: 2 } <= 4',
        'scope paint\n  input form : cube | drum "Form"\n  tins = by form { cube: 1, drum: 2 }\n'
        'procedure crate\n  check own "Own": paint(form).tins <= 4',
    ],
)
def test_a_later_option_is_refused_and_reported(above, text):
    folder = above(text)
    verdicts = [ruleengine.load(folder).check("crate", form=f).verdict for f in ("drum", "ball")]
    assert verdicts == ["pass", "incomplete"]
    assert "no value for ball" in run("lint", folder).out


def test_a_packs_own_choice_must_still_be_covered(above):
    text = 'procedure crate\n  input lid : cube | ball "Lid"\n  mine = by lid { cube: 1 }'
    with pytest.raises(PackError, match="no value for ball"):
        ruleengine.load(above(text))


def test_the_stored_code_keeps_its_meaning():
    result = ruleengine.load(OLD / "house").check("post", **TIE)
    assert result["painted"] == approx(3 * (1 + 2 + 3) * 2 * 0.75 / 10)
    assert (result["tension"], result["tension_only"]) == (approx(100 / 235), 4)


def test_the_stored_annex_keeps_its_meaning():
    result = ruleengine.load(f"ec3+{OLD / 'office'}").check("member", **TIE)
    assert result["N_pl_Rd"].to("kN") == approx(0.9 * 235 / 1.25)


@pytest.mark.parametrize("name", installed_rule_sets())
def test_a_shipped_pack_still_has_the_names_that_it_released(name):
    program, released = rules(name).program, Released()
    read_released(rules(name).packs[-1], released)
    assert released.listed_layers
    for scope, names in released.names.items():
        figures = {f"figure:{each.name}" for each in program.scopes[scope].figures}
        assert names - {*program.visible(program.scopes[scope]), *program.tables, *figures} == set()


def test_renaming_everything_in_a_shipped_code_changes_no_result(tmp_path):
    stack = ruleengine.load(write_pack(tmp_path / "empty", "", extends=["ec3"])).packs
    case, draft = ruleengine.read_case(COLUMN), Draft()
    for count in range(1, len(stack)):
        link(stack[:count], draft)
    names = [(at, name) for at, scope in draft.scopes.items() for name in scope.definitions]
    new = NewNames(
        scopes={name: f"{name}_base" for name in draft.scopes if name},
        tables={name: f"{name}_base" for name in draft.tables},
        definitions={key: f"{key[1]}_base" for key in names},
    )
    rename(draft, new)
    inputs = {f"{name}_base": value for name, value in case.inputs.items()}
    outcome = Evaluator(link(stack, draft)).check("member_base", inputs, {})
    assert outcome.utilisation == rules("ec3").check_case(case).utilisation
