"""Filters, groups and designs, from the flags to the exports."""

import json

import numpy as np
import pandas as pd
import pytest

import moonboot_lib as mb
from moonboot_lib.examples import EXAMPLES
from tests.command_line import moonboot
from tests.tables import ODD_LABELS, PENGUINS, PUPILS, RIVER, numbers

BIRDS, SCHOOLS, HEIGHTS = (
    EXAMPLES[name].path for name in ("penguins", "school_maths", "rio_negro_heights")
)


def in_json(document):
    return document["estimate"], document["low"], document["high"]


def run_script(path):
    namespace = {}
    exec(path.read_text(encoding="utf-8"), namespace)
    return namespace["result"]


@pytest.mark.parametrize(
    ("file", "frame", "statistic", "flags", "options"),
    [
        (
            BIRDS,
            PENGUINS,
            "sd(body_mass_g)",
            ["--where", 'sex == "male"'],
            {"where": 'sex == "male"'},
        ),
        (BIRDS, PENGUINS, "mean(body_mass_g)", ["--strata", "species"], {"strata": "species"}),
        (BIRDS, PENGUINS, "share", ["--column", 'sex == "male"'], {"columns": 'sex == "male"'}),
        (SCHOOLS, PUPILS, "pearson", ["--cluster", "school"], {"cluster": "school"}),
        (HEIGHTS, RIVER, "mean", ["--time", "month"], {"time": "month"}),
        (HEIGHTS, RIVER, "median", ["--time"], {"time": True}),
    ],
)
def test_the_command_and_its_script_give_the_library_s_numbers(
    tmp_path, file, frame, statistic, flags, options
):
    script, report = tmp_path / "again.py", tmp_path / "report.html"
    done = moonboot(
        "analyze",
        file,
        "--statistic",
        statistic,
        "--json",
        "--script",
        script,
        "--report",
        report,
        *flags,
    )
    expected = numbers(mb.analyze(frame, statistic, **options))
    assert in_json(done.json()) == numbers(run_script(script)) == expected


def test_a_bound_has_no_other_end():
    arguments = ("analyze", HEIGHTS, "--statistic", "mean", "--alternative", "less")
    assert moonboot(*arguments, "--json").json()["low"] is None
    assert "is at most" in " ".join(moonboot(*arguments).out.split())


def test_clusters_are_asked_about_and_named():
    arguments = ("analyze", SCHOOLS, "--statistic", "mean", "--column", "maths_score")
    assert "Try: --cluster school" in moonboot(*arguments).out
    assert "30 of 160 schools" in moonboot(*arguments, "--cluster", "school").out


def test_a_comparison(tmp_path):
    script = tmp_path / "again.py"
    flags = ("--by", "species", "--compare", "Gentoo", "Adelie", "--ratio", "--script", script)
    document = moonboot(
        "analyze", BIRDS, "--statistic", "mean(body_mass_g)", *flags, "--json"
    ).json()
    expected = mb.compare(
        PENGUINS, "mean(body_mass_g)", by="species", groups=("Gentoo", "Adelie"), kind="ratio"
    )
    assert in_json(document) == numbers(run_script(script)) == numbers(expected)
    assert in_json(document["groups"]["Adelie"]) == numbers(expected.second)


@pytest.mark.parametrize("comparing", [(), ("--compare", "<b>", "=1+1")])
def test_odd_labels_stay_text(tmp_path, comparing):
    frame = pd.DataFrame(
        {"<i>": [*ODD_LABELS * 40, "@few"], "v": np.random.default_rng(0).normal(size=201)}
    )
    frame.to_csv(file := tmp_path / "odd.csv", index=False)
    paths = {name: tmp_path / name for name in ("report", "table", "replicates", "script")}
    flags = [part for name, path in paths.items() for part in (f"--{name}", path)]
    out = moonboot("analyze", file, "--statistic", "mean", "--by", "<i>", *comparing, *flags).out
    assert "=1+1" in out
    assert ("@few could not be analysed" in out) == (not comparing)
    page, _, scripts = paths["report"].read_text(encoding="utf-8").partition("<script>")
    assert "<td>&lt;b&gt;</td>" in page
    assert "<i>" not in page
    figure = json.loads(scripts.rpartition("const figures = ")[2].partition(";\n")[0])[0]
    assert any(
        text.startswith("<b>&#60;b&#62;</b>") for text in figure["layout"]["yaxis"]["ticktext"]
    )
    for name in ("table", "replicates"):
        labels = set(pd.read_csv(paths[name]).group)
        assert "'=1+1" in labels
        assert not any(label.startswith(("=", "@")) for label in labels)
    result = run_script(paths["script"])
    assert "=1+1" in (result.groups if comparing else result)


def test_whether_values_at_a_limit_matter_is_said_for_each_group(tmp_path):
    rows = [
        f"{group},{'<1' if i < below else 2 + i}"
        for group, below in (("a", 2), ("b", 30))
        for i in range(40)
    ]
    (file := tmp_path / "lead.csv").write_text("\n".join(["site,lead", *rows]))
    out = " ".join(
        moonboot("analyze", file, "--statistic", "quantile(lead, 0.5)", "--by", "site").out.split()
    )
    assert "a: This result does not depend on the values kept at a limit" in out
    assert "b: This result depends on" in out


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--compare", "a", "b"], "needs --by"),
        (["--ratio"], "needs --compare"),
        (["--by", "specis"], "'species'?"),
    ],
)
def test_a_mistake_is_named(flags, said):
    status, _, err = moonboot("analyze", BIRDS, "--statistic", "mean(body_mass_g)", *flags)
    assert status == 2
    assert said in err
