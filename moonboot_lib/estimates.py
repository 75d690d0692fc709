"""The one table of estimates. `Result`, `GroupResults` and `Comparison` are views of it."""

import math
import re
import textwrap
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import pandas as pd

from moonboot_lib._support import checks, lazy
from moonboot_lib._support.console import for_console
from moonboot_lib._support.formatting import percent, printed
from moonboot_lib.errors import InputError
from moonboot_lib.methods.intervals import ConfidenceInterval
from moonboot_lib.sampling.cells import label_text
from moonboot_lib.settings import ALTERNATIVES, Question, Settings
from moonboot_lib.warning import AnalysisWarning, Trust, gravest_first, trust_of

if TYPE_CHECKING:
    from moonboot_lib.groups.results import Best, Comparison
    from moonboot_lib.result import Result

_STEPS_TO_A_P_VALUE = 40
_MOST_NAMED = 6


class PValue(float):
    """A p-value. If `is_bound`, it is only known to lie below this, and prints that way."""

    is_bound: bool = False

    def __str__(self) -> str:
        return f"below {self:.2g}" if self.is_bound else f"{self:.3g}"

    __repr__ = __str__


class Estimate:
    """A row of the table: a number, with its interval at any level."""

    estimate: float
    confidence_interval: ConfidenceInterval
    warnings: tuple[AnalysisWarning, ...]
    settings: Settings
    family: float
    """Its interval holds together with others: with as many independent ones as this, in all."""

    def by_itself(self, level: float, alternative: str) -> ConfidenceInterval:
        """The interval, with no regard to the other rows."""
        raise NotImplementedError

    @property
    def findings(self) -> tuple[AnalysisWarning, ...]:
        """`warnings`, and what the check on m finds. That draws more subsamples, once."""
        raise NotImplementedError

    @property
    def smallest_p(self) -> float:
        """What the replicates resolve."""
        raise NotImplementedError

    @property
    def trust(self) -> Trust:
        """The gravest of all `findings`: "sound", "question" or "doubt". Notes do not count."""
        return trust_of(self.findings)

    def summary(self, what: str, how: str) -> str:
        """How it shows itself in a notebook or a shell."""
        numbers, level = printed(self), percent(self.settings.confidence_level)
        lines = [
            f"{re.sub('^the ', 'The ', what)}: {numbers.estimate}",  # a formula stays as it is
            f"{level} {'simultaneous ' * (self.family > 1)}interval: {numbers.interval}",
            how,
            *(
                f"{f.severity.title()} [{f.code}]: {f.message}"
                for f in gravest_first(self.findings)
            ),
        ]
        filled = (textwrap.fill(line, 100, subsequent_indent="  ") for line in lines)
        return for_console("\n".join(filled))

    def interval_at(self, level: float, alternative: str | None = None) -> ConfidenceInterval:
        """The interval at another confidence level, from the same replicates."""
        side = checks.one_of(ALTERNATIVES)("alternative", alternative or self.settings.alternative)
        return self.by_itself(checks.share("level", level) ** (1 / self.family), side)  # Šidák

    def among(self, family: float) -> Self:
        """With an interval that holds together with others."""
        ends = self.by_itself(
            self.settings.confidence_level ** (1 / family), self.settings.alternative
        )
        return replace(self, confidence_interval=ends, family=family)  # type: ignore[type-var]

    def p_value(self, null: float = 0.0) -> PValue:
        """One minus the lowest level whose interval holds `null`, so the two always agree.

        It is one-sided or simultaneous if the interval is. It is never 0: beyond what the
        replicates resolve it is that limit, and prints as "below 0.001" or the like.
        """
        if not checks.is_number(null):
            raise InputError(f"The null value must be a finite number, not {null!r:.60}.")

        def is_held(ends: ConfidenceInterval) -> bool:
            return ends.low <= null <= ends.high

        alpha = round(1 - self.settings.confidence_level, 15)
        held, missed = alpha, 1 - 1e-9
        if not is_held(self.confidence_interval):
            held, missed = min(self.smallest_p * self.family, alpha / 2), alpha
            if not is_held(self.interval_at(1 - held)):
                bound = PValue(held)
                bound.is_bound = True
                return bound
        elif is_held(self.interval_at(1 - missed)):
            return PValue(1.0)
        for _ in range(_STEPS_TO_A_P_VALUE):
            middle = math.sqrt(held * missed)
            held, missed = (
                (middle, missed) if is_held(self.interval_at(1 - middle)) else (held, middle)
            )
        return PValue(math.sqrt(held * missed))


class Key(NamedTuple):
    """Which row: of which group, for which output, and compared with which other group."""

    group: Hashable = None
    output: str | None = None
    against: Hashable = None

    @property
    def label(self) -> Hashable:
        """What `GroupResults` knows it by."""
        parts = tuple(p for p in (self.group, self.against, self.output) if p is not None)
        return parts[0] if len(parts) == 1 else parts or "all"

    @property
    def name(self) -> str:
        """Plain text, such as "Gentoo", "Gentoo vs Adelie" or "Gentoo, intercept"."""
        groups = " vs ".join(label_text(g) for g in (self.group, self.against) if g is not None)
        return ", ".join(filter(None, (groups, self.output))) or "all"


