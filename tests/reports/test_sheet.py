"""The calculation sheet: what it prints can be redone, and it prints no program logic."""

import ast
import math
import operator
import re
from functools import cache
from pathlib import Path

import pytest

import ruleengine
from ruleengine.authoring.labels import missing_labels
from ruleengine.language.units import unit
from ruleengine.record.storage import read_record
from ruleengine.report.calculation import calculation
from ruleengine.report.document import (
    Column,
    Document,
    Equation,
    Heading,
    Math,
    Paragraph,
    Row,
    Table,
)
from ruleengine.report.formats import render
from ruleengine.report.sheet.data import STATED
from ruleengine.report.sheet.lines import LEFT_OUT
from ruleengine.report.writers.text import line_text

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted(path.stem for path in (ROOT / "examples").glob("*.toml"))
STORED = sorted((Path(__file__).parent / "stored").glob("*.json"))
SIGNS = {"≤": operator.le, "≥": operator.ge, "<": operator.lt, ">": operator.gt}
OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}
OPERATORS |= {ast.Div: operator.truediv, ast.Pow: math.pow}
KEYS = {"abs": abs, "min": min, "max": max, "ln": math.log, "sign": lambda x: (x > 0) - (x < 0)}
COLUMN = {"section": "HE 240 A", "steel": "S235", "L_cr_y": "3.5 m", "L_cr_z": "3.5 m"}
WITH_STATIONS = {
    **{"section": "HE 300 B", "steel": "S275", "L_cr_y": "5 m", "L_cr_z": "5 m", "L_LT": "5 m"},
    "stations": [
        {
            **{"x": f"{x} m", "N_Ed": "-600 kN", "V_z_Ed": f"{40 - 8 * x} kN"},
            **{"M_y_Ed": f"{40 * x - 4 * x * x} kNm", "M_z_Ed": f"{4 * x} kNm", "V_y_Ed": "4 kN"},
        }
        for x in (0, 1.25, 2.5, 3.75, 5)
    ],
}


@cache
def example(name, code=None):
    return ruleengine.check_file(ROOT / "examples" / f"{name}.toml", code).record


def member(inputs, **more):
    return ruleengine.load("ntc18").check("member", **inputs, **more).record


def text_of(record, language="en"):
    return render(calculation(record, language, "short"), "text").decode()


def cells_of(record):
    tables = (b for b in calculation(record, "en", "short").blocks if isinstance(b, Table))
    return [line_text(cell) for table in tables for row in table.rows for cell in row.cells]


def calculator(stage):
    """Reads the printed numbers with Python's grammar, which knows nothing of ours."""

    def value(node):
        match node:
            case ast.BinOp():
                return OPERATORS[type(node.op)](value(node.left), value(node.right))
            case ast.UnaryOp():
                return -value(node.operand)
            case ast.Call():
                return (KEYS.get(node.func.id) or getattr(math, node.func.id))(
                    *map(value, node.args)
                )
            case ast.Name(id="pi"):
                return math.pi
        return float(node.value)

    text = stage.notation.text(stage.term)
    for symbol in sorted({each.unit for each in stage.term.walk()} - {""}, key=len, reverse=True):
        text = re.sub(rf"(?<=\d) {re.escape(symbol)}", f"*{unit(symbol).to_base(1.0)!r}", text)
    return value(ast.parse(text.replace("^", "**"), mode="eval").body)


def symbols(stage):
    return [each for each in stage.term.walk() if each.op == "ref" and each.value is not None]


def has_numbers(stage):
    return stage.notation.digits is not None or not any(t.op == "ref" for t in stage.term.walk())


