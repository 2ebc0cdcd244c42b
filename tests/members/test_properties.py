import json
import math

from hypothesis import given
from hypothesis import strategies as st
from member_cases import ACTIONS, CODES, LENGTHS, MEMBERS, OPTIONS, written
from support import member, rules, statuses


@given(CODES, OPTIONS, ACTIONS, LENGTHS)
def test_the_units_of_an_input_change_nothing(code, options, actions, lengths):
    usual = written(actions, lengths)
    other = {name: f"{size}e-1 cm" for name, size in lengths.items()}
    for name in actions:
        digits, exponent = usual[name].split()[0].split("e")
        unit, shift = ("N·mm", 6) if name[0] == "M" else ("daN", 2)
        other[name] = f"{digits}e{int(exponent) + shift} {unit}"
    assert member(code, **options, **usual).checks == member(code, **options, **other).checks


@given(CODES, OPTIONS, ACTIONS, LENGTHS, st.floats(0.05, 1), st.floats(1, 3))
def test_larger_actions_never_turn_a_fail_into_a_pass(code, options, actions, lengths, low, step):
    factors = [low * step**power for power in range(5)]
    verdicts = [member(code, **options, **written(actions, lengths, f)).verdict for f in factors]
    assert "fail" not in verdicts or "pass" not in verdicts[verdicts.index("fail") :]


@given(CODES, OPTIONS, ACTIONS, LENGTHS)
def test_the_sign_of_a_moment_or_a_shear_changes_no_verdict(code, options, actions, lengths):
    flipped = {name: size if name == "N_Ed" else -size for name, size in actions.items()}
    results = [member(code, **options, **written(each, lengths)) for each in (actions, flipped)]
    assert statuses(results[0]) == statuses(results[1])


def assert_is_sound(result):
    used = [check.utilisation for check in result.checks if check.utilisation is not None]
    assert all(value >= 0 for value in used)
    assert not any(isinstance(s.value, float) and not math.isfinite(s.value) for s in result.steps)
    assert not any(c.problem and "no finite value" in c.problem.reason for c in result.checks)


@given(CODES, MEMBERS)
def test_no_member_gives_nan_or_a_negative_utilisation(code, inputs):
    result = member(code, **inputs)
    assert_is_sound(result)
    assert json.loads(result.to_json())["verdict"].upper() in str(result)


def test_sections_of_every_family_run_in_some_grade():
    inputs = rules("ec3").program.scopes["member"].inputs
    grades = rules("ec3").program.tables["steel_grades"].table.keys[0].type.options
    loads = written(
        {"N_Ed": -50, "M_y_Ed": 20, "M_z_Ed": 2, "V_z_Ed": 30},
        {"L_cr_y": 3000, "L_cr_z": 3000, "L_LT": 3000},
    )
    for position, section in enumerate(inputs["section"].type.options[::7]):
        result = member(section=section, steel=grades[position % len(grades)], **loads)
        assert all(check.utilisation is None or check.utilisation >= 0 for check in result.checks)
        assert result.checks
