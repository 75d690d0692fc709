"""A tiny workbook that would fill a server's memory, and a visitor who uploads it amid a crowd."""

import io
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil

from moonboot_lib import analyze, get_model
from moonboot_lib._support.formatting import printed

NAME = "far_corners.ods"
_MIME = "application/vnd.oasis.opendocument.spreadsheet"
_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "manifest")
)


def _cell(value):
    return f'<table:table-cell office:value-type="float" office:value="{value}"/>'


def far_corners(values):
    """The values on a first sheet. On each of 16 more, two numbers span 16 million cells."""
    number = _cell(2)
    gap = '<table:table-cell table:number-columns-repeated="19"/>'
    rows = (
        f"<table:table-row>{number}</table:table-row>"
        f'<table:table-row table:number-rows-repeated="799998">{gap}</table:table-row>'
        f"<table:table-row>{gap}{number}</table:table-row>"
    )
    column = "".join(f"<table:table-row>{_cell(value)}</table:table-row>" for value in values)
    tables = "".join(
        f'<table:table table:name="{name}">{sheet}</table:table>'
        for name, sheet in enumerate([column, *[rows] * 16])
    )
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", _MIME)
        archive.writestr("META-INF/manifest.xml", f"<manifest:manifest {_SPACES}/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {_SPACES}><office:body><office:spreadsheet>{tables}"
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def can_cap_memory():
    return hasattr(psutil.Process, "rlimit")


@contextmanager
def memory_cap(pid, gigabytes=4):
    """So that a fault costs only this server, not the machine. Its children inherit the cap."""
    process = psutil.Process(pid)
    before = process.rlimit(psutil.RLIMIT_DATA)
    process.rlimit(psutil.RLIMIT_DATA, (gigabytes * 2**30, before[1]))
    yield
    process.rlimit(psutil.RLIMIT_DATA, before)


def upload_during(visitor, work, seed):
    """What `work()` returns, and whether the visitor meanwhile got the answer to their upload."""
    page, values = visitor.page, get_model("lognormal").draw(40, seed).round(3)
    file = {"name": NAME, "mimeType": _MIME, "buffer": far_corners(values)}
    answer, refusal = page.locator(".st-key-answer"), page.get_by_test_id("stAlertContentError")
    visitor.open("/data?statistic=mean")
    page.locator("input[type=file]").wait_for(state="attached")
    with ThreadPoolExecutor(1) as beside:
        others = beside.submit(work)
        page.locator("input[type=file]").set_input_files(file)
        visitor.wait_until(lambda: refusal.count() or (NAME in page.url and answer.is_visible()))
    return others.result(), printed(analyze(values, "mean")).interval in visitor.text()
