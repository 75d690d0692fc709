"""The manual's examples run, print what they show, and its links lead somewhere.

Each page runs from top to bottom in a copy of the project's root:

- `python` blocks share one namespace. One whose first line is `# NAME.py` is saved as that file.
- `pycon` blocks share it too, and must print what they show, as doctests do.
- In `console` blocks, `$ moonboot analyze` and `$ moonboot study` are run. The lines shown below
  them must be printed; `...` stands for anything.
- Other blocks, such as `sh`, are not run.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from tests.command_line import forgetting_added_functions, moonboot

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted(ROOT.glob("docs/**/*.md"))]
_NOT_COPIED = shutil.ignore_patterns(".*", "__pycache__", "moonboot_lib", "*venv*", "build", "dist")


def name_of(page):
    return page.relative_to(ROOT).as_posix().removeprefix("docs/")


def tokens_of(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text(encoding="utf-8"))


def examples_of(page):
    fences = (token for token in tokens_of(page) if token.type == "fence")
    return [fence for fence in fences if fence.info in ("python", "pycon", "console")]


def run_console(block):
    for example in re.split(r"^\$ ", block.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        command, _, shown = example.partition("\n")
        if command.startswith(("moonboot analyze", "moonboot study")):
            status, out, err = moonboot(*shlex.split(command, comments=True)[1:])
            assert status == (2 if shown.startswith("moonboot: error") else 0), f"{command}\n{err}"
            parts = (re.escape(" ".join(part.split())) for part in shown.split("..."))
            printed = " ".join((err + out).split())
            assert re.search(".*".join(parts), printed), f"{command} now prints:\n{err}{out}"


def run_python(fence, page, namespace):
    if file := re.match(r"# (\w+\.py)\n", fence.content):
        Path(file[1]).write_text(fence.content, encoding="utf-8")
    # Blank lines in front make a traceback point at the page's own line.
    exec(compile("\n" * (fence.map[0] + 1) + fence.content, page, "exec"), namespace)


def run_session(fence, page, namespace):
    test = doctest.DocTestParser().get_doctest(
        fence.content, namespace, page.name, page, fence.map[0]
    )
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    assert runner.run(test, clear_globs=False).failed == 0
    namespace.update(test.globs)


@pytest.mark.parametrize("page", list(filter(examples_of, PAGES)), ids=name_of)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT, tmp_path / "project", ignore=_NOT_COPIED))
    namespace = {"__name__": "__main__"}
    with forgetting_added_functions():
        for fence in examples_of(page):
            if fence.info == "python":
                run_python(fence, page, namespace)
            elif fence.info == "pycon":
                run_session(fence, page, namespace)
            else:
                run_console(fence.content)


def test_an_example_that_shows_other_numbers_fails(monkeypatch):
    monkeypatch.chdir(ROOT)
    command = "$ moonboot analyze assets/examples/river_lengths.csv --statistic median\n"
    run_console(command + "...\nEstimate 425\n...\nSeed 1\n")
    with pytest.raises(AssertionError, match="now prints"):
        run_console(command + "Estimate 426\n")


def anchors_of(page):
    tokens = tokens_of(page)
    titles = (
        tokens[i + 1].content for i, token in enumerate(tokens) if token.type == "heading_open"
    )
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_relative_links(page):
    inline = (child for token in tokens_of(page) for child in token.children or ())
    links = (token.attrGet("href") or token.attrGet("src") for token in inline)
    for link in map(urlsplit, filter(None, links)):
        if not link.scheme:
            target = page.parent / unquote(link.path) if link.path else page
            assert target.exists(), f"{link.path} does not exist"
            if link.fragment and target.suffix == ".md":
                assert unquote(link.fragment) in anchors_of(target), (
                    f"no heading for {link.geturl()}"
                )
