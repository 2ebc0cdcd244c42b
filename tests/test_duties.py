import json

import pytest
from support import run

import ruleengine

CLAUSES = """
procedure tie "Tie"
  clause 1 "Tension"
    input F : kN "Tension"
    duty "A name of older packs" = 100 kN
    check tension "Tension": F <= duty
    duty anchors "The anchors"
    duty fatigue "Fatigue" when F > 50 kN
"""


@pytest.fixture
def rules(tmp_path):
    (tmp_path / "pack.toml").write_text('name = "own"\ntitle = "Own"\nkind = "code"\n')
    (tmp_path / "tie.clause").write_text(CLAUSES)
    return ruleengine.load(str(tmp_path))


@pytest.mark.parametrize(("force", "names"), [(40, ["anchors"]), (60, ["anchors", "fatigue"])])
def test_a_duty_holds_under_its_condition_and_leaves_the_verdict(rules, force, names):
    result = rules.check("tie", F=f"{force} kN")
    assert result.verdict == "pass"
    assert [duty.name for duty in result.duties] == names
    assert {note["kind"] for note in json.loads(result.to_json())["notes"]} == {"duty"}


@pytest.mark.parametrize("form", ["md", "html"])
@pytest.mark.parametrize(
    ("language", "heading"), [("en", "Left to the engineer"), ("it", "A cura del progettista")]
)
def test_duties_stand_under_their_own_heading(rules, form, language, heading):
    text = rules.check("tie", F="60 kN").report(form, language).decode()
    assert text.index(heading) < text.index("The anchors") < text.index("Fatigue")


def test_a_comparison_lists_a_duty_once(rules):
    found = ruleengine.compare(ruleengine.Case("tie", {"F": "60 kN"}), [rules, rules])
    html = ruleengine.html_fragment(found, "en")
    assert html.count("Left to the engineer") == html.count("Fatigue") == 1


@pytest.mark.parametrize("detail", ["summary", "full"])
def test_the_workbench_is_sent_notes_duties_and_extensions(tmp_path, rules, detail):
    more = '    note big "A big force" when F > 0\n    extension "Our own rule"\n'
    (tmp_path / "tie.clause").write_text(CLAUSES + more)
    result = ruleengine.load(str(tmp_path)).check("tie", F="60 kN")
    summary = ruleengine.html_fragment(result, "en", detail).partition('class="signatures')[0]
    assert all(text in summary for text in ("A big force", "Fatigue", "Our own rule"))


def test_lint_names_a_duty_that_no_procedure_prints(rules, tmp_path):
    (tmp_path / "part.clause").write_text('scope part\n  clause 2 "Part"\n    duty paint "Paint"\n')
    ran = run("lint", tmp_path, "--strict")
    assert "no procedure prints the duty 'paint'" in ran.out
    assert "anchors" not in ran.out
