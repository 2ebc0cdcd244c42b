import json
import re
import socket
import tomllib

import pytest
from support import COLUMN, COURIER, ROOT, run
from workbench_client import post

import ruleengine

CASE = {"code": "ntc08", "procedure": "member", "inputs": ruleengine.read_case(COLUMN).inputs}


def test_the_example_of_the_docs_answers_as_they_say(address):
    body = re.search(
        r"```json\n(.*?)```", (ROOT / "docs" / "workbench.md").read_text("utf-8"), re.S
    )[1]
    status, found = post(address, "check", json.loads(body))
    assert (status, found["verdict"], found["needs"]) == (200, "incomplete", ["L_cr_y", "L_cr_z"])


@pytest.mark.parametrize(
    "headers", [{"Host": "other.invalid"}, {"Origin": "http://other.invalid"}, {"Origin": "null"}]
)
def test_another_site_is_refused(address, headers):
    assert post(address, "check", {"case": CASE}, **headers)[0] == 403


def test_a_large_request_is_refused_before_it_is_read(address):
    assert post(address, "check", b"", **{"Content-Length": "3000000"})[0] == 413


@pytest.mark.parametrize(
    "change",
    [
        {"code": str(ROOT / "codes" / "ec3")},
        {"code": "ec3+./codes/ec3/annexes/it"},
        {"inputs_for": {str(ROOT / "codes" / "ec3"): {}}},
    ],
)
def test_no_path_in_a_request_is_opened(address, change):
    status, found = post(address, "check", {"case": CASE | change})
    assert (status, "--pack" in found["errors"][0]["mend"]) == (422, True)


@pytest.mark.parametrize(
    ("route", "body", "status"),
    [
        ("check", b"{", 400),
        ("check", b"[" * 5000, 400),
        ("check", {"case": CASE | {"inputs": {"N_Ed": [{}]}}}, 422),
        ("check", {"case": CASE | {"procedure": "beem"}}, 422),
        ("clause", {"case": CASE, "id": -1}, 422),
        ("open", b"\x89PNG\0\0", 422),
        ("open", b'procedure = "member"\ninputs = { L = nan }', 422),
    ],
)
def test_a_bad_request_gets_a_message(address, route, body, status):
    answered, found = post(address, route, body)
    assert (answered, bool(found["errors"][0]["message"])) == (status, True)


def test_a_case_file_comes_back_whole(address, here):
    text = """title = "Perché"\ncode = "../somewhere/courier"\nprocedure = "trip"
        project = { name = "A" }\noverrides = { margin = 1.5 }\ninputs_for.ec3 = { x = "1 m" }
        inputs = { van = "Small 1" }
        load_cases = [{ name = "2", parcels = [{ mass = "1 kg" }] }, { name = "1", parcels = [] }]"""
    before = ruleengine.case_from_bytes(text.encode())
    _, opened = post(address, "open", text.encode("utf-16"))
    after = ruleengine.case_from_bytes(post(address, "save", opened)[1]["text"].encode())
    for name in ("title", "project", "overrides", "inputs", "inputs_for", "load_cases"):
        assert repr(getattr(after, name)) == repr(getattr(before, name))
    assert after.code == str(COURIER.resolve())


def test_every_word_of_the_page_has_its_italian():
    texts = [path.read_text("utf-8") for path in (ROOT / "ruleengine/web/static").rglob("*.*")]
    pattern = r'(?:say\(|hint\(|links\(|data-say=|data-label=)"([^"]+)"'
    known = set(re.findall(r'(?m)^  "([^"]+)":', "".join(texts)))
    assert set(re.findall(pattern, "".join(texts))) - known == set()


def test_every_procedure_has_an_example_that_passes_and_inputs_to_ask_first(address):
    examples = post(address, "start", {})[1]["examples"].values()
    cases = {case["procedure"]: case for case in examples if case["code"] != "ec9"}
    assert set(cases) == set(ruleengine.load("ec3").procedures)
    for case in cases.values():
        form = post(address, "form", {"case": case})[1]
        assert form["required"] + form["usual"], case["procedure"]
        assert post(address, "check", {"case": case})[1]["verdict"] == "pass", case["title"]


def test_the_forms_name_only_inputs_that_exist():
    forms = tomllib.loads((ROOT / "clauses" / "forms" / "forms.toml").read_text("utf-8"))
    programs = [ruleengine.load(code).program for code in ("ntc18", "ec9")]
    for name, own in [*forms["procedures"].items(), *forms["tasks"].items()]:
        scopes = (each.procedures.get(own.get("procedure", name)) for each in programs)
        known = {input for scope in scopes if scope for input in scope.inputs}
        named = {n for key in ("required", "usual", "sketch", "signs") for n in own.get(key, ())}
        assert named - known == set(), name


def test_a_port_in_use_is_a_message():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        ran = run("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (ran.status, "--port" in ran.err) == (2, True)


@pytest.mark.parametrize(("language", "status"), [("en", 200), ("it", 422)])
def test_in_italian_a_point_before_three_digits_is_refused(address, language, status):
    inputs = {"section": "HE 240 A", "steel": "S235", "N_Ed": "1.250 kN"}
    case = {"code": "ec3", "procedure": "member", "inputs": inputs}
    assert post(address, "check", {"case": case, "language": language})[0] == status
