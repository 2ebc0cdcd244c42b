import re

import pytest
from support import COLUMN, member, rules, run, step, write_pack

import ruleengine


def test_a_new_annex_lists_every_choice_and_changes_nothing(here):
    assert run("new", "annex", "ec3", "mine").status == 0
    path = here / "mine" / "choices.clause"
    program = rules("ec3").program
    national = [
        r.name for r in (*program.own_definitions(), *program.tables.values()) if r.national
    ]
    assert [name for name in national if f" {name}" not in path.read_text()] == []
    assert (run("lint", "mine").status, run("test", "mine", "--rounds", "0").status) == (0, 0)
    # With every choice switched on, it still has the recommended values.
    path.write_text(re.sub(r"(?m)^( +)# ", r"\1", path.read_text()))
    found = ruleengine.diff("ec3", "ec3+./mine")
    assert {change.status for change in found.changes} == {"renumbered"}
    assert len(found.changes) == len(national)


def test_a_new_annex_never_replaces_a_folder(here):
    (here / "mine").mkdir()
    (here / "mine" / "notes.txt").write_text("kept")
    assert "already exists" in run("new", "annex", "ec3", "mine").err
    assert [path.name for path in here.rglob("*")] == ["mine", "notes.txt"]


def test_a_path_in_a_case_starts_at_the_case(here):
    write_pack(here / "job" / "office", 'clause 1 "F"\n  set gamma_M1 = 1.2\n', "annex", ["ec3"])
    (here / "job" / "c.toml").write_text(COLUMN.read_text().replace("ntc08", "ec3+./office"))
    assert ruleengine.check_file("job/c.toml")["gamma_M1"] == 1.2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("set gamma_M11 = 1.1", "did you mean 'gamma_M1'"),
        ("set gamma_M1 = 1.1 kN", "a force"),
        ("set gamma_M1 = 0.9", "outside the range"),
        ("set E = 200000 MPa", "not a national choice"),
        ("set gamma_M1 = 1.1\n  set gamma_M1 = 1.2", "given twice"),
    ],
)
def test_lint_catches_the_slips_of_an_annex(text, message, here):
    write_pack(here / "mine", f'clause 1 "F"\n  {text}\n', "annex", ["ec3"])
    ran = run("lint", "mine")
    assert (ran.status, message in ran.err, "rules.clause:" in ran.err) == (2, True, True), ran.err


@pytest.mark.parametrize(
    ("code", "gamma_M1", "f_y"), [("it", 1.05, 355), ("de", 1.1, 355), ("uk", 1, 345)]
)
def test_the_shipped_annexes(code, gamma_M1, f_y):
    result = member(f"ec3+{code}", section="HE 300 B", steel="S355")
    assert (result["gamma_M1"], result["f_y"].to("MPa")) == (gamma_M1, f_y)


def test_a_choice_that_an_annex_does_not_make_is_flagged():
    result = member("ec3+it", section="IPE 300", V_z_Ed="10 kN")
    assert "recommended" in step(result, "eta").flags
    assert "recommended" not in step(result, "gamma_M0").flags
    assert "recommended one stands in" in " ".join(str(result).split())


def test_an_installed_package_provides_packs(here, monkeypatch):
    write_pack(
        here / "firm_rules" / "firm", 'clause 1 "F"\n  set gamma_M1 = 1.2\n', "annex", ["ec3"]
    )
    (here / "firm_rules" / "__init__.py").touch()
    about = here / "firm_rules-1.dist-info"
    about.mkdir()
    (about / "METADATA").write_text("Name: firm_rules\nVersion: 1\n")
    (about / "entry_points.txt").write_text("[ruleengine.packs]\nfirm = firm_rules\n")
    monkeypatch.syspath_prepend(here)
    assert ruleengine.check_file(COLUMN, "ec3+firm")["gamma_M1"] == 1.2
    assert "ec3+firm" in run("list").out
