"""Solves the canopy with PyNite, in kN and m, and writes its two tables to the working folder.

Three portals span 8 m at 5 m centres, under a roof that rises by 0.8 m. The first bay is braced.
The analysis is of first order and the loads are invented.
"""

import csv
from math import atan, degrees
from pathlib import Path

from Pynite import FEModel3D

import ruleengine

SECTIONS = {
    "column": "HE 180 A",
    "end column": "HE 140 A",
    "rafter": "IPE 220",
    "end rafter": "IPE 180",
    "purlin": "UPN 200",
    "strut": "SHS 90x90x4",
    "brace": "L 120x120x10",
    "rod": "RD 10",
}
COMBINATIONS = {
    "snow": {"dead": 1.35, "snow": 1.5, "across": 0.9},
    "wind across": {"dead": 1.0, "uplift": 1.5, "across": 1.5},
    "wind along": {"dead": 1.35, "snow": 0.75, "along": 1.5},
    "wind back": {"dead": 1.0, "uplift": 1.5, "along": -1.5},
}
ROOF_LOADS = {"dead": -0.25, "snow": -1.0, "uplift": 0.6}  # kN/m2, upwards
SLOPE = 0.1

model = FEModel3D()
model.add_material("steel", E=210e6, G=81e6, nu=0.3, rho=78.5)
rules = ruleengine.load("ec3")
for kind, section in SECTIONS.items():
    found = rules.explain("member", ["A", "I_y", "I_z", "I_t"], section=section)
    # PyNite's strong axis is z.
    weak, strong, twist = (found[name].to("m4") for name in ("I_z", "I_y", "I_t"))
    model.add_section(kind, found["A"].to("m2"), weak, strong, twist)


def add(name, start, end, pinned=False, **options):
    kind = name.split()[0]
    section = f"end {kind}" if not pinned and not name.endswith("2") else kind
    model.add_member(name, start, end, "steel", section, tension_only=kind == "rod", **options)
    model.def_releases(name, Ryi=pinned, Rzi=pinned, Ryj=pinned, Rzj=pinned)
    if kind != "rod":
        weight = 78.5 * model.sections[section].A
        model.add_member_dist_load(name, "FY", -weight, -weight, case="dead")


# The roof has lines A to E along the canopy, and the portals are 1 to 3.
for portal in (1, 2, 3):
    for step, line in enumerate("ABCDE"):
        model.add_node(f"{line}{portal}", 2 * step, 3.4 + SLOPE * 2 * step, 5 * (portal - 1))
    for line, x in (("A", 0), ("E", 8)):
        model.add_node(f"foot {line}{portal}", x, 0, 5 * (portal - 1))
        model.def_support(f"foot {line}{portal}", True, True, True, False, True, False)
        add(f"column {line}{portal}", f"foot {line}{portal}", f"{line}{portal}")
    add(f"rafter {portal}", f"A{portal}", f"E{portal}")
    model.add_node_load(f"A{portal}", "FX", 8 if portal == 2 else 4, "across")

for bay in (1, 2):
    for line in "ABCDE":
        at_eaves = line in "AE"
        name = f"{'strut' if at_eaves else 'purlin'} {line}{bay}"
        add(name, f"{line}{bay}", f"{line}{bay + 1}", pinned=True, rotation=-degrees(atan(SLOPE)))
        for case, pressure in ROOF_LOADS.items():
            load = pressure * (1 if at_eaves else 2)
            model.add_member_dist_load(name, "FY", load, load, case=case)

for line in "AE":
    add(f"brace {line}", f"foot {line}1", f"{line}2", pinned=True)
for start, end in (("A1", "C2"), ("C1", "A2"), ("C1", "E2"), ("E1", "C2")):
    add(f"rod {start}-{end}", start, end, pinned=True)
for line, force in (("A", 5), ("C", 11), ("E", 5)):
    model.add_node_load(f"{line}3", "FZ", -force, "along")

for name, factors in COMBINATIONS.items():
    model.add_load_combo(name, factors)
model.analyze()


def member_row(name, bar):
    kind, length = name.split()[0], round(bar.L(), 3)
    row = {"member": name, "section": SECTIONS[bar.section.name], "L [m]": length}
    if kind == "rod":
        return row | {"tension_only": "true"}
    # A column sways with its portal. A rafter is held, with fly braces, at each purlin.
    row["L_cr_y [m]"] = round(2.5 * length, 3) if kind == "column" else length
    if kind == "rafter":
        return row | {"L_cr_z [m]": 2.01, "lateral_restraints [m]": "2.01 4.02 6.03"}
    return row | {"L_cr_z [m]": length, "L_LT [m]": length}


def stations(name, bar):
    """Five stations. A purlin is a point load on its rafter, so both its sides get a row."""
    inner = [bar.L() * step / 4 for step in (1, 2, 3)]
    if name.startswith("rafter"):
        inner = [x + side for x in inner for side in (-1e-6, 1e-6)]
    return [0, *inner, bar.L()]


def force_row(name, bar, combination, x):
    forces = {
        "x [m]": round(x, 3),
        "N_Ed [kN]": -bar.axial(x, combination),
        "V_y_Ed [kN]": -bar.shear("Fz", x, combination),
        "V_z_Ed [kN]": bar.shear("Fy", x, combination),
        "T_Ed [kNm]": bar.torque(x, combination),
        "M_y_Ed [kNm]": -bar.moment("Mz", x, combination),
        "M_z_Ed [kNm]": bar.moment("My", x, combination),
    }
    rounded = {key: f"{round(value, 4) + 0.0:g}" for key, value in forces.items()}
    return {"member": name, "combination": combination, **rounded}


def write(path, rows):
    with Path(path).open("w", newline="", encoding="utf-8") as file:
        headings = dict.fromkeys(key for row in rows for key in row)
        writer = csv.DictWriter(file, headings, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


write("members.csv", [member_row(name, bar) for name, bar in model.members.items()])
write(
    "forces.csv",
    [
        force_row(name, bar, combination, x)
        for name, bar in model.members.items()
        for combination in COMBINATIONS
        for x in stations(name, bar)
    ],
)
