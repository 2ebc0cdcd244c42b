import math
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx
from support import load_procedure, step

from ruleengine import PackError
from ruleengine.language.energy import parse_term
from ruleengine.language.ritz import least_factors
from ruleengine.verifying.arithmetic import discrepancies

STRUT = "'v_xx * v_xx', 1, 'f * v_x * v_x', -1"
BEAM = "'v_xx * v_xx', 1, 'phi_x * phi_x', 1"


def held(ends):
    return ", ".join(f"'{end}', true" for end in ends.split())


def checked(tmp_path, operands):
    body = f'mu = eigenvalue({operands})\ncheck c "C": 1 <= mu'
    return load_procedure(tmp_path, body).check("p")


@pytest.mark.parametrize(
    ("operands", "exact"),
    [
        (f"{STRUT}, {held('v(0) v(1)')}, 'v_x(0)', false", math.pi**2),
        (f"{STRUT}, {held('v(0) v_x(0)')}", math.pi**2 / 4),
        (f"{STRUT}, {held('v(0) v_x(0) v(1)')}", 4.493409458**2),
        (f"{STRUT}, {held('v(0) v_x(0) v(1) v_x(1)')}", 4 * math.pi**2),
        (f"{STRUT}, {held('v(0) v_x(0) v_x(1)')}", math.pi**2),
        # A rigid bar on a spring.
        (f"{STRUT}, 'v(1) * v(1)', 3, {held('v(0)')}", 3),
        # A column under its own weight.
        (f"'v_xx * v_xx', 1, 'f * v_x * v_x', [-1, -0.5, 0], {held('v(0) v_x(0)')}", 7.837347),
        (f"{BEAM}, 'f * v_xx * phi', 2, {held('v(0) v(1) phi(0) phi(1)')}", math.pi),
        (
            f"{BEAM}, 'phi_xx * phi_xx', 0.3, 'f * phi * v_xx', -2, {held('v(0) v(1) phi(0) phi(1)')}",
            math.pi * math.sqrt(1 + 0.3 * math.pi**2),
        ),
        # With a monosymmetry term, f^2 / pi^2 = 1 + 0.4 f.
        (
            f"{BEAM}, 'f * v_xx * phi', 2, 'f * phi_x * phi_x', 0.4, {held('v(0) v(1) phi(0) phi(1)')}",
            0.2 * math.pi**2 + math.sqrt(0.04 * math.pi**4 + math.pi**2),
        ),
        (f"{BEAM}, 'f * v_xx * phi', [2, 0], {held('v(0) v_x(0) phi(0)')}", 4.012599),
    ],
)
@pytest.mark.parametrize("size", [10, 24])
def test_closed_forms(tmp_path, size, operands, exact):
    result = checked(tmp_path, f"{size}, {operands}")
    assert result["mu"] == approx(exact, rel=1e-6)
    assert discrepancies(result.record) == []


@pytest.mark.parametrize(
    "operands",
    [
        f"6, {STRUT}, {held('v(0)')}",
        f"6, {STRUT}",
        f"6, 'v_xx * v_xx', 1, 'f * v_x * v_x', 1, {held('v(0) v(1)')}",
        f"6, 'v_xx * v_xx', 1, 'f * v_x * v_x', 0, {held('v(0) v(1)')}",
        f"6, 'v_xx * v_xx', 1, 'f * v(1) * v(1)', 1, {held('v(0) v_x(0)')}",
        f"6, 'v_xx * v_xx', -1, 'f * v_x * v_x', -1, {held('v(0) v(1)')}",
        f"20 + 5, {STRUT}, {held('v(0) v(1)')}",
    ],
)
def test_no_factor_is_out_of_scope(tmp_path, operands):
    assert step(checked(tmp_path, operands), "mu").problem.state == "out_of_scope"


def test_a_long_list_is_recorded_whole_and_printed_short(tmp_path):
    operands = (
        f"6, 'v_xx * v_xx', 1, 'f * v_x * v_x', [-n for n in range(1, 40)], {held('v(0) v(1)')}"
    )
    result = checked(tmp_path, operands)
    found = step(result, "mu")
    assert len(found.term.args) == 48
    assert "[-1, ..., -40]" in found.substituted
    steps = [found.model_copy(update={"value": found.value * 1.001}), *result.steps[1:]]
    assert "mu" in {
        each.name for each in discrepancies(result.record.model_copy(update={"steps": steps}))
    }


