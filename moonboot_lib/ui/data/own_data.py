"""Uploading and pasting, and overruling the reader."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from moonboot_lib.reading import FILE_EXTENSIONS, MAX_BYTES, Table
from moonboot_lib.reading.overrides import DECIMAL_MARKS, SEPARATORS
from moonboot_lib.ui import state
from moonboot_lib.ui.data.loading import last_outline, offer, outline_of
from moonboot_lib.ui.glossary import HELP
from moonboot_lib.ui.links import read_codes
from moonboot_lib.ui.state import OwnSource
from moonboot_lib.ui.widgets import bound, plain, select, show_error

_NOT_SHEETS = {
    **dict.fromkeys((".csv", ".tsv", ".txt", ".dat"), ("Section", "the first with numbers")),
    ".zip": ("File in the archive", "the largest with numbers"),
    **dict.fromkeys((".rda", ".rdata", ".rds"), ("R object", "the first data frame with numbers")),
}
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
_USUAL_PASTE_LIMIT_MB = 25
_ROOM_FOR_OTHER_WIDGETS = 100_000
_PASTE_GUARD = """
<div id="paste-too-large" role="alert" hidden style="padding: 0.75rem 1rem; border-radius: 0.5rem;
  background: rgba(255, 43, 43, 0.12)">That text is over the limit of %(megabytes)d MB for pasting,
  and was not taken. Save the data as a file, and upload that.</div>
