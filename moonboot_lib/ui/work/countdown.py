"""The time left of a whole job, from its plan and its speed so far."""

from collections.abc import Sequence

from moonboot_lib._support.arrays import Floats
from moonboot_lib.sampling.execution import FirstReplicates
from moonboot_lib.ui.work.rehearsal import Plan

_SECONDS_OF_TRUST = 3.0  # after so long, the speed seen counts as much as the plan's


class Countdown:
    """A timer that ticks the plan's tables off as the job computes them."""

    def __init__(self, plan: Plan | None) -> None:
        self._ahead = [(step, seconds) for step, seconds in plan.tables if step] if plan else []
        self.has_seen_a_table = False
        self._done = self._present = self._share = 0.0

    def table(self, step: str, sizes: Sequence[int], count: int, first: FirstReplicates) -> Floats:
        self._done, self._present, self._share = self._done + self._present, 0.0, 0.0
        self.has_seen_a_table = True
        steps = [name for name, _ in self._ahead]
        if step in steps:  # tables before it have come from the cache meanwhile
            (_, self._present), *self._ahead = self._ahead[steps.index(step) :]
        return first(count)

    def advance(self, share: float) -> None:
        self._share = share

    def seconds_left(self, elapsed: float) -> float:
        """0 where the plan knows of nothing more."""
        done = self._done + self._present * self._share
        ahead = self._present * (1 - self._share) + sum(seconds for _, seconds in self._ahead)
        return ahead * (elapsed + _SECONDS_OF_TRUST) / (done + _SECONDS_OF_TRUST)
