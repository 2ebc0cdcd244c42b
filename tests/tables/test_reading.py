import pytest
from support import load_procedure
from tables_at_hand import alone, batch, column, numbers

import ruleengine
from ruleengine import limits

pytestmark = pytest.mark.usefixtures("here")
WORDS = [
    ("cp1252", "Città è più"),
    ("cp1252", "Stütze Träger groß"),
    ("cp1252", "Tondo ø20 a 45° N/mm² m³ l’asta è 1ª"),
    ("cp1252", "Poutre façade élevée"),
    ("cp1252", "Mercè Núria eccetera… ¿Qué?"),
    ("cp1250", "Słup stężenie ściąg"),
    ("cp1250", "Příčel střední"),
    ("cp1251", "Колонна К1"),
    ("cp850", "Stütze Träger"),
    ("mac_roman", "Stütze Träger"),
    ("utf-16-le", "Колонна"),
    ("utf-16-be", "Słup"),
]


@pytest.mark.parametrize(("codec", "name"), WORDS)
def test_a_code_page_is_told_by_its_words(codec, name, here):
    ran = batch(f"{name}\nmember;N_Ed [kN]\n{name};-10\n".encode(codec))
    assert column(ran, "member") == [name]
    assert ("is not Unicode" in ran.out) == (not codec.startswith("utf"))
    (here / "c.toml").write_bytes(
        (f'title = "{name}"\n' + (here / "case.toml").read_text()).encode(codec)
    )
    assert ruleengine.read_case("c.toml").title == name


def test_a_case_that_reads_in_two_ways_is_questioned(here):
    (here / "c.toml").write_bytes('title = "Träger"'.encode("mac_roman"))
    with pytest.raises(ruleengine.InputError, match=r"is not clear.*Träger"):
        ruleengine.read_case("c.toml")


def test_pasted_spaces_are_spaces_but_text_stays_as_it_is(here):
    text = 'title\u00a0=\u202f"a\u00a0b"\ncode\u200b = "ec3"\nprocedure = "member"\n'
    (here / "c.toml").write_text(text, "utf-8")
    assert ruleengine.read_case("c.toml").title == "a\u00a0b"
    (here / "c.toml").write_text("title = “a”", "utf-8")
    with pytest.raises(ruleengine.InputError, match="left double quotation mark"):
        ruleengine.read_case("c.toml")


@pytest.mark.parametrize(
    "table",
    [
        "member;Forces;\n;N_Ed [kN];M_y_Ed [kNm]\nA;-90;13,558179",
        "member;N_Ed [kN];Moment\n;;M_y_Ed [kNm]\nA;-90;13,558179",
        "member,x,N_Ed [kN],M_y_Ed [kipft]\n,m,-,-\nA,0,-90,10",
        "member,N_Ed kN,M_y_Ed [kipft]\nA,-90,10",
        ",member,Node,N_Ed [kN],M_y_Ed [kip-ft],Note (any)\n0,A,17,-90,10,text",
        '"member","N_Ed [kN]","M_y_Ed [kipft]","x ""y"""\n"A","-90",10,"a, ""b"""',
    ],
)
def test_headings_as_people_write_them(table):
    ran = batch(table)
    assert column(ran, "member") == ["A"], ran.err
    assert numbers(ran, "utilisation") == [
        pytest.approx(alone(N_Ed="-90 kN", M_y_Ed="13.558179 kNm"))
    ]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("N_Ed [kN];Q [kgm]\n-1;500", "row 2: column 'Q [kgm]' holds numbers"),
        ("N_Ed;Q\nkN;t·m\n-1;500", "row 3: column 'Q' holds numbers"),
        ("N_Ed [kN];Momento\n-1;500", "column 'Momento' holds numbers"),
        ("N_Ed [kN];#REF!\n-1;500", "holds numbers"),
        ("member;;N_Ed [kN]\n" + "A;;-1\n" * 99 + "A;500;-1", "row 101: column 2 holds numbers"),
        (";N_Ed [kN]\n500;-1", "has no heading"),
        ("member;N_Ed [kN]\n#N/A;-1", "column member: the cell holds the error #N/A"),
        ("x [m];N_Ed [kN];M_y_Ed [kNm]\n0;-1.250;12.5\n1,5;-9;0", "'-1.250' is ambiguous"),
        ("title\n" * 60 + "N_Ed [kN]\n-1", "in its first 60 rows"),
        (
            "N_Ed [kN],note\n-1," + "a" * (limits.TABLE_LINE_BYTES - 2) + "\n-1,b",
            "has a line of more",
        ),
        ("N_Ed [kN]" + ",a" * limits.TABLE_COLUMNS + "\n-1", "more than 1,000 columns"),
    ],
    ids=lambda value: value[:30],
)
def test_what_could_be_misread_never_passes(table, message):
    ran = batch(table)
    assert ran.status == 2 and message in ran.err, ran.err


def test_the_headings_may_stand_in_row_60():
    assert batch("title\n" * 59 + "N_Ed\nkN\n-1").status == 0


def test_a_column_with_a_bad_cell_is_not_called_missing():
    missing = batch("N_Ed [kN];M_y_Ed [kNm]\n-1.250;12,5\n-9;0").out.partition("Not given")[2]
    assert "(V_z_Ed)" in missing and "(N_Ed)" not in missing


def test_load_cases_in_a_saf_table_are_pointed_out():
    head = "Result on,Member,Result for,Load case,Section at [m],N [kN],Vy [kN],Vz [kN],Mx [kNm],My [kNm],Mz [kNm]"
    assert "are no combinations" in batch(f"{head}\nOn beam,7,Load case,G,0,-1,0,0,0,0,0").out


def test_too_large_a_trace_is_refused_before_any_of_it_is_written(here, monkeypatch):
    rules = load_procedure(here, 'input a : number\nb = a + a + a\ncheck c "C": b + b + b <= 100')
    monkeypatch.setattr("ruleengine.record.reading.Budget.__init__.__defaults__", (8,))
    monkeypatch.delattr("ruleengine.record.notation.with_symbols")
    with pytest.raises(ruleengine.InputError, match="1,000,000 terms"):
        assert rules.check("p", a=1).steps
