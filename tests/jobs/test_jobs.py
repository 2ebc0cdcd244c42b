import hashlib
import io
import json
import re
import shutil
import struct
import zlib
from pathlib import Path

import docx
import pypdf
import pytest
from support import ROOT, run

import ruleengine

# The factor on yield is 1.05 in NTC 2018 and 1.0 in the Eurocode: 28.48 cm2 of S235 carry 637.5 or 669.4 kN.
FORCES = "member,combination,x [m],N_Ed [kN]\nT1,u,0.5,600\nT2,u,0,300\nT10,u,0,100\n"
MEMBERS = "member,section,start_node,end_node\nT1,IPE 200,1,2\nT2,IPE 200,2,3\nT10,IPE 300,3,1\n"
JOB = """title = "Ties"
code = "ntc18"
{top}
[[part]]
case = "tie.toml"
table = "forces.csv"
members = "members.csv"
nodes = "nodes.csv"
{more}
[[part]]
case = "column.toml"
"""
HOSTILE = '<script>alert(1)</script> #read("/x") *b* $x$ {version} \\'


def write(forces=FORCES, top="", more=""):
    shutil.copy(ROOT / "examples" / "column.toml", "column.toml")
    Path("tie.toml").write_text('procedure = "member"\ninputs.steel = "S235"')
    Path("forces.csv").write_text(forces)
    Path("members.csv").write_text(MEMBERS)
    Path("nodes.csv").write_text("node,x [m],y [m],z [m]\n1,0,0,0\n2,4,0,0\n3,2,0,3\n")
    Path("job.toml").write_text(JOB.format(top=top, more=more), "utf-8")


def png(width=2, height=1):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    heading = b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0)
    pixels = b"IDAT" + zlib.compress(bytes(height * (width + 1)))
    return b"\x89PNG\r\n\x1a\n" + b"".join(map(chunk, (heading, pixels, b"IEND")))


def pages(data):
    return [page.extract_text() for page in pypdf.PdfReader(io.BytesIO(data)).pages]


@pytest.mark.parametrize(
    ("forces", "verdict", "status"),
    [
        (FORCES, "pass", 0),
        (FORCES.replace("600", "650"), "fail", 1),
        (FORCES.replace("600", "-60"), "incomplete", 3),
        (FORCES.replace("T10,u,0,100\n", ""), "incomplete", 3),
    ],
)
def test_the_worst_part_gives_the_verdict_and_the_status(forces, verdict, status, here):
    write(forces)
    ran = run("job", "job.toml", "--format", "json")
    found = json.loads(ran.out)
    assert (ran.status, found["verdict"]) == (status, verdict)
    assert [part["verdict"] for part in found["parts"]] == [verdict, "pass"]
    assert len(found["parts"][0]["items"]) == 3


def test_the_worst_member_of_each_section_is_worked_unless_the_job_names_others(here):
    def worked():
        return [
            each.title.split(",")[0] for each in ruleengine.job("job.toml").parts[0].calculations
        ]

    write()
    assert worked() == ["T1", "T10"]
    write(more='worked = ["T2"]')
    assert worked() == ["T2"]
    command = ["batch", "tie.toml", "forces.csv", "--members", "members.csv", "--code", "ntc18"]
    for detail, count in ([], 2), (["--detail", "full"], 3):
        run(*command, "--report", "r.md", *detail)
        assert len(re.findall(r"(?m)^## T\d+, u", Path("r.md").read_text("utf-8"))) == count


def test_a_record_is_replayed_and_any_change_is_found(here):
    write()
    run("job", "job.toml", "-o", "record.json")
    stored = json.loads(Path("record.json").read_text("utf-8"))
    digest = hashlib.sha256(Path("forces.csv").read_bytes()).hexdigest()
    assert stored["files"]["forces.csv"] == f"sha256:{digest}" and str(here) not in str(stored)
    assert run("verify", "record.json").status == 0

    stored["parts"][0]["items"][1]["utilisation"] = 0.1
    Path("edited.json").write_text(json.dumps(stored))
    assert ruleengine.verify("edited.json").changed_items[0][0].name == "T2"

    write(FORCES.replace("T2,u,0,300", "T2,u,0,300.0"))
    found = ruleengine.verify("record.json")
    assert (found.verdict, found.changed_files, found.changed_items) == ("fail", ["forces.csv"], [])

    write()
    Path("job.toml").rename("moved.toml")
    assert run("verify", "record.json").status == 3
    assert run("verify", "record.json", "--job", "moved.toml").status == 0


