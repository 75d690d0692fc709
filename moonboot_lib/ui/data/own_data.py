"""Uploading and pasting, and overruling the reader."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from moonboot_lib.reading import FILE_EXTENSIONS, MAX_BYTES
from moonboot_lib.reading.overrides import DECIMAL_MARKS, SEPARATORS
from moonboot_lib.ui.data.loading import offer, refusals, table_of
from moonboot_lib.ui.data.paste_limit import refuse_large_paste
from moonboot_lib.ui.elements.glossary import HELP
from moonboot_lib.ui.elements.text import plain, show_error
from moonboot_lib.ui.elements.widgets import bound, optional_choice
from moonboot_lib.ui.shell import state
from moonboot_lib.ui.shell.reader_choices import read_codes
from moonboot_lib.ui.shell.sources import FileSource, OwnSource, PastedSource, is_awaited, title_of

_NOT_SHEETS = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".dat"), ("Section", "the first with numbers")),
    ".zip": ("File in the archive", "the largest with numbers"),
    **dict.fromkeys((".rda", ".rdata", ".rds"), ("R object", "the first data frame with numbers")),
}
_MISSING_HELP = "Values that stand for “missing” in any column. Put a semicolon between them."
_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows, Western",
    "cp1250": "Windows, Central European",
    "cp1251": "Windows, Cyrillic",
    "cp1253": "Windows, Greek",
    "cp1254": "Windows, Turkish",
    "mac-roman": "old Macintosh",
    "cp932": "Japanese",
    "gb18030": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp949": "Korean",
}


def upload_form() -> None:
    # No `type`: the reader goes by content, and has a better word for a file that it cannot read.
    st.file_uploader(
        "A table with one observation in each row: CSV, text, Excel, ODS, Parquet, R, SAS, SPSS "
        "or Stata, also zipped",
        key="upload",
        on_change=_take_upload,
        max_upload_size=MAX_BYTES // 2**20,
        help=f"Usual endings: {', '.join(FILE_EXTENSIONS)}. The file stays in the memory of the "
        "computer that runs moonboot, and is sent nowhere else.",
    )
    upload, in_use = st.session_state.get("upload"), state.current().source
    with st.container():
        is_other = isinstance(in_use, FileSource) and (not upload or upload.name != in_use.name)
        if is_other and not is_awaited(in_use) and FileSource.kind not in refusals():
            st.caption(f"In use: **{plain(title_of(in_use))}**")
    _reading(FileSource.kind)


def paste_form() -> None:
    latest = _latest(PastedSource.kind)
    bound(
        st.text_area,
        "Numbers in a row or a column, or cells copied from a spreadsheet",
        key="pasted",
        value=(latest and latest.content) or "",
        apply=lambda text: offer(replace(latest or PastedSource(), content=text)),
        placeholder="4.1  3.8  5.2  4.7  4.4 …",
        height=110,
    )
    refuse_large_paste("pasted")
    # Leaving the box sends its text, so the button only has to be somewhere else to click.
    st.button("Use these numbers", key="use_pasted")
    _reading(PastedSource.kind)


def ask_for_data() -> None:
    """Stop the page here if it was opened by a link to data that only its sender had."""
    source = state.current().source
    if is_awaited(source):
        say_what_is_awaited()
        (upload_form if isinstance(source, FileSource) else paste_form)()
        st.stop()


def say_what_is_awaited() -> None:
    source = state.current().source
    request = "Paste the data again"
    if isinstance(source, FileSource):
        request = f"Upload **{plain(source.name)}** again, or another file,"
    cause = "The settings are restored, but a link never holds your data."
    if "table" in st.session_state:
        cause = "No data are in use, and your settings are kept."
    st.info(f"{cause} {request} to go on.", icon=":material/upload_file:")


def _latest(kind: str) -> OwnSource | None:
    """What the visitor last brought of this kind, whether or not it could be read."""
    if kind in refusals():
        return refusals()[kind].source
    last = state.last_of_each_kind().get(kind)
    return last.source if last and isinstance(last.source, OwnSource) else None


def _take_upload() -> None:
    removed, upload = st.session_state.pop("upload_name", None), st.session_state["upload"]
    if upload is None:
        _remove(removed)
        return
    st.session_state["upload_name"] = upload.name
    source, before = FileSource(upload.name, upload.getvalue()), _latest(FileSource.kind)
    # ReaderChoices were made for one file, and could make another be misread.
    if before and title_of(before) == source.name:
        source = replace(source, overrides=before.overrides)
    offer(source, is_new=True)


def _remove(name: str | None) -> None:
    """A file that was taken out of the uploader goes out of use. Its settings wait for the next.

    The browser also does this just before it sends a file in its place.
    """
    if refusals().pop(FileSource.kind, None):
        return
    if isinstance(source := state.current().source, FileSource) and source.name == name:
        state.use(replace(state.current(), source=replace(source, content=None)))


def _reading(kind: str) -> None:
    source, refusal = _latest(kind), refusals().get(kind)
    with st.container():
        if refusal:
            show_error(f"{title_of(refusal.source)}: {refusal.message}")
            if not is_awaited(in_use := state.current().source):
                st.caption(f"Still in use, and shown below: **{plain(title_of(in_use))}**")
    if source is not None and not is_awaited(source):
        with st.container(horizontal=True):
            _sheet_box(source)
        with st.expander(
            "Was it misread? Set the separator, decimal mark, header, missing codes or labels"
        ):
            _override_boxes(source)


def _override(source: OwnSource, field: str, value: Any) -> None:
    offer(replace(source, overrides=replace(source.overrides, **{field: value})))


def _choice(source: OwnSource, label: str, field: str, labels: dict[str, str]) -> None:
    optional_choice(
        label,
        labels,
        key=f"{source.kind}_{field}",
        value=getattr(source.overrides, field),
        apply=partial(_override, source, field),
        help=HELP[field],
        unset="detect",
    )


def _sheet_box(source: OwnSource) -> None:
    in_use = state.current().source
    # After a refused sheet, the one in use still knows the workbook's other sheets.
    is_same_file = isinstance(in_use, FileSource) and in_use.content is source.content
    sheets = table_of(in_use).sheets if is_same_file else ()
    ending = PurePath(title_of(source)).suffix.lower()
    label, default = _NOT_SHEETS.get(ending, ("Sheet", "the first with numbers"))
    if len(sheets) > 1 or (sheets and source.overrides.sheet is not None):
        optional_choice(
            label,
            {name: name for name in sheets},
            key="file_sheet",
            value=source.overrides.sheet,
            apply=partial(_override, source, "sheet"),
            help=f"By default, {default}." if ending in _NOT_SHEETS else HELP["sheet"],
            unset=default,
        )
    elif source.overrides.sheet is not None or _needs_a_sheet(source):
        bound(
            st.text_input,
            label,
            key="file_sheet_name",
            value=source.overrides.sheet or "",
            apply=lambda name: _override(source, "sheet", name or None),
            placeholder="its name",
        )


def _needs_a_sheet(source: OwnSource) -> bool:
    """Whether a file with sheets was refused, so that there is no list of them to choose from."""
    refusal = refusals().get(source.kind)
    return refusal is not None and refusal.message.startswith(("Sheet “", "File “", "Object “"))


def _override_boxes(source: OwnSource) -> None:
    with st.container(horizontal=True):
        _choice(source, "Separator", "separator", {name: name for name in SEPARATORS})
        _choice(source, "Decimal mark", "decimal", {name: name for name in DECIMAL_MARKS})
        if isinstance(source, FileSource):
            _choice(source, "Encoding", "encoding", _ENCODINGS)
        bound(
            st.number_input,
            "Header line",
            key=f"{source.kind}_header",
            value=source.overrides.header,
            apply=partial(_override, source, "header"),
            clearable=True,
            min_value=0,
            step=1,
            placeholder="detect",
            help=HELP["header"],
        )
        bound(
            st.text_input,
            "Missing codes",
            key=f"{source.kind}_missing",
            value="; ".join(source.overrides.missing or ()),
            apply=lambda text: _override(source, "missing", read_codes(text)),
            placeholder="such as -99; 999",
            help=_MISSING_HELP,
        )
    in_use, kept = state.current().source, source.overrides.text or ()
    is_read = isinstance(in_use, OwnSource) and in_use.content is source.content
    bound(
        st.multiselect,
        "Columns that are labels, not numbers",
        key=f"{source.kind}_text",
        value=list(kept),
        apply=lambda names: _override(source, "text", tuple(names) or None),
        options=list(dict.fromkeys([*kept, *(table_of(in_use).number_columns if is_read else ())])),
        placeholder="none",
        help=HELP["text"],
    )
