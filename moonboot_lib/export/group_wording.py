"""Several groups' results, or the comparison of two, in words. All of it is plain text."""

from moonboot_lib.export import methods, wording
from moonboot_lib.groups import Comparison, GroupResults
from moonboot_lib.groups.splitting import label_text
from moonboot_lib.result import Result
from moonboot_lib.settings import Settings

Grouped = GroupResults | Comparison

FOREST_CAPTION = (
    "Each diamond is a group's estimate, and its bar is that group's own interval. Two groups can "
    "differ even if their bars overlap: compare them to find out."
)
COMPARISON_CAPTION = (
    "Above, each group with its own interval. Below, the two compared: if that bar misses the "
    "dotted line, the data speak for a real difference."
)


def groups_of(outcome: Grouped) -> GroupResults:
    return outcome.groups if isinstance(outcome, Comparison) else outcome


def first_of(outcome: Grouped) -> Result:
    return next(iter(groups_of(outcome).values()))


def settings_of(outcome: Grouped) -> Settings:
    return outcome.settings if isinstance(outcome, Comparison) else first_of(outcome).settings


def subject(outcome: Grouped) -> str:
    what, where = wording.subject(first_of(outcome)), settings_of(outcome).where
    what += f" where {where}" if where else ""
    if not isinstance(outcome, Comparison):
        return f"{what}, by {outcome.by}"
    first, second = map(label_text, outcome.groups)
    return f"{what}, {first} {'divided by' if outcome.kind == 'ratio' else 'minus'} {second}"


def sentence(outcome: Grouped) -> str:
    level = wording.percent(settings_of(outcome).confidence_level)
    if isinstance(outcome, Comparison):
        return (
            f"In these {outcome.first.n:,} and {outcome.second.n:,} rows, {subject(outcome)}, is "
            f"{wording.rounded(outcome)[0]}; with {level} confidence, the {outcome.kind} in the "
            f"population {wording.claim(outcome)}."
        )
    ordered = sorted(outcome, key=lambda label: outcome[label].estimate)
    low, high = (
        f"{wording.rounded(outcome[k])[0]} ({label_text(k)})" for k in (ordered[0], ordered[-1])
    )
    found = (
        f"ranges from {low} to {high} over {len(outcome):,} groups"
        if len(outcome) > 1
        else f"is {low}"
    )
    return f"In these data, {subject(outcome)}, {found}. Each group has its own {level} interval."


def table(outcome: Grouped) -> list[dict[str, str]]:
    """A row for each group that was analysed, rounded for reading."""
    groups = groups_of(outcome)
    level = wording.percent(settings_of(outcome).confidence_level)
    return [
        {
            "Group": label_text(label),
            "Rows": f"{result.n:,}",
            "Estimate": wording.rounded(result)[0],
            f"{level} interval": wording.interval_text(result),
            "Warnings": str(len(result.warnings) or ""),
        }
        for label, result in groups.items()
    ]


def refusals(outcome: Grouped) -> list[str]:
    labels: dict[str, list[str]] = {}
    for label, reason in groups_of(outcome).refused.items():
        labels.setdefault(reason, []).append(f"{label_text(label):.60}")
    return [f"{', '.join(own)} could not be analysed. {reason}" for reason, own in labels.items()]


def methods_paragraph(outcome: Grouped) -> str:
    groups, first = groups_of(outcome), first_of(outcome)
    if not isinstance(outcome, Comparison):
        sentences = [
            f"Each of {len(groups):,} groups, by {groups.by}, was analysed on its own, with its "
            "own subsample size and rate and with no adjustment for their number. For "
            f"{label_text(next(iter(groups)))}, as an example:",
            *methods.procedure(first),
        ]
    elif outcome.joint is not None:
        scale = ", on the log scale," * (outcome.kind == "ratio")
        sentences = [
            f"As the groups were not sampled apart from each other, their {outcome.kind}{scale} "
            "was recomputed on subsamples that were drawn once for both.",
            *list(methods.procedure(outcome.joint))[1:],
            f"This was done {outcome.joint.units.assumption}.",
            methods.outcome(outcome),
        ]
    else:
        scale = ", on the log scale," * (outcome.kind == "ratio")
        sentences = [
            *(
                f"{label_text(k)}: {' '.join(methods.procedure(each))}"
                for k, each in groups.items()
            ),
            f"Taking the groups as independent, their intervals were combined{scale} into one for "
            f"the {outcome.kind} by the method of variance estimates recovery "
            "(Zou and Donner, 2008).",
            methods.outcome(outcome),
        ]
    return " ".join([*sentences, methods.software(first)])