<script>
window.guardPaste ??= (event) => {
  const box = event.target;
  if (!box.matches(".st-key-pasted textarea")) return;
  const before = box.value.slice(0, box.selectionStart), after = box.value.slice(box.selectionEnd);
  const parts = event.type === "input" ? [box.value] : [before, event.data ?? "", after];
  const refused = new Blob(parts).size > %(limit)d;
  document.getElementById("paste-too-large").hidden = !refused;
  if (!refused) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  if (event.type === "input") box.value = box.defaultValue;  // too late to prevent: undo it
};
for (const type of ["beforeinput", "input"]) window.addEventListener(type, window.guardPaste, true);
</script>
"""


def own_data_form(kind: str) -> None:
    """The uploader or the box to paste into, and below it what came of the last try."""
    source, message = _latest(kind)
    in_use = state.current().source
    if kind == "file":
        _uploader()
    else:
        _paste_box(source or OwnSource(None))
    with st.container():
        upload = st.session_state.get("upload")
        is_unseen = kind == in_use.kind == "file" and (not upload or upload.name != in_use.title)
        if source and message:
            show_error(f"{source.title}: {message}")
        if message and not in_use.is_awaited:
            st.caption(f"Still in use, and shown below: **{plain(in_use.title)}**")
        elif is_unseen and not in_use.is_awaited:
            st.caption(f"In use: **{plain(in_use.title)}**")
    if source and not source.is_awaited:
        # After a refused choice, the table in use still knows these data's sheets and columns.
        is_read = isinstance(in_use, OwnSource) and in_use.content is source.content
        table = outline_of(in_use).table if is_read else None
        with st.container(horizontal=True):
            _sheet_box(source, table.sheets if table and kind == "file" else (), message)
        with st.expander(
            "Was it misread? Set the separator, decimal mark, header, missing codes or labels"
        ):
            _override_boxes(source, table.number_columns if table else ())


def say_what_is_awaited() -> None:
    source = state.current().source
    request = "Paste the data again"
    if source.kind == "file":
        request = f"Upload **{plain(source.title)}** again, or another file,"
    cause = "The settings are restored, but a link never holds your data."
    if last_outline():
        cause = "No data are in use, and your settings are kept."
    st.info(f"{cause} {request} to go on.", icon=":material/upload_file:")


def _latest(kind: str) -> tuple[OwnSource | None, str]:
    """What the visitor last brought of this kind; and if it could not be read, why."""
    last = state.visit().last_of_each_kind.get(kind)
    source = last.source if last and isinstance(last.source, OwnSource) else None
    return state.visit().refusals.get(kind, (source, ""))


def _uploader() -> None:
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


def _take_upload() -> None:
    """A file that was taken out of the uploader goes out of use. Its settings wait for the next.

    The browser also takes it out just before it sends another in its place.
    """
    removed, upload = st.session_state.pop("upload_name", None), st.session_state["upload"]
    if upload is not None:
        st.session_state["upload_name"] = upload.name
        source, (before, _) = OwnSource(upload.name, upload.getvalue()), _latest("file")
        # The reader's choices were made for one file, and could make another be misread.
        if before and before.name == source.name:
            source = replace(source, overrides=before.overrides)
        offer(source, is_new=True)
    elif not state.visit().refusals.pop("file", None):
        in_use = state.current().source
        if isinstance(in_use, OwnSource) and removed and in_use.name == removed:
            state.use(state.current().having(source=replace(in_use, content=None)))


def _paste_box(source: OwnSource) -> None:
    bound(
        st.text_area,
        "Numbers in a row or a column, or cells copied from a spreadsheet",
        source.content or "",
        lambda text: offer(replace(source, content=text)),
        key="pasted",
        placeholder="4.1  3.8  5.2  4.7  4.4 …",
        height=110,
    )
    # Streamlit closes the connection on a message above its limit, without a word, and the page
    # goes on showing the answer for the data before. So the browser has to stop such a paste.
    try:
        megabytes = int(st.get_option("server.maxWidgetStateSize"))
    except RuntimeError:  # the option is a hidden one, and may go
        megabytes = _USUAL_PASTE_LIMIT_MB
    limit = megabytes * 10**6 - _ROOM_FOR_OTHER_WIDGETS
    st.html(_PASTE_GUARD % {"megabytes": megabytes, "limit": limit}, unsafe_allow_javascript=True)
    # Leaving the box sends its text, so the button only has to be somewhere else to click.
    st.button("Use these numbers", key="use_pasted")


def _override(source: OwnSource, name: str, value: Any) -> None:
    offer(source.overriding(name, value))


def _sheet_box(source: OwnSource, sheets: tuple[str, ...], refusal: str) -> None:
    sheet, choose = source.overrides.sheet, partial(_override, source, "sheet")
    ending = PurePath(source.title).suffix.lower()
    label, default = _NOT_SHEETS.get(ending, ("Sheet", "the first with numbers"))
    if len(sheets) > 1 or (sheets and sheet is not None):
        help = f"By default, {default}." if ending in _NOT_SHEETS else HELP["sheet"]
        select(label, sheets, sheet, choose, key="file_sheet", help=help, unset=default)
    # A file that was refused gives no list of its sheets to choose from.
    elif sheet is not None or refusal.startswith(("Sheet “", "File “", "Object “")):
        typed, apply = sheet or "", lambda name: choose(name or None)
        bound(st.text_input, label, typed, apply, key="file_sheet_name", placeholder="its name")


def _override_boxes(source: OwnSource, number_columns: tuple[str, ...]) -> None:
    def box(name: str, read: Any = lambda entered: entered) -> dict[str, Any]:
        return {
            "key": f"{source.kind}_{name}",
            "apply": lambda entered: _override(source, name, read(entered)),
            "help": HELP[name],
        }

    given, labels = source.overrides, list(source.overrides.text or ())
    with st.container(horizontal=True):
        select("Separator", list(SEPARATORS), given.separator, unset="detect", **box("separator"))
        select("Decimal mark", list(DECIMAL_MARKS), given.decimal, unset="detect", **box("decimal"))
        if source.kind == "file":
            select("Encoding", _ENCODINGS, given.encoding, unset="detect", **box("encoding"))
        bound(
            st.number_input,
            "Header line",
            given.header,
            clearable=True,
            min_value=0,
            step=1,
            placeholder="detect",
            **box("header"),
        )
        codes, hint = "; ".join(given.missing or ()), "such as -99; 999"
        bound(st.text_input, "Missing codes", codes, placeholder=hint, **box("missing", read_codes))
    bound(
        st.multiselect,
        "Columns that are labels, not numbers",
        labels,
        options=list(dict.fromkeys([*labels, *number_columns])),
        placeholder="none",
        **box("text", lambda names: tuple(names) or None),
    )


def reader_buttons(table: Table, columns: Iterable[str], *, key: str) -> None:
    """One click from a caution of the reader to the setting that answers it.

    That is for the file's weights, and each code suspected in `columns`. `key` tells places apart.
    """
    settings, source = state.current().settings, state.current().source
    with st.container(horizontal=True, gap="xsmall"):
        if table.weights and table.weights not in (settings.weights, settings.counts):
            for option, words in (("weights", "survey weights"), ("counts", "counts")):
                st.button(
                    f"Use {plain(table.weights)} as {words}",
                    key=f"reader_{key}_{option}",
                    on_click=partial(state.change, **{option: table.weights}),
                    help=HELP["amounts"],
                )
        if isinstance(source, OwnSource):
            for code in table.suspected_codes(columns):
                codes = (*(source.overrides.missing or ()), code)
                st.button(
                    f"Treat {plain(code)} as missing",
                    key=f"missing_code_{key}_{code}",
                    on_click=partial(_override, source, "missing", codes),
                    help="In all columns. To undo it, empty the missing codes on the Data page.",
                )
