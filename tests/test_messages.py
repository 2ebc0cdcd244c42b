import pytest
from message_templates import templates
from support import COLUMN, run

from ruleengine.messages import catalogue, translated


def test_every_complaint_about_an_input_has_its_italian():
    known = catalogue("it")
    assert [text for text in templates() if text not in known and "'{}" + text not in known] == []
    assert [text for text, own in known.items() if text.count("{}") != own.count("{}")] == []


@pytest.mark.parametrize(
    ("setting", "says"),
    [
        (
            "L_cr_y=3 kN",
            "errore: L_cr_y deve essere una lunghezza, ma '3 kN' è una forza\n  rimedio: usare un'unità",
        ),
        ("L_cr_y=3", "L_cr_y richiede un'unità: è una lunghezza"),
        ("section=HEA 250", "rimedio: si intendeva 'HE 240 A' o 'HE 260 A'?"),
        ("N_Ed=1,250 kN", "è ambiguo"),
    ],
)
def test_the_command_line_complains_in_the_language_that_is_asked_for(setting, says):
    assert says in run("check", COLUMN, "--set", setting, "--lang", "it").err
    assert says in run("check", "--lang=IT", COLUMN, "--set", setting).err
    assert run("check", COLUMN, "--set", setting).err.startswith("error: ")


def test_a_users_own_words_are_not_translated():
    assert translated("unknown key 'a force'", "it") == "chiave sconosciuta 'a force'"
    text = "f.csv, row 3, column N: 'x' is not a number"
    assert translated(text, "it") == "f.csv, riga 3, colonna N: 'x' non è un numero"
    assert translated(text, "../en") == text
