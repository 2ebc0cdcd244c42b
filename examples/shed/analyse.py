"""Solves the shed with PyNite, in kN and m, and writes its two tables to the working folder.

Eight portals with fixed bases span 15 m at 5 m centres. The two end bays are braced in the roof and
the walls. Each action is solved alone, in a linear analysis of first order. The loads are invented.
"""

import csv
from itertools import pairwise
from math import atan, degrees
from pathlib import Path

from Pynite import FEModel3D

import ruleengine

# By the first letter of a member's name: columns, rafters, purlins and braces.
SECTIONS = {"P": "HE 260 B", "T": "IPE 360", "A": "HE 120 A", "C": "CHS 114.3x4"}
PORTALS, BAY, SPAN, EAVES, SLOPE = 8, 5.0, 15.0, 5.5, 0.1
LINES = "ABCDEFGHIJK"
STEP = SPAN / (len(LINES) - 1)
ROOF = {"G2": 0.35, "Qs": 1.2, "Qh": 0.5}  # kN/m2
WIND = 0.65  # kN/m2
SEISMIC = 0.25  # of the weight
ACTIONS = ["G1", *ROOF, "Wx+", "Wx-", "Wy+", "Wy-", "Ex", "Ey"]

model = FEModel3D()
model.add_material("steel", E=210e6, G=81e6, nu=0.3, rho=78.5)
rules = ruleengine.load("ntc18")
for kind, section in SECTIONS.items():
    found = rules.explain("member", ["A", "I_y", "I_z", "I_t"], section=section)
    # PyNite's strong axis is z, and its Y points up.
    weak, strong, twist = (found[name].to("m4") for name in ("I_z", "I_y", "I_t"))
    model.add_section(kind, found["A"].to("m2"), weak, strong, twist)


def add(name, start, end, rotation=0):
    model.add_member(name, start, end, "steel", name[0], rotation=rotation)
    if name[0] in "AC":
        model.def_releases(name, Rxi=True, Ryi=True, Rzi=True, Ryj=True, Rzj=True)
    weight = 78.5 * model.sections[name[0]].A
    load(name, "FY", -weight, "G1")
    load(name, "FX", SEISMIC * weight, "Ex")
    load(name, "FZ", SEISMIC * weight, "Ey")


def load(name, direction, size, action):
    model.add_member_dist_load(name, direction, size, size, case=action)


def add_portal(number):
    z, width = BAY * (number - 1), BAY / 2 if number in (1, PORTALS) else BAY
    for at, line in enumerate(LINES):
        model.add_node(
            f"{line}{number}", STEP * at, EAVES + SLOPE * min(STEP * at, SPAN - STEP * at), z
        )
    for side, line, x in (("a", "A", 0), ("b", "K", SPAN)):
        foot = f"foot {line}{number}"
        model.add_node(foot, x, 0, z)
        model.def_support(foot, True, True, True, False, True, True)
        add(f"P{number}{side}", foot, f"{line}{number}")
        add(f"T{number}{side}", f"{line}{number}", f"F{number}")
        # Pressure on the wall that the wind meets, and suction on the other.
        load(f"P{number}{side}", "FX", WIND * width * (0.8 if x == 0 else 0.4), "Wx+")
        load(f"P{number}{side}", "FX", -WIND * width * (0.4 if x == 0 else 0.8), "Wx-")
        for action in ("Wy+", "Wy-"):
            load(f"P{number}{side}", "FX", WIND * width * (-0.5 if x == 0 else 0.5), action)


def add_purlins(bay):
    for at, line in enumerate(LINES):
        name, width = f"A{bay}{line}", STEP / 2 if line in "AK" else STEP
        side = (at > 5) - (at < 5)
        add(name, f"{line}{bay}", f"{line}{bay + 1}", side * degrees(atan(SLOPE)))
        for action, pressure in ROOF.items():
            load(name, "FY", -pressure * width, action)
        for action in ("Wx+", "Wx-", "Wy+", "Wy-"):
            load(name, "Fy", 0.5 * WIND * width, action)
        load(name, "FX", SEISMIC * ROOF["G2"] * width, "Ex")
        load(name, "FZ", SEISMIC * ROOF["G2"] * width, "Ey")


