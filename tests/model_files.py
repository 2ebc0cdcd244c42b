"""One small structure, written as SAF and as SAP2000 would write it.

A column, a beam in two elements, a second column and a cantilever on it. The forces are statics
by hand: the beam is simply supported over 6 m, under 20 kN/m at the ultimate limit state.
"""

import openpyxl

NODES = {
    "1": (0, 0, 0),
    "2": (0, 0, 4),
    "3": (3, 0, 4),
    "4": (6, 0, 4),
    "5": (6, 0, 0),
    "6": (8, 0, 4),
}
ELEMENTS = {
    "C1": ("1", "2", "column"),
    "B1": ("2", "3", "beam"),
    "B2": ("3", "4", "beam"),
    "C2": ("5", "4", "column"),
    "K": ("4", "6", "beam"),
}
LOADINGS = {"ULS1": 1.0, "SLE rara": 0.7, "G": 0.3}
LABELS = ["Result on", "Member", "Result for", "Load case", "Load combination"]
LABELS += ["Combination key", "Section at [m]"]
CASE = """code = "ec3"
procedure = "member"
[inputs]
L_cr_y = "1.0 L"
L_cr_z = "1,0 L"
L_LT = "L"
"""


def forces(share):
    """Element, place [m], N [kN], V [kN] and M [kNm]."""
    for name in ("C1", "C2"):
        yield from ((name, x, -900 * share, 0, 0) for x in (0, 2, 4))
    for name, start in (("B1", 0), ("B2", 3)):
        for x in (0, 1.5, 3):
            at = start + x
            yield name, x, 0, (60 - 20 * at) * share, (60 * at - 10 * at**2) * share
    yield from (("K", x, 0, 10 * share, -10 * (2 - x) * share) for x in (0, 1, 2))


def saf_sheets():
    results = [
        ["On beam", name, "Load case" if loading == "G" else "Load combination"]
        + (["G", ""] if loading == "G" else ["", loading])
        + ["", x, N, 0, V, 0, M, 0]
        for loading, share in LOADINGS.items()
        for name, x, N, V, M in reversed(list(forces(share)))
    ]
    return {
        "Model": [["LCS of cross-section", "ZYX"]],
        "StructuralMaterial": [["Name", "Type", "Quality"], ["M", "Steel", "S 275"]],
        "StructuralCrossSection": [
            [
                "Name",
                "Material",
                "Cross-section Type",
                "Shape",
                "Parameters [mm]",
                "Profile",
                "Form code",
            ],
            ["column", "M", "Manufactured", "", "", "HEA240", 1],
            ["beam", "M", "Parametric", "I rolled", "300;150;10.7;7.1;15", "", ""],
        ],
        "StructuralPointConnection": [
            ["Name", *(f"Coordinate {axis} [m]" for axis in "XYZ")],
            *([name, *point] for name, point in NODES.items()),
        ],
        "StructuralCurveMember": [
            ["Name", "Cross section", "Nodes", "Segments", "Arbitrary definition"],
            *([name, own, f"{a}; {b}", "Line", ""] for name, (a, b, own) in ELEMENTS.items()),
        ],
        "StructuralPointSupport": [["Name", "Node"], ["S1", "1"], ["S2", "5"]],
        "StructuralLoadCombination": [
            ["Name", "Category", "National standard", "Type"],
            ["ULS1", "ULS (Ultimate Limit State)", "", "Linear"],
            ["SLE rara", "According national standard", "EN-SLS Characteristic", ""],
        ],
        "ResultInternalForce1D": [
            [*LABELS, "N [kN]", "Vy [kN]", "Vz [kN]", "Mx [kNm]", "My [kNm]", "Mz [kNm]"],
            *results,
        ],
    }


def write_workbook(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title[:31])
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def sap_tables():
    """In N and mm."""
    section = {"Material": "S275", "Shape": "I/Wide Flange"}
    return {
        "PROGRAM CONTROL": [{"ProgramName": "SAP2000", "CurrUnits": "N, mm, C"}],
        "JOINT COORDINATES": [
            {"Joint": name, "XorR": 1000 * x, "Y": y, "Z": 1000 * z}
            for name, (x, y, z) in NODES.items()
        ],
        "JOINT RESTRAINT ASSIGNMENTS": [{"Joint": "1"}, {"Joint": "5"}],
        "CONNECTIVITY - FRAME": [
            {"Frame": name, "JointI": a, "JointJ": b, "IsCurved": "No"}
            for name, (a, b, _) in ELEMENTS.items()
        ],
        "FRAME SECTION ASSIGNMENTS": [
            {
                "Frame": name,
                "AnalSect": {"column": "HE240A", "beam": "IPE300"}[own],
                "MatProp": "Default",
            }
            for name, (_, _, own) in ELEMENTS.items()
        ],
        "FRAME SECTION PROPERTIES 01 - GENERAL": [
            {"SectionName": "HE240A", **section, "t3": 230, "t2": 240, "tf": 12, "tw": 7.5},
            {"SectionName": "IPE300", **section, "t3": 300, "t2": 150, "tf": 10.7, "tw": 7.1},
        ],
        "MATERIAL PROPERTIES 01 - GENERAL": [{"Material": "S275", "Type": "Steel"}],
        "MATERIAL PROPERTIES 03A - STEEL DATA": [{"Material": "S275", "Fy": 275}],
        "ELEMENT FORCES - FRAMES": [
            {"Frame": name, "Station": 1000 * x, "OutputCase": loading}
            | {"CaseType": "LinStatic" if loading == "G" else "Combination"}
            | {"P": 1e3 * N, "V2": -1e3 * V, "V3": 0, "T": 0, "M2": 0, "M3": 1e6 * M}
            for loading, share in LOADINGS.items()
            for name, x, N, V, M in forces(share)
        ],
    }


def write_s2k(path, tables, mark="."):
    def value(each):
        text = each if isinstance(each, str) else repr(each).replace(".", mark)
        return f'"{text}"' if " " in text else text

    lines = ["File model.s2k was saved on 1/1/26 at 12:00:00", " "]
    for title, records in tables.items():
        lines.append(f'TABLE:  "{title}"')
        for record in records:
            pairs = [f"{key}={value(each)}" for key, each in record.items()]
            rest = ["        " + "   ".join(pairs[5:])] if pairs[5:] else []
            lines += ["   " + "   ".join(pairs[:5]) + " _" * len(rest), *rest]
        lines.append(" ")
    path.write_bytes("\r\n".join([*lines, "END TABLE DATA", ""]).encode("cp1252"))
    return path


def write_sap_workbook(path, tables):
    units = dict.fromkeys(["XorR", "Y", "Z", "t3", "t2", "tf", "tw", "Station"], "mm")
    units |= dict.fromkeys(["P", "V2", "V3"], "N") | dict.fromkeys(["T", "M2", "M3"], "N-mm")
    units["Fy"] = "N/mm2"
    sheets = {
        f"{at} {title}": [
            [f"TABLE:  {title.title()}"],
            list(records[0]),
            [units.get(key, "Text") for key in records[0]],
            *(list(record.values()) for record in records),
        ]
        for at, (title, records) in enumerate(tables.items())
        if title != "PROGRAM CONTROL"
    }
    return write_workbook(path, sheets)
