"""Independent rows: any m of them."""

from moonboot_lib._support.arrays import Rows
from moonboot_lib.sampling.designs.design import Design, Drawer
from moonboot_lib.sampling.designs.urn import Urn


class IndependentRows(Design):
    name = ""
    label = "independently"
    explanation = "No row says anything about another."
    is_independent = True

    def __init__(self, n: int) -> None:
        self.n = n

    def drawer(self, with_replacement: bool) -> Drawer:
        urn = Urn(self.n, with_replacement)
        return lambda seeds, sizes: (urn.draw(seeds, sizes[-1]), sizes)

    def take(self, rows: Rows) -> Design:
        return IndependentRows(len(rows))

    @property
    def assumption(self) -> str:
        return (
            f"treating the n = {self.n:,} observations as independent and identically distributed"
        )

    @property
    def freedom(self) -> None:
        return None
