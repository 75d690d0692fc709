"""A program written against a release still runs, and gives its numbers."""

import inspect
import pkgutil
import re
import runpy

import pytest

import moonboot_lib as mb
from tests.released.records import (
    assert_has_the_table,
    each_file,
    each_item,
    each_release,
    recorded,
    same,
)

Parameter = inspect.Parameter
_VARIADIC = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)


def breaks(target, arguments):
    """Why a call with the recorded arguments, given by position or by name, would now fail."""
    now = inspect.signature(target).parameters
    by_position = [name for name, p in now.items() if p.kind is Parameter.POSITIONAL_OR_KEYWORD]
    before = dict(argument.split(":") for argument in arguments)
    for place, (name, kind) in enumerate(before.items()):
        if kind.startswith("VAR_"):
            if kind not in {each.kind.name for each in now.values()}:
                yield f"{name} is gone"
        elif name not in now or now[name].kind in (Parameter.POSITIONAL_ONLY, *_VARIADIC):
            yield f"{name} is gone"
        elif kind != "KEYWORD_ONLY" and by_position[place : place + 1] != [name]:
            yield f"{name} has moved"
    for name, parameter in now.items():
        is_required = parameter.default is Parameter.empty and parameter.kind not in _VARIADIC
        if is_required and name not in before:
            yield f"{name} is new and has no default"


@each_release
def test_every_name_is_there_with_its_arguments(release):
    broken = {}
    for name, arguments in recorded(release, "interface")["names"].items():
        try:
            target = pkgutil.resolve_name(name)
        except (ImportError, AttributeError) as error:
            broken[name] = [str(error)]
            continue
        if arguments and (reasons := list(breaks(target, arguments))):
            broken[name] = reasons
    assert broken == {}


@pytest.mark.parametrize(
    ("function", "reasons"),
    [
        (lambda a, new=0, *, b, newer=0: 0, []),
        (lambda a: 0, ["b is gone"]),
        (lambda b, a: 0, ["a has moved"]),
        (lambda *, a, b: 0, ["a has moved"]),
        (lambda a, *, b, new: 0, ["new is new and has no default"]),
    ],
)
def test_a_broken_signature_is_noticed(function, reasons):
    assert list(breaks(function, ["a:POSITIONAL_OR_KEYWORD", "b:KEYWORD_ONLY"])) == reasons


@each_item(("call", "numbers"), "interface", "numbers")
def test_numbers(release, call, numbers):
    exec(recorded(release, "interface")["setup"], namespace := {"mb": mb})
    assert list(eval(call, namespace)) == same(numbers)


def words(text):
    return [float(w) if re.fullmatch(r"-?[\d.]+(e[-+]\d+)?", w) else w for w in text.split()]


@each_file("script_*.py")
def test_an_exported_script_prints_what_it_did(file, monkeypatch, capsys):
    monkeypatch.chdir(file.parent)
    runpy.run_path(file)
    # A later release may reword its warnings, and warn where an earlier one did not.
    now, before = (
        re.sub(r"^warning: .*\n", "", text, flags=re.MULTILINE)
        for text in (capsys.readouterr().out, file.with_suffix(".txt").read_text(encoding="utf-8"))
    )
    if ",estimate,low,high," in before:
        assert_has_the_table(now, before)
    else:
        assert words(now) == same(words(before))
