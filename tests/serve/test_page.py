import shutil

import pytest

import tiny
from serve.running_server import RunningServer

playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
CHROMIUM = shutil.which("chromium")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=30_000)
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, server_url):
    """The page, which must raise no error and ask no other host."""
    page = browser.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url.startswith(server_url) or faults.append(request.url))
    page.goto(server_url)
    yield page
    page.close()
    assert not faults


def test_typing_shows_edits_alternatives_and_the_trellis(page):
    text = "The frery paintedthe light house storm yweather"
    page.get_by_label("Your text").fill(text)
    expect(page.locator("#corrected")).to_have_text("The ferry painted the lighthouse stormy weather")
    expect(page.locator("#edits .tag")).to_have_text(["in-word", "split", "merge", "transfer"])
    expect(page.locator("#alternatives tr")).to_have_count(len(tiny.corrector().suggest(text)))
    best = ["The", "ferry", "painted the", "lighthouse", "∅", "stormy weather", "∅"]
    expect(page.locator("#trellis .best .label")).to_have_text(best)
    page.fill("#text", "")
    expect(page.locator("#results")).to_be_hidden()
    page.click("#example")
    expect(page.locator("#trellis svg")).to_be_visible()


def test_markup_stays_text_and_offsets_count_code_points(page):
    text = '😀𝒳 <img src="x" onerror="document.title=1"> <b>frery</b> a&amp;b $& привет </td> a leter'
    page.fill("#text", text)
    expect(page.locator("#corrected")).to_have_text(text.replace("frery", "ferry").replace("leter", "letter"))
    expect(page.locator("#corrected mark")).to_have_text(["ferry", "letter"])
    expect(page.locator("main img, #corrected b, #edits b, .context b, b b")).to_have_count(0)
    assert "a&amp;b" in page.locator("#trellis .heading").all_text_contents()


def test_long_and_wordless_texts(page):
    sentence = "Their boat is over there. "
    page.fill("#text", sentence * 30)
    expect(page.locator("#trellis-note")).to_have_text("… and 30 more columns")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    page.fill("#text", sentence * 400 + "A leter came.")
    expect(page.locator("#trellis-note")).to_contain_text("at most 10000")
    expect(page.locator("#corrected mark")).to_have_text(["letter"])
    page.fill("#text", "...")
    expect(page.locator("#trellis-note")).to_have_text("The text has no words.")


def test_alternatives_show_only_where_they_differ_and_can_be_asked_about(page):
    text = "😀 The frery. " + "12 " * 50 + "A leter came."
    others = tiny.corrector().suggest(text)[1:]
    page.fill("#text", text)
    expect(page.locator("#alternatives tr")).to_have_count(len(others) + 1)
    rows = page.locator("#alternatives tr").all()[1:]
    best_words = tiny.corrector().correct(text).replace(".", "").split()
    for row, reading in zip(rows, others, strict=True):
        differing = [word for word in reading.text.replace(".", "").split() if word not in best_words]
        assert " ".join(row.locator("b").all_text_contents()).split() == differing
        assert "12 12" not in row.text_content()

    rows[1].get_by_text("Why not?").click()
    explanation = tiny.corrector().explain(text, versus=others[1].text)
    expect(page.locator("#verdict")).to_have_text(explanation.versus.reason)
    shown = [float(number.replace("−", "-")) for number in page.locator("summary .number").all_text_contents()]
    assert sum(shown) == pytest.approx(explanation.winner.score - others[1].score, abs=0.1)
    page.fill("#versus", text.replace("leter", "window"))
    expect(page.locator("#obstacles")).to_contain_text("leter → window: never proposed")


def test_a_narrow_page_shows_that_the_trellis_scrolls_and_cuts_no_row(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.fill("#text", "a")
    expect(page.locator("#trellis svg")).to_be_visible()
    expect(page.locator("#trellis-scrolling")).to_be_hidden()
    page.fill("#text", "A leter. " * 10)
    page.get_by_text("Show all 10 edits").click()
    expect(page.locator("#edits tr")).to_have_count(10)
    expect(page.get_by_label("Scroll the trellis left")).to_be_disabled()
    page.get_by_label("Scroll the trellis right").click()
    expect(page.get_by_label("Scroll the trellis left")).to_be_enabled()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.evaluate("[...document.querySelectorAll('.pair *')].every(e => e.scrollHeight <= e.clientHeight + 1)")


def test_a_model_can_be_chosen_where_there_are_several(page, browser, tmp_path):
    expect(page.get_by_label("Model")).to_be_hidden()
    tiny.corrector().save(plain := tmp_path / "plain.ghmm")
    tiny.corrector().with_words(["zorblet"]).save(shop := tmp_path / "shop.ghmm")
    with RunningServer("--model", f"plain={plain}", "--model", f"shop={shop}") as server, browser.new_page() as other:
        other.goto(server.url)
        other.fill("#text", "zorblte")
        expect(other.locator("#corrected")).to_have_text("zorblte")
        other.get_by_label("Model").select_option("shop")
        expect(other.locator("#corrected")).to_have_text("zorblet")
        expect(other.locator("#trellis .best .label")).to_have_text(["zorblet"])


def test_faults_are_shown_and_then_cleared(page):
    page.evaluate("""() => {
        const box = document.getElementById("text");
        box.value = "a" + String.fromCharCode(0xd800);
        box.dispatchEvent(new Event("input"));
    }""")
    expect(page.get_by_role("alert")).to_contain_text("lone surrogate")
    page.route("**/suggest", lambda route: route.abort(), times=1)
    page.fill("#text", "a")
    expect(page.get_by_role("alert")).to_have_text("The server does not answer.")
    page.fill("#text", "a leter")
    expect(page.locator("#corrected")).to_have_text("a letter")
    expect(page.locator("#problem")).to_be_hidden()


def test_the_search_box_completes_as_one_types(page):
    box = page.get_by_role("combobox", name="Search box")
    box.press_sequentially("<b> the frery ligth")
    expect(page.get_by_role("option").first).to_have_text("<b> the ferry lighthouse")
    box.press("ArrowDown")
    box.press("Enter")
    expect(box).to_have_value("<b> the ferry lighthouse")
    expect(page.locator("#completions")).to_be_hidden()
    box.fill("warm br")
    page.get_by_role("option", name="warm brother").click()
    expect(box).to_have_value("warm brother")