def redo(record):
    """Goes down the sheet as a checker would, and returns how many sums were redone."""
    above, redone = {}, 0

    def learn(stage):
        if stage.term.op == "ref" and stage.notation.digits and stage.term.value is not None:
            known = above.setdefault(stage.term.name, calculator(stage))
            assert known == pytest.approx(calculator(stage), rel=1e-3), "one symbol, two values"

    def look_up(stage):
        for leaf in symbols(stage):
            assert leaf.name in above, f"{leaf.name} is not above"
            used = unit(leaf.unit).to_base(leaf.value)
            assert used == pytest.approx(above[leaf.name], rel=6e-4, abs=1e-12), leaf.name

    blocks = calculation(record, "en", "short").blocks
    for block in blocks:
        if isinstance(block, Table):
            cells = (part for row in block.rows for cell in row.cells for part in cell)
            for part in cells:
                if isinstance(part, Math):
                    learn(part)
        if not isinstance(block, Equation):
            continue
        is_definition = bool(block.anchor)
        remarks = [part for note in block.notes for part in note if isinstance(part, Math)]
        for stage in (*block.stages[is_definition:], *remarks):
            if stage.notation.digits is None:
                look_up(stage)
        sides = [[]]
        for sign, stage in zip(("=", *block.signs), block.stages, strict=True):
            sides += [[]] if sign != "=" else []
            if has_numbers(stage):
                sides[-1].append(calculator(stage))
            elif block.tone != "plain" and re.fullmatch(r"\{[\d.]+\}", stage.term.name):
                ratio = float(stage.term.name[1:-1])
                assert sides[-1][-1] == pytest.approx(ratio, abs=0.0011, rel=1e-3)
                sides[-1].append(ratio)
        for numbers in (side for side in sides if len(side) > 1):
            redone += 1
            slack = 0.0011 if block.tone != "plain" else 1e-9
            assert numbers[0] == pytest.approx(numbers[-1], rel=1.1e-3, abs=slack), block.caption
        if len(sides) == 2 and all(sides):
            (sign,) = (each for each in block.signs if each != "=")
            assert SIGNS[sign](sides[0][-1], sides[1][-1]), block.caption
        if is_definition:
            learn(block.stages[-1])
    return redone


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_line_follows_from_the_lines_above(name):
    assert redo(example(name)) > 0


@pytest.mark.parametrize("name", ["column", "beam-column", "continuous-beam", "moment-joint"])
def test_so_it_does_under_the_italian_code(name):
    assert redo(example(name, "ntc18")) > 10


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_a_record_of_an_earlier_version_gives_a_sheet(path):
    record = read_record(path)
    assert redo(record) > 10
    assert not re.search(r"\b(is|has)_[a-z]{2}|[a-z]\.[a-zA-Z]+_", text_of(record))


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_identifier_or_logic_is_printed(name):
    record, texts = example(name), []
    for block in calculation(record, "it", "short").blocks:
        if isinstance(block, Equation):
            lines = [block.rich_caption or (block.caption,), block.stages, *block.notes]
        elif isinstance(block, Table):
            lines = [cell for row in block.rows for cell in row.cells]
        else:
            lines = [(block.text,)] if isinstance(block, Heading) else []
        parts = [part for line in lines for part in line]
        texts += [part for part in parts if isinstance(part, str)]
        for term in (t for part in parts if isinstance(part, Math) for t in part.term.walk()):
            assert term.op not in ("and", "or", "not", "given", "call", "lookup", "==", "all")
            assert term.op != "ref" or re.fullmatch(
                r"(\{.*\}|[A-Za-z]|[A-Za-z][a-z]{1,6}|…)(_[^.\[]*)?", term.name
            )
            assert not term.name.startswith("x_(")
    assert not re.findall(r"\w+_\w+|[a-z]{2}\.[a-z]{3}|\[\[", " ".join(texts))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_check_is_worked_and_every_assumption_listed(name):
    record = example(name)
    blocks = calculation(record, "en", "short").blocks
    verdicts = [b for b in blocks if isinstance(b, Equation) and b.tone != "plain"]
    assert len(verdicts) >= sum(check.status != "incomplete" for check in record.checks)
    printed = " ".join(cells_of(record))
    for step in record.steps:
        is_single = step.value is not None and not isinstance(step.value, list)
        if step.name in record.assumptions and is_single and "]." not in step.formula:
            assert step.description.split("_")[0][:-5] in printed


