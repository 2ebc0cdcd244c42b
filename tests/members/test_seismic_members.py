"""Members in a seismic combination, alone and as the rows of a table."""

import pytest
from pytest import approx
from support import rules

import ruleengine

CODES = ["ec3", "ec3-2022", "ntc08", "ntc18"]
COLUMN = {"section": "HE 240 B", "steel": "S275", "L_cr_y": "3.5 m", "L_cr_z": "3.5 m"}
PARTS = {"N_Ed_G": "-100 kN", "N_Ed_E": "50 kN"}
X = {"seismic_system": "x_braces", "diagonals_in_model": "stretched"}
BRACED = X | {"ductility_class": "B", "Omega_least": 1.2}


def check(code, inputs):
    return rules(code).check("member", **COLUMN | inputs)


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize(
    ("inputs", "asked"),
    [
        (PARTS | {"situation": "seismic"}, "needs ductility_class"),
        ({"N_Ed": "-100 kN", "situation": "seismic"}, "needs ductility_class"),
        (PARTS | {"ductility_class": "A"}, "needs seismic_system"),
        (PARTS | BRACED | {"seismic_system": "none", "dissipative": True}, "needs seismic_system"),
        (BRACED | {"N_Ed": "-100 kN", "situation": "seismic"}, "parts apart"),
        (BRACED | {"N_Ed": "-100 kN"}, "parts apart"),
        (PARTS | {"situation": "fundamental", "Omega": 1}, "the situation is not seismic"),
        (PARTS | BRACED | {"seismic_system": "moment_frame", "Omega": 1}, "Omega is below"),
        (PARTS | BRACED | {"seismic_system": "moment_frame", "Omega_least": 1e9}, "no dissipative"),
    ],
)
def test_a_seismic_case_says_what_it_lacks(code, inputs, asked):
    result = check(code, inputs)
    assert result.verdict == "incomplete"
    assert asked in " ".join(str(result).split())


@pytest.mark.parametrize("code", CODES[:3])
@pytest.mark.parametrize("dissipative", [False, True])
def test_no_other_code_inherits_the_rules_of_2018(code, dissipative):
    result = check(code, PARTS | BRACED | {"dissipative": dissipative})
    assert result.verdict == "incomplete"
    assert "under ntc18" in " ".join(str(result).split())


@pytest.mark.parametrize("code", CODES)
def test_the_seismic_inputs_leave_other_combinations_alone(code):
    plain = {"N_Ed": "-900 kN"}
    unused = BRACED | {"dissipative": True, "seismic_group": 2, "Omega_greatest": 9, "Omega": 2}
    result = check(code, plain | unused | {"situation": "fundamental"})
    assert (result.verdict, result.utilisation) == ("pass", check(code, plain).utilisation)


def rows(name, length, reverses, **forces):
    """Each force is given at both ends, in kN and kNm."""
    units = {key: f"{key} [{'kNm' if key[0] == 'M' else 'kN'}]" for key in forces}
    return [
        {"member": name, "combination": "E", "station [m]": end * length, "envelope": reverses}
        | {units[key]: values[end] for key, values in forces.items()}
        for end in (0, 1)
    ]


def model(forces, reverses, **inputs):
    common = {"steel": "S275", "situation": "seismic", "ductility_class": "B"}
    case = ruleengine.Case("member", common | inputs | {"seismic_reverses": reverses})
    return ruleengine.batch(case, forces, code="ntc18", results=["Omega_i", "N_c_Ed", "M_y_max_Ed"])


@pytest.mark.parametrize("reverses", [False, True])
def test_a_column_in_a_table_buckles_under_its_greatest_compression(reverses):
    part = 400 if reverses else -400
    forces = rows("column", 3.5, reverses, N_Ed_G=(-600, -590), N_Ed_E=(part, part))
    found = model(forces, reverses, **COLUMN, **BRACED)
    assert found.rows["N_c_Ed [kN]"].to_list() == approx([600 + 1.65 * 400] * 2)
    assert found.verdict == "pass"
    assert found.result("column").utilisation == approx(found.utilisation)


@pytest.mark.parametrize(
    ("reverses", "expected"), [(True, 2000 * 0.275 / 1.05 / 400), (False, 1e9)]
)
def test_a_diagonal_has_an_overstrength_only_if_it_is_stretched(reverses, expected):
    flat = {"shape": "flat", "h": "100 mm", "b": "20 mm", "storeys": 2, "dissipative": True}
    forces = rows("diagonal", 5, reverses, N_Ed_E=(-400, -400))
    found = model(forces, reverses, **X, **flat)
    assert found.rows["Omega_i"].to_list() == approx([expected] * 2)
    assert found.verdict == ("pass" if reverses else "incomplete")


def test_a_link_takes_its_length_and_its_end_moments_from_the_stations():
    # With end moments of 120 and 40 kNm, a link is short only up to 0.616 m.
    forces = rows("link", 0.8, False, V_z_Ed_E=(200, 200), M_y_Ed_E=(-120, 40))
    link = {"section": "HE 200 B", "torsionally_restrained": True, "theta_p": "0.03 rad"}
    found = model(forces, False, dissipative=True, seismic_system="eccentric_braces", **link)
    assert found.rows["Omega_i"].to_list() == approx([1.5 * 152.625 / 120] * 2)
    assert found.verdict == "pass"


@pytest.mark.parametrize(("section", "verdict"), [("HE 400 B", "pass"), ("HE 260 B", "fail")])
def test_the_beam_of_a_v_loses_its_support_in_a_table_too(section, verdict):
    forces = rows("beam", 3, False, N_Ed_E=(20, 20), M_y_Ed_G=(0, -15), V_z_Ed_G=(-5, -5))
    beam = {"section": section, "L_cr_y": "3 m", "L_cr_z": "3 m", "L_LT": "3 m", "L_bay": "6 m"}
    bay = {"N_pl_diagonal": "450 kN", "diagonal_angle": "30 deg", "q_bay_Ed": "40 kN/m"}
    system = {"seismic_system": "v_braces", "seismic_role": "beam", "Omega_least": 2}
    found = model(forces, False, **beam, **bay, **system)
    assert found.rows["M_y_max_Ed [kNm]"].to_list() == approx([180 + 0.7 * 225 * 1.5] * 2)
    assert found.verdict == verdict
