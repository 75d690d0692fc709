"""Refusing a paste that is too large to reach the server.

Streamlit closes the connection on a message above its limit, without a word, and the page goes on
showing the answer for the data before. No Python sees that paste, so the browser has to stop it.
"""

import json

import streamlit as st

_USUAL_LIMIT_MB = 25
_ROOM_FOR_OTHER_WIDGETS = 100_000
_GUARD = """
<div id="paste-too-large" role="alert" hidden style="padding: 0.75rem 1rem; border-radius: 0.5rem;
  background: rgba(255, 43, 43, 0.12)">%(message)s</div>
<script>
window.guardPaste ??= (event) => {
  const box = event.target;
  if (!box.matches(%(box)s)) return;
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


def refuse_large_paste(key: str) -> None:
    """Guard the text area that has this key. The message appears here."""
    try:
        megabytes = int(st.get_option("server.maxWidgetStateSize"))
    except RuntimeError:  # the option is a hidden one, and may go
        megabytes = _USUAL_LIMIT_MB
    message = (
        f"That text is over the limit of {megabytes} MB for pasting, and was not taken. "
        "Save the data as a file, and upload that."
    )
    box, limit = json.dumps(f".st-key-{key} textarea"), megabytes * 10**6 - _ROOM_FOR_OTHER_WIDGETS
    st.html(_GUARD % {"message": message, "box": box, "limit": limit}, unsafe_allow_javascript=True)
