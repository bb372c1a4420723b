"""States a study's design in words that a scientist can check."""

from collections.abc import Sequence

from cavalieri.presentation.methods.phrases import MOST_NAMES, name_of, series, span
from cavalieri.presentation.numbers import counted
from cavalieri.study.experiment import Experiment
from cavalieri.study.specimens import grouped


def design_sentence(experiment: Experiment) -> str:
    """Return a sentence such as "4 and 4 specimens (WT and KO), 2 samples each, unpaired."."""
    if not experiment.specimens:
        return "No specimen has a result."
    parts = [who(experiment), samples(experiment), _pairing(experiment)]
    if experiment.strata and experiment.pairs:
        parts.append("compared within each stratum")
    return ", ".join(filter(None, parts)) + "."


def who(experiment: Experiment) -> str:
    """Say how many specimens there are in each condition and stratum."""
    members, strata = experiment.members, experiment.strata
    present = {condition for stratum, condition in members if stratum or not strata}
    conditions = [name for name in experiment.conditions if name in present]
    total = counted(experiment.size, "specimen")
    if not conditions:
        return f"{total} in {_named(strata, 'strata')}" if len(strata) > 1 else total
    cells = [cell for cell in members if cell[1] and (cell[0] or not strata)]
    if max(len(conditions), len(strata)) > MOST_NAMES:
        text = f"{total} in {_named(conditions, 'conditions')}"
        text += f" and {_named(strata, 'strata')}" if strata else ""
        text += f", with {span(len(members[cell]) for cell in cells)} in each"
    else:
        levels: list[str | None] = [*strata] or [None]
        sizes = {level: _sizes(experiment, level, conditions) for level in levels}
        same = grouped(sizes, sizes.__getitem__)
        text = "; ".join(size + _within(own) for size, own in same.items())
        counted_twice = sum(len(members[cell]) for cell in cells) > experiment.size
        if counted_twice and (strata or not text.startswith(f"{total} (each")):
            text += f", {experiment.size:,} in all"
    if unassigned := len(experiment.unassigned):
        text += f", and {unassigned:,} in no comparison"
    return text


def _sizes(experiment: Experiment, stratum: str | None, conditions: Sequence[str]) -> str:
    members = [experiment.members.get((stratum, name), []) for name in conditions]
    listed = series([name_of(name) for name in conditions])
    if len(members) == 1:
        return f"{counted(len(members[0]), 'specimen')} ({listed})"
    first = set(members[0])
    if experiment.is_paired and all(set(own) == first for own in members):
        return f"{counted(len(first), 'specimen')} (each in {listed})"
    return f"{series([f'{len(own):,}' for own in members])} specimens ({listed})"


def _within(strata: Sequence[str | None]) -> str:
    if not (listed := [name_of(name) for name in strata if name]):
        return ""
    return f" in {'each of the strata' if len(listed) > 1 else 'stratum'} {series(listed)}"


def _named(labels: Sequence[str], plural: str) -> str:
    if len(labels) == 1:
        return name_of(labels[0])
    listed = f" ({series([name_of(name) for name in labels])})" * (len(labels) <= MOST_NAMES)
    return f"{len(labels):,} {plural}{listed}"


def samples(experiment: Experiment) -> str:
    """Say how many samples a specimen has, or nothing if none has several."""
    counts = [len(specimen.samples) for specimen in experiment.specimens]
    return f"{span(counts)} samples{' each' * (experiment.size > 1)}" if max(counts) > 1 else ""


def _pairing(experiment: Experiment) -> str:
    sizes = [len(both) for both in experiment.pairs.values()]
    if not any(sizes):
        return "unpaired" * bool(sizes)
    text = "paired" if all(sizes) else "paired where a condition shares specimens with the control"
    members, control = experiment.members, experiment.control
    if any(
        0 < len(both) < max(len(members[versus]), len(members[versus.stratum, control]))
        for versus, both in experiment.pairs.items()
    ):
        pairs = span(filter(None, sizes))
        text += f" ({pairs} complete pair{'s' * (pairs != '1')})"
    return text