@dataclass(frozen=True, eq=False, repr=False)
class Estimates:
    """Every answer is one of these, and each format has one writer for it."""

    settings: Settings
    question: Question
    results: dict[Key, "Result"]
    """A row for each group and output."""
    contrasts: dict[Key, "Comparison"] = field(default_factory=dict)
    refused: dict[Key, str] = field(default_factory=dict)
    """The rows that have no answer, each with the reason."""
    warnings: tuple[AnalysisWarning, ...] = ()
    """About the table as a whole. Each row has its own."""
    by: str = ""
    """What the groups are values of."""
    best: "Best | None" = None
    order: tuple[Key, ...] = ()
    """Of the rows that answer the question, refused ones too, if not simply that of `answers`."""

    @property
    def rows(self) -> dict[Key, "Result | Comparison"]:
        return {**self.results, **self.contrasts}

    @property
    def answers(self) -> dict[Key, "Result | Comparison"]:
        """The rows that were asked for. Beside contrasts, the groups' own are only context."""
        return {**(self.contrasts or self.results)}

    @property
    def headline(self) -> "Result | Comparison | None":
        """The one row, if the question asks for one number."""
        (key, row), *others = self.answers.items()
        is_one = key.group is None or self.question.compared is not None
        return row if is_one and key.output is None and not others else None

    @property
    def first(self) -> "Result":
        return next(iter(self.results.values()))

    @property
    def kind(self) -> str:
        """Of its comparisons, if it has any."""
        return next((pair.kind for pair in self.contrasts.values()), "")

    @property
    def has_outputs(self) -> bool:
        return any(key.output is not None for key in self.results)

    def in_words(self, key: Key) -> Key:
        """For a reader, who knows the output "youden" as "Youden's J"."""
        return key._replace(output=self._output_words.get(key.output) or key.output)

    @lazy
    def _output_words(self) -> dict[str | None, str]:
        return {key.output: row.statistic.output_words for key, row in self.results.items()}

    def names_of(self, keys: Iterable[Key], among: Iterable[Key]) -> str:
        """A group's name stands for all of its outputs, and an output's for all of the groups."""
        keys = list(keys)
        others, named = set(among) - set(keys), keys
        for part in (lambda key: key._replace(output=None), lambda key: Key(output=key.output)):
            if set(map(part, keys)).isdisjoint(map(part, others)) and part(keys[0]) != Key():
                named = min(named, list(dict.fromkeys(map(part, keys))), key=len)
        names = [self.in_words(key).name for key in named]
        more = f" and {len(names) - _MOST_NAMED:,} more" * (len(names) > _MOST_NAMED)
        separator = "; " if any(", " in name for name in names) else ", "
        return separator.join(f"{name:.60}" for name in names[:_MOST_NAMED]) + more

    @property
    def is_simultaneous(self) -> bool:
        return self.question.is_simultaneous and len(self.answers) > 1

    @property
    def findings(self) -> tuple[AnalysisWarning, ...]:
        """All that was found, each once, led by the names of the rows that it is about."""
        return self.labelled(with_m=True)

    @property
    def trust(self) -> Trust:
        return trust_of(self.findings)

    def labelled(self, *, with_m: bool) -> tuple[AnalysisWarning, ...]:
        about: dict[AnalysisWarning, list[Key]] = {}
        for key, row in self.results.items():
            for finding in row.findings if with_m else row.warnings:
                about.setdefault(finding, []).append(key)
        for key, pair in self.contrasts.items():
            for finding in pair.of_the_pair(with_m=with_m):
                about.setdefault(finding, []).append(key)
        return *self.warnings, *(self._led(*each) for each in about.items())

    def _led(self, finding: AnalysisWarning, keys: list[Key]) -> AnalysisWarning:
        among = self.results if keys[0].against is None else self.contrasts
        is_alone = keys[0].group is None or keys[0].against is not None
        if len(keys) == len(among) and (len(keys) > 1 or is_alone):
            return finding
        return replace(finding, message=f"{self.names_of(keys, among)}: {finding.message}")

    def to_frame(self) -> pd.DataFrame:
        """A row for each answer. One that was refused has only its reason, in `refused`."""
        answers, keys = self.answers, list(self.order or self.answers)
        records = [
            self._record(answers[key])
            if key in answers
            else {"interval": "", "warnings": "", "refused": self.refused[key], "trust": ""}
            for key in keys
        ]
        columns = list(dict.fromkeys([*_COLUMNS, *(name for each in records for name in each)]))
        frame = pd.DataFrame(records, self._index(keys), columns)
        if any(isinstance(key.group, float) and type(key.group) is not float for key in keys):
            frame["label"] = [key.name for key in keys]  # the index holds their codes
        return frame.astype({"n": "Int64", "m": "Int64"})

    def _record(self, row: "Result | Comparison") -> dict[str, Any]:
        null, findings = self.question.null, [*self.warnings, *row.findings]
        # Whatever lowers a row's trust is named beside it.
        named = [*row.warnings, *(each for each in findings if each.severity != "note")]
        return {
            "estimate": row.estimate,
            **row.confidence_interval._asdict(),
            "warnings": ", ".join(dict.fromkeys(warning.code for warning in named)),
            "refused": "",
            "trust": trust_of(findings),
            **row.details,
            **({} if null is None else {"p_value": float(row.p_value(null))}),
        }

    def _index(self, keys: list[Key]) -> pd.Index:
        unit = self.settings.label if isinstance(self.settings.label, str) else "output"
        names = {"group": self.by, "against": "against", "output": unit}
        used = [part for part in names if any(getattr(key, part) is not None for key in keys)]
        if len(used) > 1:
            labels = [tuple(getattr(key, part) for part in used) for key in keys]
            return pd.MultiIndex.from_tuples(labels, names=[names[part] for part in used])
        name = names[used[0]] if used else self.by
        return pd.Index([key.label for key in keys], name=name, tupleize_cols=False)


_COLUMNS = ["n", "estimate", "low", "high", "m", "beta", "interval", "warnings", "refused", "trust"]
