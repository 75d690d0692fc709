"""Many visitors at the same moment. They speak to the server as a browser does, but draw nothing.

So many browsers on one machine would take turns, and the server would never see them at once.
"""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from urllib.parse import urlencode

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from moonboot_lib import analyze, get_model
from moonboot_lib._support.formatting import printed

_KINDS = (("power", "mean"), ("uniform", "max"), ("normal", "shorth"), ("growth", "xi"))


def task(number, n):
    """A link to simulated data that no other number has, and the interval that it must show."""
    model, statistic = _KINDS[number % len(_KINDS)]
    query = urlencode({"model": model, "n": n, "data_seed": number, "statistic": statistic})
    result = analyze(get_model(model).draw(n, number), statistic)
    return query, printed(result).interval


@contextmanager
def crowd(url, size):
    """Yields `visit(page, queries)`, which opens the page for all at once and returns their texts.

    `page` may also be a list, with a page for each visitor.
    Each visitor keeps one session, as a tab does, and reaches a link by the Forward button.
    """
    address = f"ws{url.removeprefix('http')}/_stcore/stream"
    options = {"subprotocols": ["streamlit"], "origin": url, "proxy": None, "ping_interval": None}
    with ExitStack() as stack, ThreadPoolExecutor(size) as pool:
        sockets = [stack.enter_context(connect(address, **options)) for _ in range(size)]
        together = threading.Barrier(size)

        def one_visit(socket, page, query):
            together.wait()
            return _visit(socket, page, query)

        def visit(pages, queries):
            pages = [pages] * size if isinstance(pages, str) else pages
            return list(pool.map(one_visit, sockets, pages, queries))

        yield visit


def _visit(socket, page, query):
    request = BackMsg()
    request.rerun_script.page_name = page
    request.rerun_script.query_string = query
    request.rerun_script.is_history_navigation = True
    socket.send(request.SerializeToString())
    texts = []
    while True:
        message = ForwardMsg.FromString(socket.recv(timeout=180))
        element = message.delta.new_element
        assert not element.HasField("exception"), element.exception.stack_trace
        texts += [element.markdown.body, element.metric.body, element.heading.body]
        finished = message.HasField("script_finished")
        if finished and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            return "\n".join(filter(None, texts))