def add_braces(bay):
    near, far = (bay, bay + 1) if bay == 1 else (bay + 1, bay)
    for at, (start, end) in enumerate(pairwise(LINES), 1):
        start, end = (start, end) if at <= 5 else (end, start)
        add(f"C{bay}.{at}", f"{start}{far}", f"{end}{near}")
    for side, line in (("a", "A"), ("b", "K")):
        add(f"C{bay}{side}", f"foot {line}{near}", f"{line}{far}")


for number in range(1, PORTALS + 1):
    add_portal(number)
for bay in range(1, PORTALS):
    add_purlins(bay)
for bay in (1, PORTALS - 1):
    add_braces(bay)
# The posts of each gable bring half of its wind to the roof.
for line in LINES:
    force = WIND * (STEP / 2 if line in "AK" else STEP) * model.nodes[f"{line}1"].Y / 2
    for action, sense, (met, other) in (("Wy+", 1, (1, PORTALS)), ("Wy-", -1, (PORTALS, 1))):
        model.add_node_load(f"{line}{met}", "FZ", 0.8 * sense * force, action)
        model.add_node_load(f"{line}{other}", "FZ", 0.4 * sense * force, action)

for action in ACTIONS:
    model.add_load_combo(action, {action: 1})
model.analyze_linear()


def member_row(name, bar):
    length = round(bar.L(), 3)
    row = {"member": name, "section": SECTIONS[name[0]], "L [m]": length}
    # A column sways with its portal. A rafter is held, with fly braces, at each purlin.
    row["L_cr_y [m]"] = round({"P": 1.5, "T": 2}.get(name[0], 1) * length, 3)
    row["L_cr_z [m]"] = row["L_LT [m]"] = round(length / 5, 3) if name[0] == "T" else length
    row["sway_y"] = "yes" if name[0] in "PT" else ""
    if name[0] == "C":
        row["L_LT [m]"] = ""
    for side, node in (("start", bar.i_node), ("end", bar.j_node)):
        point = {"x": node.X, "y": BAY * (PORTALS - 1) - node.Z, "z": node.Y}
        row |= {f"{side}_{axis} [m]": f"{value:g}" for axis, value in point.items()}
    return row


def stations(name, bar):
    """A purlin is a point load on its rafter, so both its sides get a row."""
    if name[0] != "T":
        parts = 4 if name[0] == "P" else 2
        return [bar.L() * step / parts for step in range(parts + 1)]
    inner = [bar.L() * step / 5 + side for step in range(1, 5) for side in (-1e-6, 1e-6)]
    return [0, *inner, bar.L()]


def force_row(name, bar, action, x):
    forces = {
        "x [m]": x,
        "N_Ed [kN]": -bar.axial(x, action),
        "V_y_Ed [kN]": -bar.shear("Fz", x, action),
        "V_z_Ed [kN]": bar.shear("Fy", x, action),
        "T_Ed [kNm]": bar.torque(x, action),
        "M_y_Ed [kNm]": -bar.moment("Mz", x, action),
        "M_z_Ed [kNm]": bar.moment("My", x, action),
    }
    rounded = {key: f"{round(value, 4) + 0.0:.8g}" for key, value in forces.items()}
    return {"member": name, "action": action, **rounded}


def write(path, rows):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, rows[0], lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


write("members.csv", [member_row(name, bar) for name, bar in model.members.items()])
write(
    "forces.csv",
    [
        force_row(name, bar, action, x)
        for action in ACTIONS
        for name, bar in model.members.items()
        for x in stations(name, bar)
    ],
)