def test_a_column_reads_as_an_engineer_works():
    record = example("column", "ntc18")
    text = " ".join(text_of(record).split())
    order = [
        "f_y = 235 MPa",
        "A = 76.84 cm2",
        STATED,
        "(c/t)_w = c_w / t_w = 164 mm / (7.5 mm) = 21.87",
        "N_c_Rd = A * f_y / gamma_M0",
        "N_b_z_Rd = chi_z * A * f_y / gamma_M1",
        "58.3 ≤ lambda_lim = 200",
    ]
    places = [text.index(each) for each in order]
    assert places == sorted(places)
    assert "58.3 ≤ 200" in text
    assert any("Tab. 4.2.I, S235, t_max = 12 mm ≤ 40 mm" in cell for cell in cells_of(record))


def test_options_and_limits_of_a_joint_are_in_italian_words():
    text = " ".join(text_of(example("moment-joint", "ntc18"), "it").split())
    assert "anima della colonna compressa" in text
    assert "(ala superiore)" in text
    assert text.index("Momento EN") < text.index("50 mm ≥ 25,2 mm")
    assert "Le rondelle non interferiscono con le ali" in text


def test_the_critical_moment_of_a_diagram_names_its_method():
    record = member(WITH_STATIONS)
    assert redo(record) > 30
    text = " ".join(text_of(record).split())
    assert f"by the Rayleigh-Ritz method; {LEFT_OUT}" in text
    assumed = text[text.index("Assumptions") : text.index("Materials and factors")]
    assert "M_y_Ed" not in assumed
    assert (
        "M_y_Ed = 100 kNm"
        in text[text.index("Where the checks govern") : text.index("Assumptions")]
    )


@pytest.mark.parametrize(
    ("make", "most"),
    [
        (lambda: example("column", "ntc18"), 2),
        (lambda: example("beam-column", "ntc18"), 4),
        (lambda: member(WITH_STATIONS), 4),
        (lambda: example("moment-joint", "ntc18"), 8),
    ],
    ids=["column", "beam-column", "stations", "joint"],
)
def test_lengths(make, most):
    pdf = render(calculation(make(), "it", "short"), "pdf")
    assert 0 < len(re.findall(rb"/Type\s*/Page\b", pdf)) <= most


def test_a_failure_and_a_check_not_made_stay_in_view():
    failed = member(COLUMN, N_Ed="-1500 kN")
    assert redo(failed) > 10
    assert re.search(r"1500 kN / \(1329 kN\) = 1.128 > 1", text_of(failed))
    lacking = text_of(member({"section": "HE 240 A", "steel": "S235"}, N_Ed="-100 kN"))
    assert "INCOMPLETE" in lacking
    assert "needs L_cr_z" in lacking


def test_unconfirmed_clauses_are_explained_and_sorted():
    blocks = calculation(example("moment-joint", "ntc18"), "en", "short").blocks
    (text,) = (
        line_text(b.line)
        for b in blocks
        if isinstance(b, Paragraph) and line_text(b.line).startswith("Unconfirmed")
    )
    assert "Compare them with your copy before signing" in text
    assert text.index("3.5") < text.index("6.2.2") < text.index("6.2.7.2")


def test_documents_are_sheets_and_the_terminal_has_every_step():
    result = ruleengine.check_file(ROOT / "examples" / "column.toml")
    assert result.report("html") == result.report("html", detail="short")
    assert result.report("text") == result.report("text", detail="full")
    assert len(result.report("md")) < len(result.report("md", detail="full")) / 2


def test_a_pack_of_another_trade_gets_a_sheet():
    parcels = [{"mass": "4 kg"}, {"mass": "96 kg"}]
    rules = ruleengine.load(str(ROOT / "tests" / "packs" / "courier"))
    record = rules.check("trip", van="Small 1", parcels=parcels).record
    assert redo(record) > 0
    assert "4 kg + 96 kg = 100 kg" in " ".join(text_of(record).split())


