import pytest

from tests.pack.harness import Bench, make_case

MARKUP = "<script>alert(1)</script>"


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    passing = [make_case(f"fine{number}", rule="network.E87") for number in range(60)]
    wrong = make_case("wrong", rule="network.E86", title=MARKUP)
    bench = Bench(tmp_path_factory.mktemp("report"), *passing, wrong, "throw", name=MARKUP)
    bench.run()
    return (bench.out / "report.html").as_uri()


@pytest.fixture
def page(browser, report):
    """The report at phone width. It must ask for nothing, and raise no error or dialog."""
    events = []
    page = browser.new_page(viewport={"width": 390, "height": 800})
    page.on("pageerror", lambda error: events.append(error))
    page.on("dialog", lambda dialog: (events.append(dialog), dialog.dismiss()))
    page.on("request", lambda request: request.url.startswith(report) or events.append(request))
    page.goto(report)
    yield page
    page.close()
    assert events == []


def shown(page):
    page.wait_for_load_state()
    return page.locator("td.col-testId").all_inner_texts()


def test_it_opens_on_the_summary_and_text_stays_text(page):
    assert page.inner_text("h1") == f"MT54x conformance: {MARKUP} 1"
    assert page.inner_text(".headline strong") == "Failed"
    assert page.locator(".tally").first.locator("td").all_inner_texts() == ["60", "1", "1"]
    assert "Of 2 rules, 2 were tested and 1 had a check that did not pass" in page.inner_text("body")
    assert shown(page)[:2] == ["throw", "wrong"]
    assert page.locator("td.col-outcome").all_inner_texts()[:3] == ["crashed", "failed", "passed"]
    assert "<img src=x onerror=alert(1)>" in page.locator(".log").first.inner_text()
    assert MARKUP in page.locator(".log").nth(1).inner_text()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_cases_are_paged_and_can_be_found(page):
    assert len(shown(page)) == 50
    with page.expect_navigation():
        page.click("text=Next")
    assert len(shown(page)) == 12
    with page.expect_navigation():
        page.get_by_role("link", name="network.E86").first.click()
    assert shown(page) == ["wrong"]
    page.fill("[name=about]", "")
    page.select_option("[name=outcome]", "crashed")
    with page.expect_navigation():
        page.click("#search button")
    assert shown(page) == ["throw"]
