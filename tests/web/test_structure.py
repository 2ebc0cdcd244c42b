"""A whole structure, in the browser."""

import zipfile

from playwright.sync_api import expect
from support import ROOT, run

# Compression is positive here, and the last column has no unit.
PASTED = (
    "Asta\tComb\tNormale\tM3\nC1\tSLU\t1250,0\t0\n<img src=x>\tSLU\t1000,0\t0\nT1\tSLU\t-200,5\t0\n"
)


def step(page, name):
    page.locator(f"#steps [data-step={name}]").click()
    expect(page.locator("#step:not(.stale)")).to_be_visible()


def downloaded(page, button):
    with page.expect_download() as arriving:
        button.click()
    return arriving.value.path()


def test_a_pasted_table_is_corrected_completed_checked_and_saved(page, here):
    page.get_by_role("button", name="Whole structure").click()
    page.select_option("#job-code", "ntc08")
    expect(page.locator("#step:not(.stale)")).to_be_visible()
    page.fill("#paste", PASTED)
    page.get_by_label("Read as: Normale").select_option("N_Ed")
    page.get_by_label("Unit: Normale").fill("kN")
    page.get_by_label("Unit: Normale").press("Enter")
    expect(page.locator("#facts")).to_have_text("rows: 3; members: 3")
    page.get_by_label("Reverse the sign: Normale").check()
    step(page, "results")
    expect(page.locator("#step .errors")).to_contain_text("M3")
    step(page, "forces")
    page.get_by_label("Read as: M3").select_option("-")
    expect(page.locator("#columns .needed")).to_have_count(0)

    step(page, "members")
    page.fill("#shared-steel", "S235")
    page.get_by_label("Tick all that were found").check()
    for column, value in (("section", "HE 240 A"), ("L_cr_y", "3,5"), ("L_cr_z", "3.5")):
        page.select_option("#fill-column", column)
        page.fill("#fill-value", value)
        page.click("#fill")
    step(page, "results")
    # The column of the manual: 1250 kN against 1329 kN.
    expect(page.locator("#ranking tbody tr").first).to_contain_text("0.940")
    page.fill("#ranking-filter", "img")
    page.get_by_role("button", name="<img src=x>").click()
    expect(page.locator("#member .banner")).to_contain_text("0.752")
    assert page.locator("img").count() == 0

    zipfile.ZipFile(saved := downloaded(page, page.locator("#job-save"))).extractall(here)
    assert "0.940" in run("job", "job.toml").out
    page.click("#job-new")
    expect(page.locator("#columns")).to_have_count(0)
    page.set_input_files("#job-files", saved.rename(here / "saved.zip"))
    expect(page.get_by_label("Reverse the sign: Normale")).to_be_checked()
    step(page, "members")
    page.get_by_label("C1: section").fill("HE 220 A")
    step(page, "results")
    expect(page.locator("#job-verdict")).to_have_text("FAIL")


def test_actions_a_joint_and_the_report_in_italian(page):
    page.select_option("#language", "it")
    page.set_input_files("#file", ROOT / "examples" / "base-plate.toml")
    expect(page.locator("#status")).to_contain_text("VERIFICATO")
    page.click("#to-job")
    step(page, "forces")
    rows = "".join(f"P1;{a};{x};{n}\n" for a, n in (("G", -100), ("Q", -60)) for x in (0, 4))
    page.fill("#paste", "member;action;x [m];N_Ed [kN]\n" + rows)
    expect(page.locator("#facts")).to_have_text("righe: 4; aste: 1")
    step(page, "members")
    for name, value in {"section": "HE 200 B", "steel": "S235", "L": "4"}.items():
        page.fill(f"#shared-{name}", value)
    for name in ("L_cr_y", "L_cr_z"):
        page.fill(f"#shared-{name}", "1,0 L")

    step(page, "actions")
    page.get_by_role("button", name="Dichiara i casi di carico").click()
    page.get_by_label("G: kind").select_option("permanent")
    page.get_by_label("Q: kind").select_option("imposed")
    page.get_by_label("Q: category").select_option("B")
    expect(page.locator("#combinations")).to_contain_text("1,35 G + 1,5 Q")
    step(page, "joints")
    page.get_by_label("Prendi le sollecitazioni dalle aste").check()
    page.get_by_label("Asta", exact=True).fill("P*")

    step(page, "results")
    expect(page.locator("#job-verdict")).to_have_text("VERIFICATO")
    page.get_by_role("button", name="P1", exact=True).click()
    expect(page.locator(".diagrams")).to_contain_text("-225")
    for width in (1440, 900, 390):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.locator("#ranking").bounding_box()["width"] < width
        assert page.evaluate("document.documentElement.scrollWidth") <= width

    step(page, "report")
    page.fill("#project-client", "Rossi & figli")
    texts = {}
    for length in ("summary", "short"):
        page.select_option("#job-length", length)
        button = page.locator("#step").get_by_role("button", name="HTML")
        texts[length] = downloaded(page, button).read_text("utf-8")
    assert "Rossi &amp; figli" in texts["summary"]
    assert len(texts["summary"]) < len(texts["short"])


def test_a_model_file_gives_its_members(page):
    page.set_input_files("#file", ROOT / "examples" / "portal" / "portal.s2k")
    page.get_by_label("Join the elements").check()
    expect(page.locator("#facts")).to_contain_text("members: 3")
    step(page, "results")
    expect(page.locator("#job-verdict")).to_have_text("INCOMPLETE")
    step(page, "members")
    page.get_by_label("Tick all that were found").check()
    for column in ("L_cr_y", "L_cr_z", "L_LT"):
        page.select_option("#fill-column", column)
        page.fill("#fill-value", "1.5")
        page.click("#fill")
    step(page, "results")
    expect(page.locator("#job-verdict")).to_have_text("PASS")