def test_the_sums_of_a_combination_stand_before_the_checks(tmp_path):
    (tmp_path / "floor.toml").write_text(
        'code = "ntc18"\nprocedure = "member"\n'
        'inputs = { section = "IPE 300", steel = "S275", L_LT = "3 m" }\n[actions]\n'
        'G1 = { kind = "permanent", M_y_Ed = "20 kNm" }\n'
        'Q = { kind = "imposed", category = "B", M_y_Ed = "15 kNm" }\n'
    )
    text = " ".join(text_of(ruleengine.check_file(tmp_path / "floor.toml").record).split())
    worked = "1.3 * M_y_Ed_G1 + 1.5 * M_y_Ed_Q = 1.3 * 20 kNm + 1.5 * 15 kNm = 48.5 kNm"
    assert text.index(worked) < text.index("Calculation")


def test_an_override_stands_beside_the_verdict_and_in_the_formulas():
    record = member(COLUMN, N_Ed="-1000 kN", overrides={"gamma_M1": 1.5})
    assert redo(record) > 10
    text = " ".join(text_of(record).split())
    assert "OVERRIDDEN: Partial factor" in text
    assert "235 MPa / 1.5" in text


@pytest.mark.parametrize("detail", ["short", "summary"])
def test_an_input_that_awaits_confirmation_shows_its_value(detail):
    record = member(COLUMN | {"L_cr_y": "3.5 mm"}, N_Ed="-100 kN")
    text = render(calculation(record, "en", detail), "text").decode()
    inputs = text[text.index("\nInputs") :]
    assert re.search(r"L_cr_y[ =]+(3.5 mm|0.0035 m)", inputs)
    assert "far outside its" not in inputs


def test_a_table_of_text_keeps_its_columns():
    columns = (Column("a"), Column("b", is_numeric=True), Column("c"))
    cells = [("word " * 40, "∞", "end"), ("short", "0.125", "end")]
    table = Table(columns, tuple(Row(tuple((cell,) for cell in row)) for row in cells))
    lines = render(Document("", "", "en", (table,)), "text").decode().splitlines()
    assert len({line.index("end") for line in lines if "end" in line}) == 1
    assert max(map(len, lines)) < 80
    assert "".join(lines).count("word") == 40


def test_the_full_report_has_single_brackets_and_no_inner_paths_in_headings():
    document = calculation(example("continuous-beam", "ntc18"), "en", "full")
    assert "[[" not in "".join(re.findall("#.*", render(document, "text").decode()))
    headings = [block.text for block in document.blocks if isinstance(block, Heading)]
    assert not [text for text in headings if re.search(r"\([a-z_]+\.[a-z]", text)]


def test_lint_finds_what_lacks_a_label(tmp_path):
    (tmp_path / "pack.toml").write_text('name = "timber"\ntitle = "Timber"\nkind = "code"\n')
    (tmp_path / "tie.clause").write_text(
        'document "Timber 1"\nprocedure tie "Tie"\n  clause 1 "Tension"\n'
        '    input moisture : air_dry | green "Moisture"\n    input breadth : mm > 0 "Breadth"\n'
        '    input F : kN "Tension"\n    require is_sawn: breadth <= 300 mm else "too large"\n'
        "    k = by moisture { air_dry: 1.1, green: 0.8 }\n"
        '    check tension "Tension": F <= k * breadth^2 * 10 MPa\n'
    )

    def lacking():
        rules = ruleengine.load(str(tmp_path))
        return " ".join(each.message for each in missing_labels(rules.program, rules.packs[-1]))

    assert all(f"'{name}'" in lacking() for name in ("air_dry", "green", "breadth", "is_sawn"))
    (tmp_path / "translations").mkdir()
    (tmp_path / "translations" / "en.toml").write_text(
        '[options]\nair_dry = "dried in air"\ngreen = "green"\n[symbols]\nbreadth = "b"\n'
        '[ranges]\nis_sawn = "The section can be sawn"\n'
    )
    assert lacking() == ""
    case = {"moisture": "air_dry", "breadth": "100 mm", "F": "55 kN"}
    text = " ".join(text_of(ruleengine.load(str(tmp_path)).check("tie", **case).record).split())
    assert all(each in text for each in ("dried in air", "b = 100 mm", "can be sawn", "0.500 ≤ 1"))
