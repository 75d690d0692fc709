"""A program written against a release still runs, and gives its numbers."""

import inspect
import pkgutil
import re
import runpy

import pytest

import moonboot_lib as mb
from tests.released.records import RELEASES, each_item, each_release, recorded, same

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


@pytest.mark.parametrize(
    "script",
    [script for release in RELEASES for script in sorted(release.glob("script_*.py"))],
    ids=lambda script: f"{script.parent.name}-{script.stem}",
)
def test_an_exported_script_prints_what_it_did(script, monkeypatch, capsys):
    monkeypatch.chdir(script.parent)
    runpy.run_path(script)
    printed = script.with_suffix(".txt").read_text(encoding="utf-8")
    # A later release may warn where an earlier one did not.
    now = re.sub(r"^warning: .*\n", "", capsys.readouterr().out, flags=re.MULTILINE)
    assert words(now) == same(words(printed))