def test_a_comparison_names_the_member_and_the_clause(here):
    write(FORCES.replace("600", "650"))
    ran = run("compare", "job.toml", "--codes", "ec3,ntc18", "--format", "json")
    (change,) = json.loads(ran.out)["changes"]
    assert (ran.status, change["name"]) == (1, "T1")
    assert [each["utilisation"] for each in change["results"]] == pytest.approx(
        [650 / 669.4, 650 / 637.5], 1e-3
    )
    assert [(c["name"], c["clauses"]["ntc18"]) for c in change["causes"]] == [
        ("gamma_M0", "NTC 2018 4.2.4.1.1")
    ]
    assert "NTC 2018 4.2.4.1.1" in run("compare", "job.toml", "--codes", "ec3,ntc18").out


def test_a_comparison_names_a_factor_of_the_combination(here):
    # A load that helps keeps 0.8 of itself in 2018, and none in 2008: 1.5 x 450 - 0.8 x 100 = 595 kN, or 675.
    write("member,action,N_Ed [kN]\nT1,G2,-100\nT1,W,450\n")
    actions = 'inputs.tension_only = true\n[actions]\nG2.kind = "non_structural"\nW.kind = "wind"'
    Path("tie.toml").write_text(Path("tie.toml").read_text() + "\n" + actions)
    (change,) = ruleengine.job("job.toml").compare(["ntc08", "ntc18"]).changes
    assert [item.verdict for item in change.items.values()] == ["fail", "pass"]
    assert [(each.name, each.is_action) for each in change.reasons] == [("G2", True)]


def test_the_users_text_and_logo_stay_inert_in_every_format(here):
    Path("logo.png").write_bytes(png())
    text = json.dumps(HOSTILE)
    write(
        top=f'logo = "logo.png"\nproject.client = {text}\n[[text]]\ntitle = {text}\nbody = {text}'
    )
    job = ruleengine.job("job.toml")
    html = job.report("html").decode()
    assert "<script" not in html and html.count("&lt;script&gt;") == 4 and "data:image/png" in html
    assert "<script" not in job.report("md").decode().replace("\\<", "")
    assert " ".join(pages(job.report("pdf"))).count('#read("/x") *b* $x$ {version}') == 4
    word = docx.Document(io.BytesIO(job.report("docx")))
    assert HOSTILE in [each.text for each in word.paragraphs] and word.inline_shapes


def test_the_italian_document_names_the_law_and_leaves_the_judgement_to_the_designer(here):
    write()
    text = ruleengine.job("job.toml").report("md", "it").decode()
    assert "17 gennaio 2018" in text and "14 gennaio 2008" not in text
    assert "| T1 | IPE 200 | u | 0,5 |" in text and text.index("| T2 |") < text.index("| T10 |")
    assert "Da redigere" in text.split("Giudizio motivato")[-1]
    write(top='[[text]]\nsection = "judgement"\nbody = "Accettabili."')
    text = ruleengine.job("job.toml").report("md", "it").decode()
    assert "Da redigere" not in text.split("Giudizio motivato")[-1] and "Accettabili." in text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b'<svg xmlns="http://www.w3.org/2000/svg"><script/></svg>', "no whole PNG or JPEG"),
        (png()[:40], "no whole PNG or JPEG"),
        (png(5000), "4,000 pixels"),
        (png() + bytes(1_000_000), "larger than the limit"),
    ],
    ids=["svg", "cut", "wide", "large"],
)
def test_a_logo_is_a_small_picture_of_pixels(data, message, here):
    Path("logo.png").write_bytes(data)
    write(top='logo = "logo.png"')
    with pytest.raises(ruleengine.InputError, match=message):
        ruleengine.job("job.toml")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"more": 'tabel = "x"'}, "unknown key 'tabel'"),
        ({"more": 'apart = ["T1"]'}, "'apart' is for a part that has 'at'"),
        ({"more": 'worked = ["T3"]'}, "no member 'T3'"),
        ({"top": 'logo = "none.png"'}, "which is no file"),
        ({"top": f'[[text]]\nbody = "{"a" * 20_001}"'}, "'body' has the wrong form"),
        ({"forces": FORCES.replace("300", "x")}, "row 3"),
    ],
)
def test_bad_input_stops_the_job_before_anything_is_written(changes, message, here):
    write(**changes)
    ran = run("job", "job.toml", "-o", "out.md")
    assert ran.status == 2 and message in ran.err and not Path("out.md").exists()


def test_a_job_neither_follows_a_link_out_of_its_folder_nor_writes_over_its_input(here):
    write()
    assert "is an input" in run("job", "job.toml", "-o", "forces.csv", "--format", "md").err
    Path("column.toml").unlink()
    Path("column.toml").symlink_to(ROOT / "examples" / "column.toml")
    assert "leads out of the job's folder" in run("job", "job.toml").err


def test_the_shed_passes_in_forty_pages():
    job = ruleengine.job(ROOT / "examples" / "shed" / "job.toml")
    assert job.verdict == "pass" and len(job.parts[0].items) == 133
    assert len(pages(job.report("pdf", "it"))) <= 40
