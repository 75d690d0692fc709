"""`help()` is enough for every public name."""

import doctest
import inspect
import re

import pytest

import moonboot_lib as mb

PUBLIC = [name for name in mb.__all__ if name != "__version__"]


def sections(name):
    return set(re.findall(r"^(\w+)\n-{3,}$", inspect.getdoc(getattr(mb, name)), re.MULTILINE))


@pytest.mark.parametrize("name", PUBLIC)
def test_it_says_what_goes_in_and_what_comes_out_with_an_example(name):
    found = sections(name)
    assert "Examples" in found
    assert found & {"Parameters", "Attributes", "Returns"}
    if inspect.isfunction(target := getattr(mb, name)):
        assert "Parameters" in found
        assert found & {"Returns", "Yields"}
        text = inspect.getdoc(target).partition("Parameters\n")[2]
        heads = " ".join(re.findall(r"^([\w*, ]+?)(?: : .*)?$", text, re.MULTILINE))
        assert set(inspect.signature(target).parameters) <= set(re.findall(r"\w+", heads))


@pytest.mark.parametrize("name", ["CATALOGUE", "MODELS"])
def test_the_examples_that_belong_to_no_function_or_class(name):
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(getattr(mb, name)), {}, name, None, 0)
    outcome = doctest.DocTestRunner().run(test)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)
