"""Runs the examples in the docs.

A block marked `file=NAME` is written to that file. A `console` block holds commands after `$`,
each followed by lines that its output must contain, in order. A `python` block is run, and its
assertions checked.
"""

import contextlib
import re
import runpy
import shlex
import shutil

import polars as pl
import pytest
from support import ROOT, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(?ms)^```(\w*)(?: file=(\S+))?\n(.*?)^```")


@pytest.fixture(scope="module", params=["canopy", "shed"])
def solved(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param) / request.param
    folder.mkdir()
    with contextlib.chdir(folder):
        runpy.run_path(str(ROOT / "examples" / request.param / "analyse.py"))
    return folder


def run_session(text):
    for command, *expected in (part.splitlines() for part in text.split("$ ruleengine ")[1:]):
        ran = run(*shlex.split(command, comments=True))
        assert ran.status != 2 or expected[0].startswith("error"), ran.err
        output = " ".join((ran.out + ran.err).split())
        for piece in (" ".join(piece.split()) for line in expected for piece in line.split("...")):
            assert piece in output, command
            output = output[output.index(piece) + len(piece) :]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page_run_and_its_links_lead_somewhere(page, here):
    shutil.copytree(ROOT / "examples", here / "examples")
    text = page.read_text("utf-8")
    for language, file, body in BLOCK.findall(text):
        if file or language == "python":
            path = here / (file or "snippet.py")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(body, "utf-8")
        if language == "python":
            runpy.run_path(str(path))
        elif language == "console":
            run_session(body)
    links = re.findall(r"\]\((?!http)([^)#]+)", BLOCK.sub("", text))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_first_command_of_the_readme_prints_what_the_readme_shows(here):
    shutil.copytree(ROOT / "examples", here / "examples")
    text = (ROOT / "README.md").read_text("utf-8")
    command, output = re.search(
        r"(?s)bin/ruleengine (job [^\n]*)\n```\s+```text output\n(.*?)```", text
    ).groups()
    run_session(f"$ ruleengine {command}\n{output}")


@pytest.mark.parametrize("table", ["members.csv", "forces.csv"])
def test_the_tables_of_an_example_are_those_that_its_script_writes(table, solved):
    shipped = pl.read_csv(ROOT / "examples" / solved.name / table, infer_schema_length=None)
    written = pl.read_csv(solved / table, infer_schema_length=None)
    # The tables are rounded, and the last decimal can differ between machines.
    assert written.to_dicts() == [pytest.approx(row, abs=1.5e-4) for row in shipped.to_dicts()]


@pytest.mark.parametrize("case", sorted(ROOT.glob("examples/*.toml")), ids=lambda case: case.name)
def test_every_example_case_passes(case):
    ran = run("check", case, "--detail", "summary")
    assert ran.status == 0, ran.out[:2000] + ran.err
    assert [line for line in ran.out.splitlines() if "Given but not used" in line] == []


@pytest.mark.parametrize("name", ["coverage.md", "duties.md", "validation.md", "editions.md"])
def test_the_generated_pages_are_current(name):
    made = runpy.run_path(str(ROOT / "docs" / "generate.py"))["page"](name)
    is_current = made == (ROOT / "docs" / name).read_text("utf-8")
    assert is_current, "run: python docs/generate.py"


def test_the_drawings_of_the_joints_are_current_and_all_shown():
    made = dict(runpy.run_path(str(ROOT / "docs" / "generate.py"))["drawings"]())
    shown = re.findall(r"\((drawings/[^)]+)\)", (ROOT / "docs" / "joints.md").read_text("utf-8"))
    assert sorted(shown) == sorted(made)
    stale = [name for name in made if made[name] != (ROOT / "docs" / name).read_text("utf-8")]
    assert stale == [], "run: python docs/generate.py"
