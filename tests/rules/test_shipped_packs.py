import pytest
from support import ROOT, rules, run

from ruleengine.authoring.examples import run_examples
from ruleengine.rules.finding import installed_rule_sets

NAMES = list(installed_rule_sets())


@pytest.mark.parametrize("name", NAMES)
def test_every_worked_example_passes(name):
    runs = run_examples(rules(name).evaluator, rules(name).packs[-1])
    unmet = [(r.example.id, each) for r in runs for each in r.expectations if not each.is_met]
    assert unmet == []


@pytest.mark.parametrize("name", NAMES)
def test_evidence_is_true_and_all_is_translated(name):
    ran = run("lint", name, "--strict")
    assert ran.status == 0, ran.out


def test_packs_hold_no_python():
    assert [*ROOT.glob("codes/**/*.py"), *ROOT.glob("clauses/**/*.py")] == []
