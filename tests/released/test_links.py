"""A link that was shared with a release still leads to the same analysis."""

from urllib.parse import parse_qsl, urlsplit

from moonboot_lib.simulation.studies.presets import PRESETS
from moonboot_lib.ui.lessons import LESSONS
from moonboot_lib.ui.links import from_parameters, to_parameters
from moonboot_lib.ui.navigation import PAGES
from tests.released.records import each_item, each_release, recorded


@each_item(("link", "text"), "links", "shown")
def test_the_manuals_links(release, link, text, open_app):
    url = urlsplit(link)
    app = open_app(url.path.strip("/") or "home", **dict(parse_qsl(url.query)))
    shown = [each.value for kind in (app.title, app.markdown, app.metric) for each in kind]
    assert text in " ".join(shown).replace("\u2060", "").replace("\\", "")
    assert not app.error
    assert not [each for each in app.warning if "this link" in str(each.proto)]


@each_release
def test_every_parameter_is_understood(release):
    for query in recorded(release, "links")["queries"]:
        parameters = dict(parse_qsl(query))
        analysis, problems = from_parameters(parameters)
        assert problems == []
        assert parameters.items() <= to_parameters(analysis).items()


@each_release
def test_every_page_study_and_lesson_keeps_its_name(release):
    links = recorded(release, "links")
    for key, names in {"pages": PAGES, "studies": PRESETS, "lessons": LESSONS}.items():
        assert set(links[key]) <= set(names)
