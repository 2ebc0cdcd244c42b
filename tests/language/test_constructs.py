"""Every construct of the language, through a pack on an unrelated subject."""

import math

import pytest
from pytest import approx
from support import COURIER, rules, run, statuses, step

from ruleengine import NoValueError
from ruleengine.language import statements, tree
from ruleengine.language.parser import build_parser, parse

PARCELS = [{"mass": "4 kg", "service": "fast"}, {"mass": "96 kg", "side": "1 m"}]


def trip(**inputs):
    return rules(COURIER).check("trip", **{"van": "small-1", "parcels": PARCELS, **inputs})


def test_the_grammar_has_no_conflict():
    assert build_parser(strict=True).parse('document "x"\n').children


def test_the_pack_uses_every_kind_of_formula():
    program = rules(COURIER).program
    formulas = [formula for each in program.own_definitions() for formula in each.formulas()]
    used = {type(node) for formula in formulas for node in tree.walk(formula)}
    assert used == set(tree.Node.__subclasses__())


def test_the_pack_uses_every_statement_that_needs_no_second_layer():
    blocks = parse(rules(COURIER).packs[-1].files["rules.clause"])
    clauses = [c for block in blocks[1:] for c in getattr(block, "clauses", [block])]
    used = {type(statement) for clause in clauses for statement in clause.statements}
    of_layers = {statements.Set, statements.Replace, statements.Cite, statements.Withdraw}
    of_supplies = {statements.Supply, statements.ClauseCondition}
    tested_apart = of_layers | of_supplies | {statements.Note, statements.Extension}
    tested_apart |= {statements.Relevance, statements.Claim, statements.Usual}
    assert used | tested_apart | {statements.Departure} == set(statements.Statement.__args__)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("heavy", 1),
        ("bill", 21),
        ("any_fast", True),
        ("all_small", True),
        ("pairs", 66),
        ("payload", 0.25),
        ("room", 0.75),
        ("driver", 0.2),
        ("parcels[2].liftable", 96 / 250),
    ],
)
def test_plain_values(name, expected):
    assert trip()[name] == approx(expected)


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("total", "kg", 100),
        ("first_mass", "kg", 4),
        ("running[2]", "kg", 100),
        ("floor_length", "cm", 200),
        ("loading", "s", 30),
        ("wheel", "mm", 500 * math.pi),
        ("fuel", "kg", 100 / 9),
        ("arrival", "s", 20),
        ("hill.pull", "kN", 0.5),
        ("speed", "m/s", 20),
    ],
)
def test_quantities(name, unit, expected):
    assert trip(distance="400 m", angle="30 deg")[name].to(unit) == approx(expected)


def test_a_table_interpolates_and_never_extrapolates():
    assert trip(angle="45 deg", cold="0 °C")["traction"] == approx(1 / 0.4)
    beyond = trip(angle="1 deg", cold="11 degC")
    assert beyond.verdict == "incomplete"
    assert "cold = 11 degC" in str(beyond)


@pytest.mark.parametrize(
    ("name", "inputs", "says"),
    [
        ("chill", {}, "does not apply"),
        ("toll", {}, "tolls are not covered"),
        ("runaway", {}, "does not converge"),
        ("arrival", {}, "needs distance"),
        ("arrival", {"distance": "1e9 m"}, "no solution"),
        ("bill", {"parcels": [{"mass": "20 kg", "service": "fast"}]}, "does not cover"),
        ("first_mass", {"parcels": []}, "no such item"),
        ("hill.pull", {"angle": "50 deg"}, "that is no road"),
    ],
)
def test_a_value_that_is_lacking_says_why(name, inputs, says):
    with pytest.raises(NoValueError, match=says):
        trip(**inputs)[name]


def test_only_the_branch_taken_is_traced_with_its_condition():
    found = rules(COURIER).explain("trip", "speed", cold="-5 degC")
    assert {each.name for each in found.steps} == {"cold", "is_icy", "speed"}
    speed = step(found, "speed")
    assert (speed.value, speed.condition, speed.reference) == (5, "is_icy", "(6.1)")
    assert (speed.document, speed.clause, speed.layer) == ("Courier handbook", "6", "courier")
    assert "speed" in (COURIER / "rules.clause").read_text().splitlines()[speed.line - 1]


def test_a_sum_over_a_list_is_written_out():
    total = step(trip(), "total")
    assert total.formula == "sum(parcels[1].mass, parcels[2].mass)"
    assert total.substituted == "sum(4 kg, 96 kg)"


def test_checks_inside_listed_records_count():
    result = trip(parcels=[{"mass": "260 kg"}])
    assert (result.verdict, result.governing) == ("fail", "parcels[1].liftable")


def test_a_broken_limit_fails_without_a_utilisation():
    result = trip(perishable=True)
    assert (result.verdict, result.governing, result.utilisation) == ("fail", "cooling", 0.75)


def test_a_used_up_resistance_fails():
    result = trip(parcels=[{"mass": "200 kg"}] * 3)
    assert (statuses(result)["driver"], result.utilisation) == ("fail", math.inf)


def test_a_failure_outranks_a_check_not_made():
    assert trip(angle="50 deg").verdict == "incomplete"
    assert trip(angle="50 deg", perishable=True).verdict == "fail"


def test_defaults_that_were_used_are_listed():
    assumed = trip().record.assumptions
    assert "parcels[1].side" in assumed
    assert "parcels[2].side" not in assumed
    assert "floor_length" not in assumed


def test_an_input_that_nothing_used_is_named():
    assert trip(distance="1 m").record.unused == ["distance"]


def test_its_examples_run_from_the_command_line():
    ran = run("test", COURIER)
    assert (ran.status, ran.out) == (0, "courier: 1 of 1 examples pass\n")
