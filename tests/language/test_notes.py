import io
import json
import zipfile

import pytest
from support import step, write_pack

import ruleengine

HOISTS = """
document "Hoists"
scope knot
  clause 3 "Knots"
    extension "A knot is taken to halve the strength"
    share = 0.5
scope loads
  clause 1 "Loads"
    input load : N "Load"
    input wind : kN "Wind"
    input warn_at : kN "Load that is worth a note" default 1 kN
    note heavy "A heavy <load>": load when load > warn_at
    note windy "Wind" when wind > 0
procedure hoist
  include loads
  clause 2 "Rope"
    input is_knotted : boolean "Knotted" default false
    input twist : number "Twist" default 0
    strength : kN =
      when is_knotted: 10 kN * knot().share
      otherwise: 10 kN
    check pull "Pull": load <= strength
  clause 4 "Twisted rope"
    extension "The twist is added linearly"
    used = load / strength + twist
    check twisted "Twisted": used <= 1 when twist > 0
  clause "Long ropes"
    input length : m "Length"
    extension "A long rope counts as a short one" when length > 50 m
"""


@pytest.fixture
def pack(tmp_path):
    folder = write_pack(tmp_path / "hoists", HOISTS)
    (folder / "translations").mkdir()
    (folder / "translations" / "it.toml").write_text('"A heavy <load>" = "Un carico pesante"')
    return folder


def hoist(pack, **inputs):
    return ruleengine.load(pack).check("hoist", **{"load": "500 N", **inputs})


def test_a_note_has_its_number_and_adds_nothing_to_the_trace(pack):
    result = hoist(pack, load="2 kN")
    (note,) = result.notes
    assert (note.name, note.kind, note.value, note.unit) == ("heavy", "note", 2000, "N")
    assert (note.citation, result.record.notes) == ("Hoists 1", [note])
    assert (result.verdict, result.record.assumptions) == ("pass", ["is_knotted", "twist"])


@pytest.mark.parametrize(
    ("inputs", "names"),
    [
        ({}, []),
        ({"twist": 0.1}, ["twisted_rope"]),
        ({"length": "60 m"}, ["long_ropes"]),
        ({"is_knotted": True}, ["knots"]),
    ],
)
def test_an_extension_is_listed_by_its_check_its_condition_or_its_step(pack, inputs, names):
    assert [note.name for note in hoist(pack, **inputs).notes] == names


@pytest.mark.parametrize(
    ("statement", "flags", "names"),
    [
        ("cite used, twisted", ["extension"], ["twisted_rope"]),
        ('replace used = 0.1\n    replace check twisted "T": used <= 1', ["unconfirmed"], []),
    ],
)
def test_an_extension_outlasts_a_cite_but_not_its_replacement(pack, statement, flags, names):
    upper = f'procedure hoist\n  clause 9 "Upper"\n    {statement}'
    result = hoist(write_pack(pack.parent / "upper", upper, extends=[pack]), twist=0.1)
    assert step(result, "used").flags == flags
    assert [note.name for note in result.notes] == names


@pytest.mark.parametrize("format", ["text", "md", "html", "docx"])
@pytest.mark.parametrize(
    ("language", "texts"),
    [
        ("en", ["PASS", "A heavy", "Our own safe extensions", "twist is added", "Resistance"]),
        ("it", ["VERIFICATO", "Un carico pesante", "Nostre estensioni", "Resistenza"]),
    ],
)
def test_notes_stand_between_the_verdict_and_the_checks(pack, format, language, texts):
    data = hoist(pack, load="2 kN", twist=0.1).report(format, language)
    if format == "docx":
        data = zipfile.ZipFile(io.BytesIO(data)).read("word/document.xml")
    places = [data.decode().index(text) for text in texts]
    assert places == sorted(places)
    assert format == "text" or b"<load>" not in data


@pytest.mark.parametrize(("kept", "verdict"), [((0, 1), "pass"), ((0,), "fail"), ((1,), "fail")])
def test_a_record_that_lost_a_note_does_not_verify(pack, kept, verdict):
    record = json.loads(hoist(pack, load="2 kN", twist=0.1).to_json())
    record["notes"] = [record["notes"][at] for at in kept]
    path = pack.parent / "record.json"
    path.write_text(json.dumps(record))
    assert ruleengine.verify(path, str(pack)).verdict == verdict
