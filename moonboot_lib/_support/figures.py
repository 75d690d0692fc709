"""What every `plot()` method calls. It is the one import that points up the layers."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def figure_of(thing: object, kind: str = "") -> "Figure":
    from moonboot_lib.plots import of_a_result  # only now: Plotly is slow to import

    return of_a_result.figure_of(thing, kind)
