"""Random members, loaded round their resistance."""

from hypothesis import strategies as st
from support import rules

_INPUTS = rules("ec3").program.scopes["member"].inputs
ROLLED_I = [row[0] for row in rules("ec3").program.tables["catalogue"].table.rows if row[2] == "I"]
GRADES = rules("ntc08").program.tables["steel_grades"].table.keys[0].type.options
CODES = st.sampled_from(["ec3", "ntc08"])
# Each action at the size that would use up a typical section.
_SCALES = {"N_Ed": 1500, "V_y_Ed": 500, "V_z_Ed": 500, "M_y_Ed": 300, "M_z_Ed": 80}
_SHARE = st.one_of(st.just(0.0), st.floats(-1.5, 1.5).map(lambda share: round(share**3, 6)))
_LENGTH = st.integers(300, 12_000)


def _option(name):
    return st.sampled_from(_INPUTS[name].type.options)


ACTIONS = st.fixed_dictionaries(
    {name: _SHARE.map(float(size).__mul__) for name, size in _SCALES.items()}
)
LENGTHS = st.fixed_dictionaries({"L_cr_y": _LENGTH, "L_cr_z": _LENGTH, "L_LT": _LENGTH})
OPTIONS = st.fixed_dictionaries(
    {"section": st.sampled_from(ROLLED_I), "steel": st.sampled_from(GRADES)},
    optional={
        **{name: _option(name) for name in ("ltb_method", "interaction_method", "web_stress")},
        "verification": _option("verification"),
        "torsionally_restrained": st.booleans(),
        "psi_y": st.sampled_from([-1, -0.3, 0, 0.5, 1]),
        "psi_z": st.sampled_from([-1, 0, 1]),
    },
)


def written(actions, lengths, factor=1.0):
    """As a user gives them: forces in kN, moments in kNm and lengths in mm."""
    units = {name: "kNm" if name[0] == "M" else "kN" for name in actions}
    loads = {name: f"{size * factor:.9e} {units[name]}" for name, size in actions.items()}
    return loads | {name: f"{size} mm" for name, size in lengths.items()}


MEMBERS = st.builds(lambda o, a, s: o | written(a, s), OPTIONS, ACTIONS, LENGTHS)


def in_mm(**sizes):
    return {
        name: f"{size} mm" if isinstance(size, int | float) else size
        for name, size in sizes.items()
    }


def plates(*parts):
    """Each part as y, z, l, t and the angle."""
    return [
        in_mm(y=y, z=z, l=long, t=t, angle=f"{angle} deg", kind="internal")
        for y, z, long, t, angle in parts
    ]


GIRDER = in_mm(shape="I", h=1000, b=300, t_w=6, t_f=16)
GIRDER_PLATES = plates((0, 8, 300, 16, 0), (0, 500, 968, 6, 90), (0, 992, 300, 16, 0))
MONO = in_mm(shape="I", h=308, b=280, b_2=140, t=14)
SHAPES = [
    {"section": "UPN 200"},
    {"section": "L 120x80x8"},
    {"section": "1/2 IPE 300"},
    {"section": "RHS 300x100x5"},
    {"section": "CHS 168.3x5"},
    {"section": "UPE 160", "pair": True}
    | in_mm(gap=120, links="battens", a_link=600, h_b=120, t_b=8),
    MONO | {"t": "4 mm", "end_post": "rigid"},
    {"parts": GIRDER_PLATES},
]
