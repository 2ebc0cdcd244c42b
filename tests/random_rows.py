"""Seeded tables for any procedure: a worked example, disturbed within the declared ranges."""

from ruleengine.evaluate.arrays.columns import is_zero_if_left_out
from ruleengine.evaluate.values import ValueReader
from ruleengine.language.types import BOOLEAN, ChoiceType, NumberType


def _number(definition, usual, random):
    for _ in range(50):
        if usual and random.random() < 0.8:
            value = usual * random.choice(
                [random.uniform(0.8, 1.25), 10 ** random.uniform(-1, 1), -1]
            )
        else:
            edges = [definition.unit.from_base(bound.limit.value) for bound in definition.bounds]
            value = random.choice(
                [0, *edges, *[random.choice([1, -1]) * 10 ** random.uniform(-1, 2.5)] * 4]
            )
        value = float(round(value) if definition.type.whole else f"{value:.4g}")
        is_admitted = all(
            bound.admits(definition.unit.to_base(value)) for bound in definition.bounds
        )
        if is_admitted and not (definition.type.whole and abs(value) > 8):
            return value
    return usual


def _cell(definition, usual, rate, random):
    if random.random() > rate:
        return usual
    if random.random() < 0.15 and not is_zero_if_left_out(definition):
        return None
    if isinstance(definition.type, NumberType):
        return _number(definition, usual, random)
    return random.choice((True, False) if definition.type == BOOLEAN else definition.type.options)


def random_rows(program, procedure, example, count, random):
    """The columns of a table, and each of its rows as the inputs of one case."""
    scope = program.scopes[procedure]
    read = ValueReader(program).inputs(scope, example)
    single = {
        name: found
        for name, found in scope.inputs.items()
        if isinstance(found.type, NumberType | ChoiceType) or found.type == BOOLEAN
    }
    fixed = {name: value for name, value in example.items() if name not in single}
    table, rows = dict(fixed), [dict(fixed) for _ in range(count)]
    rates = [random.choice([0.02, 0.1, 0.4]) for _ in rows]
    # Some inputs exclude others, so a table that adds many would be refused before any formula ran.
    added = random.choice([0.03, 0.15, 0.4])
    for name, definition in single.items():
        usual, unit = read.get(name), definition.unit.symbol
        is_action = is_zero_if_left_out(definition)
        if usual is None and random.random() > added:
            continue
        if isinstance(usual, float) or is_action:
            usual = float(f"{definition.unit.from_base(usual or 0.0):.12g}")
        cells = [_cell(definition, usual, 0.4 if is_action else rate, random) for rate in rates]
        table[f"{name} [{unit}]" if unit else name] = cells
        for row, cell in zip(rows, cells, strict=True):
            if cell is not None:
                row[name] = f"{cell:.12e} {unit}" if isinstance(cell, float) else cell
    return table, rows


_SECTIONS = [
    "IPE 300",
    "HE 200 B",
    "UPN 200",
    "L 90x90x9",
    "1/2 IPE 300",
    "RHS 200x100x5",
    "CHS 114.3x4",
]


def _diagram(length, places, size, random):
    """The shear and the moment under end moments and an even load."""
    start, end, sag = (random.choice([0, 1, 1]) * random.uniform(-size, size) for _ in range(3))
    shares = [x / length for x in places]
    shears = [(end - start + 4 * sag * (1 - 2 * s)) / length for s in shares]
    return shears, [start + (end - start) * s + 4 * sag * s * (1 - s) for s in shares]


def random_model(members, random):
    """The rows of members of mixed shapes, each with diagrams of all six forces."""
    rows = []
    for member in range(members):
        length, count = random.choice([2, 3.5, 6]), random.choice([2, 3, 3])
        places = [length * at / (count - 1) for at in range(count)]
        own = {
            "member": f"m{member}",
            "section": _SECTIONS[member % len(_SECTIONS)],
            "L_cr_y [m]": length,
            "L_cr_z [m]": length / 2,
            "L_LT [m]": random.choice([length, length, length / 2, None]),
            "lateral_restraints [m]": random.choice([[], [], [length / 4]]),
        }
        for combination in ("dead", random.choice(["wind", "envelope"])):
            axial, torque = random.uniform(-150, 60), random.choice([0, 0.0005, 0.2])
            (V_z, M_y), (V_y, M_z) = (_diagram(length, places, size, random) for size in (15, 1))
            for at, x in enumerate(places):
                forces = {"N_Ed [kN]": axial, "V_y_Ed [kN]": V_y[at], "V_z_Ed [kN]": V_z[at]}
                forces |= {"T_Ed [kNm]": torque, "M_y_Ed [kNm]": M_y[at], "M_z_Ed [kNm]": M_z[at]}
                rounded = {name: round(size, 4) for name, size in forces.items()}
                rows.append(own | {"combination": combination, "x [m]": x} | rounded)
    return rows