@pytest.mark.parametrize(
    ("operands", "says"),
    [
        (f"1, {STRUT}", "from 2 to 24"),
        (f"6, {STRUT}, 'v(0)'", "then pairs"),
        (f"6, {STRUT}, 'v', true", "product of two factors"),
        (f"6, {STRUT}, 'v(2)', true", "is not a shape"),
        (f"6, {STRUT}, 'v(0) * v', 1", "both factors"),
        (f"6, {STRUT}, 'v(0)', 1", "true or false"),
        (f"6, {STRUT}, 'v * v', 1 m", "pure number"),
        (f"6, {STRUT}, 'v(0) * v(0)', [1, 2]", "pure number"),
        (f"6, {STRUT}, 'f * v_xxx * v', 1", "'v_xxx' has no stiffness"),
        ("6, 'v * v', 1", "no term holds the factor f"),
    ],
)
def test_terms_are_checked_when_the_pack_loads(tmp_path, operands, says):
    with pytest.raises(PackError, match=says):
        checked(tmp_path, operands)


@pytest.mark.parametrize("joint", [0, 0.5])
def test_many_rows_at_once_agree_with_the_closed_form(joint):
    """Both shapes buckle as one sine, so the factor is a root of a determinant of two rows."""
    torsion, moment, wagner = np.random.default_rng(1).uniform([1, -2, -1], [3, 2, 1], (300, 3)).T
    torsion[7], moment[8] = -1, np.nan
    given = {
        "v_xx * v_xx": np.ones(1),
        "phi_x * phi_x": torsion,
        "f * v_xx * phi": 2 * moment,
        "f * phi_x * phi_x": wagner,
    } | ({"v_x * phi_x": np.full(1, 2 * joint)} if joint else {})
    terms = [(parse_term(text), values[:, None]) for text, values in given.items()]
    ends = [parse_term(end).factors[0] for end in ("v(0)", "v(1)", "phi(0)", "phi(1)")]
    half = joint * moment + wagner * math.pi**2 / 2
    with np.errstate(invalid="ignore"):
        exact = (
            half + np.sqrt(half**2 + moment**2 * (math.pi**2 * torsion - joint**2))
        ) / moment**2
    exact[7] = np.nan
    assert least_factors(12, terms, ends) == approx(exact, rel=1e-6, nan_ok=True)


def test_many_rows_find_a_repeated_factor():
    stiffness = np.linspace(1, 2, 100)[:, None]
    terms = [(parse_term(f"{v}_x * {v}_x"), stiffness) for v in "uvw"]
    terms += [(parse_term(f"f * {v} * {v}"), [[-1]]) for v in "uvw"]
    ends = [parse_term(f"{v}({end})").factors[0] for v in "uvw" for end in (0, 1)]
    assert least_factors(8, terms, ends) == approx(math.pi**2 * stiffness[:, 0], rel=1e-8)


def test_numpy_is_not_loaded_until_it_is_needed():
    script = "import sys, ruleengine.evaluate.evaluator; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


@pytest.mark.parametrize("size", [6, 14])
def test_many_rows_agree_with_each_row_alone(size):
    """Many rows take another basis and another solver than one row does."""
    random, rows = np.random.default_rng(size), 150
    share, moments = random.uniform(0, 1, (rows, 1)), random.uniform(-1, 1, (rows, 5))
    values = {
        "v_xx * v_xx": np.ones((rows, 1)),
        "phi_x * phi_x": share,
        "phi_xx * phi_xx": (1 - share) / 10,
        "f * v_xx * phi": 6 * moments,
        "f * phi_x * phi_x": random.uniform(-2, 2, (rows, 1)) * moments,
    }
    ends = [parse_term(each).factors[0] for each in ("v(0)", "v(1)", "phi(0)", "phi(1)")]

    def solved(picked):
        return least_factors(size, [(parse_term(t), v[picked]) for t, v in values.items()], ends)

    alone = np.concatenate([solved([row]) for row in range(rows)])
    assert solved(slice(None)) == approx(alone, rel=1e-9)
