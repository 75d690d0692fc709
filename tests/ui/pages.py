"""Reading a page that AppTest has run."""

import json
import re
from concurrent.futures import wait

from moonboot_lib._support.formatting import printed

CODE_NAMES = re.compile(r"\b(xi|goetze|politis|bickel|norm|skew|tau|[a-z]{2,}_[a-z0-9]+|h_ci)\b")


def figures(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]


def interval_shown(app):
    return app.metric[0].value


def interval_of(result):
    return printed(result).interval


def settings_of(app):
    return app.session_state["analysis"].settings


def errors(app):
    assert not app.exception
    return " ".join(error.value for error in app.error).replace("\\", "")


def go_to(app, page):
    return app.switch_page(f"pages/{page}.py").run()


def text_of(app):
    parts = (*app.markdown, *app.caption, *app.warning, *app.info, *app.success)
    return " ".join(part.value for part in parts).replace("\\", "").replace("\u2060", "")


def everything_shown(app):
    """Text outside formulas, options, tables and legends."""
    options = [each.options for each in (*app.selectbox, *app.multiselect, *app.radio)]
    tables = [frame.value.to_csv() for frame in app.dataframe]
    names = [trace.get("name") for figure in figures(app) for trace in figure["data"]]
    prose = re.sub(r"\$+[^$]+\$+", "", text_of(app))
    return f"{prose} {errors(app)} {options} {tables} {names}"


def upload(app, frame, name="table.csv"):
    content = frame.to_csv(index=False).encode()
    return go_to(app, "data").file_uploader(key="upload").upload(name, content).run()


def finished(app):
    """The page once its started jobs have ended."""
    wait([job.outcome for job in app.session_state["jobs"].values()])
    return app.run()
