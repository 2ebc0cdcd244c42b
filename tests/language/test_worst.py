import pytest
from pytest import approx
from support import load_procedure, step, write_pack

import ruleengine
from ruleengine import PackError
from ruleengine.comparing.causes import attribute
from ruleengine.verifying.arithmetic import discrepancies

SHELVES = """
clause "General"
  heavy_factor = 0.5
scope shelf
  input load : number "Load"
  input rating : number "Rating" default 10
procedure p
  input shelves : list of shelf "Shelves"
  input wall : number "Wall" default 1
  number = worst(range(1, count(shelves)))
  at = shelves[number]
  load =
    when at.load > 100: refuse "too heavy"
    when at.load > 15: at.load * heavy_factor * wall / 10
    otherwise: at.load
  check holds "Holds": load <= at.rating
"""


@pytest.fixture
def shelves(tmp_path):
    return ruleengine.load(write_pack(tmp_path / "pack", SHELVES))


def loaded(*loads):
    return [{"load": load} for load in loads]


@pytest.mark.parametrize(
    ("loads", "number", "verdict"),
    [
        ((3, 8, 5), 2, "pass"),
        ((8, 8), 1, "pass"),
        ((9, 200), 2, "incomplete"),
        ((200, 11, 12), 3, "fail"),
        ((4,), 1, "pass"),
    ],
)
def test_the_gravest_item_governs(shelves, loads, number, verdict):
    result = shelves.check("p", shelves=loaded(*loads))
    assert (result["number"], result.verdict) == (number, verdict)
    assert discrepancies(result.record) == []


def test_the_losers_leave_nothing_in_the_trace(shelves):
    result = shelves.check("p", shelves=loaded(20, 8, 5))
    assert result.record.assumptions == ["shelves[2].rating"]
    assert not {"heavy_factor", "wall", "shelves[1].load"} & {each.name for each in result.steps}
    assert step(result, "number").formula == "the item that governs, of 3 tried"


def test_the_choice_is_explained_and_reported(shelves):
    result = shelves.check("p", shelves=loaded(3, 8))
    assert "che governa, su 2 provati" in result.report("html", "it").decode()
    assert shelves.explain("p", "number", shelves=loaded(3, 8))["number"] == 2


def test_a_comparison_follows_the_choice(shelves, tmp_path):
    upper = 'procedure p\n  clause "Upper"\n    check extra "Extra": number <= 1'
    other = ruleengine.load(write_pack(tmp_path / "upper", upper, extends=[tmp_path / "pack"]))
    case = ruleengine.Case("p", {"shelves": loaded(8, 3)})
    outcomes = [each.check_case(case).outcome for each in (shelves, other)]
    (found,) = attribute(*outcomes, ["utilisation"])
    assert [(cause.name, change) for cause, change in found.changes] == [("extra", approx(1.2))]


def test_overrides_reach_the_choice_and_its_trials(shelves):
    given = {"shelves": loaded(20, 8)}
    assert shelves.check("p", overrides={"number": 1}, **given).utilisation == approx(0.1)
    assert shelves.check("p", overrides={"heavy_factor": 9}, **given).utilisation == approx(1.8)


def test_a_called_scope_chooses_without_tracing_its_callers_values(tmp_path):
    text = """
    scope inner
      input spare : number "Spare"
      k = worst([1, 2])
      check own "Own": (when k == 1: spare otherwise: 0.7) <= 1
    procedure p
      input small : number "Small" default 0.1
      calls = [inner(spare = small * n) for n in [1, 2]]
    """
    result = ruleengine.load(write_pack(tmp_path / "pack", text)).check("p")
    assert (result.utilisation, result.record.assumptions) == (0.7, [])


def test_a_choice_leaves_the_checks_of_a_later_one_to_it(tmp_path):
    body = """
    first = worst([1, 2, 3])
    second = worst([n + 0 * first for n in [4, 6, 5]])
    check local "Local": 4 - abs(first - 2) <= 10
    check whole "Whole": second + first <= 10
    """
    result = load_procedure(tmp_path, body).check("p")
    assert (result["first"], result["second"]) == (2, 6)


def test_two_choices_that_share_a_check_find_the_worst_pair(tmp_path):
    body = """
    a = worst([1, -3, 2])
    b = worst([2, -4, 1])
    c = worst([1, 2])
    check one "One": b * a <= 100
    check other "Other": b * c <= 1000
    """
    assert load_procedure(tmp_path, body).check("p").utilisation == approx(0.12)


def test_trials_have_a_budget_of_their_own(tmp_path):
    body = """
    k = worst(range(1, 200))
    check c "C": sum(k for n in range(1, 1000)) <= 400000
    """
    assert load_procedure(tmp_path, body).check("p").utilisation == 0.5


@pytest.mark.parametrize(
    ("body", "says"),
    [
        ("k = 1 + worst([1, 2])", "whole formula"),
        ("k = worst([true])", "a number is needed"),
        ("k = worst(1, 2)", "one list of numbers"),
        ("items = [1]\nk = worst(items)", r"worst\(join\(items\)\)"),
    ],
)
def test_a_wrong_worst_is_explained(tmp_path, body, says):
    with pytest.raises(PackError, match=says):
        load_procedure(tmp_path, body)


def test_the_new_words_are_still_free_as_names(tmp_path):
    text = """
    scope worst
      input note : number "Note"
      supply = note + 1
    scope eigenvalue
      input extension : number "Extension"
      worst "Worst" = extension * 2
    procedure p
      note "Note" = 1
      extension = worst(note).supply
      eigenvalue = eigenvalue(extension = extension).worst
    """
    assert ruleengine.load(write_pack(tmp_path / "pack", text)).check("p")["eigenvalue"] == 4
