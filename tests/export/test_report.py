import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib import diagnostics
from moonboot_lib.export import DataSource, html_report, sentence
from moonboot_lib.export.methods import methods_paragraph
from tests.command_line import moonboot
from tests.export.cases import AWKWARD_NAMES, VALUES, analysed, named


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a report from disk. It must ask for nothing else, and raise no error."""
    page, requests, errors = browser.new_page(offline=True), [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.set_default_timeout(120_000)
    file = tmp_path / "report.html"

    def open_page(html):
        file.write_text(html, encoding="utf-8")
        page.goto(file.as_uri())
        page.wait_for_selector("figure:last-child .main-svg")
        return page

    yield open_page
    page.close()
    assert (requests, errors) == ([file.as_uri()], [])


def test_the_report_opens_offline_with_everything_in_it(open_report):
    problem, result = analysed("max", named("depth"), m="bickel", seed=77)
    source = DataSource("file", "a.csv", columns=("depth",), notes=("Seen.",), cautions=("Guess.",))
    politis = diagnostics.choose_size(problem, "politis")
    page = open_report(html_report(problem, result, source, [politis]))
    page.click("summary")
    text = page.inner_text("body")
    expected = [sentence(result), methods_paragraph(result), "a.csv", "Seen.", "Guess.", "seed=77"]
    expected += [*(w.message for w in result.warnings), mb.__version__, "10.32614/RJ-2025-031"]
    expected += [*result.plan.reasons, result.m_verdict.explanation, f"Trust\n{result.trust}"]
    assert [words for words in expected if words not in text] == []
    points = page.locator(".plot").evaluate_all("(all) => all.map((p) => p.calcdata.flat().length)")
    assert len(points) == 8
    assert all(points)


@pytest.mark.parametrize(
    ("statistic", "flags", "titles"),
    [
        ("regression(y ~ x)", ["--by", "g", "--null", 0], ["The estimates", "The fitted line"]),
        ("fdh(y ~ x)", [], ["The units, ranked", "The frontier"]),
    ],
)
def test_the_commands_report_of_a_table(open_report, tmp_path, statistic, flags, titles):
    data, written = tmp_path / "data.csv", tmp_path / "written.html"
    pd.DataFrame({"x": VALUES, "y": VALUES + VALUES[::-1], "g": [*"ab"] * 40}).to_csv(data)
    printed = moonboot("analyze", data, "--statistic", statistic, *flags, "--report", written).out
    page = open_report(written.read_text(encoding="utf-8"))
    rows = [row.replace("−", "-").split() for row in page.locator(".rows tr").all_inner_texts()]
    assert rows == [line.split() for line in printed.split("\n\n")[1].splitlines()]
    assert page.locator("h3").all_inner_texts() == titles
    assert all(plot.locator(".point").count() for plot in page.locator(".plot").all())
    with page.expect_download() as download:
        page.locator("[data-title^='Download plot']").first.click(force=True)
    assert download.value.suggested_filename == "moonboot.svg"


def test_names_stay_plain_text(open_report):
    name = " ".join(AWKWARD_NAMES[::-1])
    source = DataSource("file", name, columns=(name,), notes=(name,), options={"sheet": name})
    page = open_report(html_report(*analysed("median", named(name)), source))
    tidy = " ".join(name.split())
    assert page.inner_text("h1") == page.title() == f"Confidence interval for the median of {tidy}"
    assert page.inner_text("#notes li") == tidy
    assert page.locator(".xtitle").first.text_content().startswith(tidy[:55])
    assert (page.evaluate("window.ran"), page.locator("img").count()) == (None, 0)


@pytest.mark.parametrize(
    ("data", "statistic"),
    [(VALUES[:5], "mean"), ([1] * 5 + [2] * 40 + [3] * 5, "median"), ([*range(10), 9, 9], "max")],
)
def test_awkward_data_still_get_a_report(data, statistic):
    problem, result = analysed(statistic, data)
    report = html_report(problem, result, DataSource("pasted", "", columns=("x",)))
    assert report.count('class="finding"') == len(result.findings) > 0
