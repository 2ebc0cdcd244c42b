"""Mistakes in clause files: each is named, placed and given a mend."""

import contextlib
import re
import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import COURIER, load_procedure

import ruleengine
from ruleengine import InputError, PackError, limits


def error_of(folder, body):
    with pytest.raises(PackError) as caught:
        load_procedure(folder, body)
    return str(caught.value)


@pytest.mark.parametrize(
    ("body", "says"),
    [
        ("x = 3 kN + 2 m", "cannot add a force and a length"),
        ("x : kN = 3 m", "'x' must be a force"),
        ("x = sin(1)", "must be an angle"),
        ("x = (2 m)^(1 + 1)", "must be a plain number"),
        ("length = 1\nx = lenght", "did you mean 'length'?"),
        ("x = 3 kn2x", "write * to multiply"),
        ("x = 3,5", "decimal point"),
        ("x = 2 ** 3", "write ^"),
        ("x = 2 × 3", "multiply with *"),
        ("x = 1 < 2 < 3", "join two comparisons"),
        ("x = (1 + 2", "expected ')'"),
        ("x = 1\nx = 2", "already defined"),
        ("a = b\nb = c\nc = a", "a -> b -> c -> a"),
        ("input c : u | v\nx = by c { u: 1 }", "no value for v"),
        ("input c : u | v\nx = c == 'w'", "can never be"),
        ("input c : parsec", "unknown type or unit"),
        ("input c : m > 3 kN", "range of 'c'"),
        ("parameter c : number <= 1 = 2", "outside the range"),
        ('check c "C": 1 == 1', "compares an effect with a resistance"),
        ("input m : mm\nx = 2 m", "both a unit and a name"),
        ("x = when 1: 2", "a condition must be true or false"),
        ("x = p()", "cycle"),
        ("x = iterate y from 0 to y within 1 limit 5000", "no valid limit"),
        ("x = 2 * (when true: iterate y from 0 to y within 1 limit 5)", "give it a name"),
        ('table t(k) from "../../secret.csv"', "no file"),
        ("table t(band k)\n  | k [-] | v [-] |\n  | 0..2 | 1 |\n  | 1..3 | 2 |", "two rows answer"),
        ("table t(k)\n  | k | v [-] |\n  | a |", "1 cells under 2 headings"),
        ("evidence source hearsay", "unknown source"),
    ],
)
def test_a_mistake_is_named_and_marked(tmp_path, body, says):
    message = error_of(tmp_path, body)
    assert says in message
    assert re.search(r"rules\.clause:\d+:\d+\n   \| .*\n   \| *\^", message)


def test_both_operands_are_labelled_with_their_dimensions(tmp_path):
    message = error_of(tmp_path, "x = 3 kN + 2 kNm").replace(str(tmp_path / "pack"), "")
    assert message.replace("\\", "/").splitlines() == [
        "cannot add a force and a moment",
        "  --> /rules.clause:3:9",
        "   |     x = 3 kN + 2 kNm",
        "   |         ^^^^ a force",
        "  --> /rules.clause:3:16",
        "   |     x = 3 kN + 2 kNm",
        "   |                ^^^^^ a moment",
        "  mend: they differ by a factor that is a length; look for a missing or extra term",
    ]


@pytest.mark.parametrize(
    "body",
    [
        "x = " + "-(" * 5000 + "pi" + ")" * 5000,
        "x = " + " + ".join(["1"] * 5000),
        "x0 = 1\n" + "\n".join(f"x{n + 1} = x{n}" for n in range(limits.DEPENDENCY_DEPTH + 5)),
    ],
    ids=["brackets", "terms", "chain"],
)
def test_depth_past_the_limit_is_refused(tmp_path, body):
    assert re.search("limit of|more than", error_of(tmp_path, body))


def test_the_deepest_formula_that_is_allowed_gives_a_record(tmp_path):
    terms = limits.FORMULA_DEPTH - 1
    rules = load_procedure(tmp_path, f'check c "C": {" + ".join(["1"] * terms)} <= 1000')
    assert f'"utilisation": {terms / 1000}' in rules.check("p").to_json()


@pytest.mark.parametrize(
    "formula",
    ["sum(range(1, 1e9))", "sum(1 for i in range(1, 5000) for j in range(1, 5000) if i < 0)"],
)
def test_a_pack_cannot_run_for_ever(tmp_path, formula):
    with pytest.raises(InputError, match="limit"):
        load_procedure(tmp_path, f"x = {formula}").explain("p", "x")


@pytest.mark.parametrize("formula", ["1 / (1 - 1)", "sqrt(-1)", "1e30^20", "ln(0)", "(-8)^0.5"])
def test_arithmetic_without_a_result_never_passes(tmp_path, formula):
    result = load_procedure(tmp_path, f'check c "C": 1 <= {formula}').check("p")
    assert result.verdict == "incomplete"
    assert "no finite value" in str(result)


def test_units_are_converted_before_they_are_added(tmp_path):
    assert load_procedure(tmp_path, "x = 3 kN + 200 N").explain("p", "x")["x"].to("kN") == 3.2


TEXT = (COURIER / "rules.clause").read_text()
PIECES = [*sorted(set(re.findall(r"\w+|\W", TEXT))), "", "\t", "é", "\\", "1e999", "replace "]
EDITS = st.tuples(st.integers(0, len(TEXT)), st.integers(0, 12), st.sampled_from(PIECES))


@given(st.lists(EDITS, min_size=1, max_size=3))
def test_mangled_text_gives_a_diagnostic_or_a_result(tmp_path_factory, edits):
    text = TEXT
    for start, length, piece in edits:
        text = text[:start] + piece + text[start + length :]
    folder = shutil.copytree(COURIER, tmp_path_factory.mktemp("mangled") / "pack")
    (folder / "rules.clause").write_text(text, encoding="utf-8")
    try:
        rules = ruleengine.load(folder)
    except PackError as error:
        assert "-->" in str(error)
        return
    with contextlib.suppress(InputError):
        result = rules.check("trip", van="Small 1", parcels=[{"mass": "1 kg"}], angle="3 deg")
        assert result.verdict.upper() in str(result)
