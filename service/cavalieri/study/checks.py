"""Warns of what may be wrong with a study's design. No check changes a number."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from cavalieri.common.catalogue import notice
from cavalieri.common.cures import Answer, giving
from cavalieri.common.messages import Choice, Name, joined, names, say
from cavalieri.study.experiment import Experiment
from cavalieri.study.names import is_occasion, is_side_or_revisit, related_names
from cavalieri.study.specimens import Specimen, grouped

Warnings = Iterator[dict[str, Any]]

# A label is unbalanced if this share of one condition would have to change it to match the other.
# That is so for 3 of 4 males against 1 of 4, and not for 2 of 3 against 1 of 3.
_UNBALANCED = Fraction(2, 5)
_MOST_LEVELS_SHOWN = 4


def design_warnings(experiment: Experiment, regions_are_named: bool) -> Warnings:
    """Yield the warnings. `regions_are_named`: an option refers to regions by their names."""
    yield from _related_specimens(experiment, regions_are_named)
    yield from _unassigned(experiment)
    yield from _missing_regions(experiment)
    yield from _times_as_regions(experiment)
    yield from _pairing(experiment)
    yield from _unbalanced_labels(experiment)
    yield from _raters(experiment.specimens)
    yield from _unnamed_repeats(experiment.specimens)
    yield from _similar_names(experiment)


def _related_specimens(experiment: Experiment, regions_are_named: bool) -> Warnings:
    labels = [specimen.samples[0].tracings[0].entry.labels for specimen in experiment.specimens]
    if not (splits := related_names(labels)):
        return
    stems = {s.name: splits.get(s.name, (s.name,))[0] for s in experiment.specimens if s.name}
    families = grouped(stems, stems.__getitem__)
    stem, family = max(families.items(), key=lambda found: len(found[1]))
    # Otherwise the parts are the conditions or strata already, as with m1_pre and m1_post.
    together = any(
        len({stems[name] for name in own if name}) < len(own) - (None in own)
        for own in experiment.members.values()
    )
    choices = {"samples": "Samples of one specimen" if together else "The same specimen"}
    if together and not regions_are_named:
        choices["regions"] = "Regions of one specimen"
    if together and not experiment.conditions:
        choices["conditions"] = "Conditions to compare within a specimen"
    elif together and not experiment.strata:
        choices["strata"] = "Sides or times to compare separately"
    answers = [Answer(label, giving(split_names=value)) for value, label in choices.items()]
    message = say(
        "The names {} suggest one specimen, {}, but each was counted as its own. That makes {:,} "
        "specimens where there may be {:,}, and any p value would be wrong. If they belong "
        "together, say what the parts are with `split_names`: {}.",
        *(names(family), Name(stem), len(stems), len(families)),
        joined((Choice("split_names", value) for value in choices), " or "),
    )
    apart = Answer("Different specimens", giving(accept="related_specimens"))
    yield notice("related_specimens", message, answers[0].cure, [*answers, apart])


def _unassigned(experiment: Experiment) -> Warnings:
    if experiment.unassigned:
        what = "condition or stratum" if experiment.strata else "condition"
        message = "No {} is given for {}, so they are in no comparison. Give each specimen's."
        yield notice("no_condition", say(message, what, names(experiment.unassigned)))


def _missing_regions(experiment: Experiment) -> Warnings:
    """An animal without a lesion often has no rows for it, and would drop out of its test."""
    places, regions = experiment.places, experiment.regions
    if not experiment.pairs or len(experiment.specimens) == len(places) * len(regions):
        return
    listed = {(specimen.place, specimen.region) for specimen in experiment.specimens}
    # A stack that failed was listed, and has a warning of its own.
    failed = (((s.specimen, s.condition, s.stratum), s.region) for s in experiment.left_out)
    listed.update(pair for pair in failed if pair[0] in places and pair[1] in regions)
    of_place, of_region = Counter(p for p, _ in listed), Counter(r for _, r in listed)
    if lacking := [place[0] or "" for place in places if of_place[place] < len(regions)]:
        missing = [region or "" for region in regions if of_region[region] < len(places)]
        message = (
            "Not every specimen has a stack for {}, so the comparisons there leave out {}. If a "
            "region was looked for and not found, as a lesion may be, list it with areas of 0."
        )
        yield notice("missing_regions", say(message, names(missing), names(dict.fromkeys(lacking))))


def _times_as_regions(experiment: Experiment) -> Warnings:
    """A table with a column of areas for "Before" and one for "After" makes them two regions."""
    times = [region for region in experiment.regions if region and is_occasion(region)]
    if len(times) > 1 and experiment.size > 1:
        message = (
            "{} look like times, but were read as regions, which are never tested against each "
            "other. For a paired test, make each a `condition`: in a table, give each time its own "
            'rows, and name it in a column headed "Condition".'
        )
        yield notice("times_as_regions", say(message, names(times)))


def _pairing(experiment: Experiment) -> Warnings:
    if experiment.size == len(experiment.places):
        return
    places = (place for place in experiment.places if place[0] and place[1])
    conditions = grouped(places, lambda place: (place[0], place[2]))
    twice = [
        name or ""
        for (name, _), own in conditions.items()
        if len(own) > 1 and not all(is_side_or_revisit(condition or "") for _, condition, _ in own)
    ]
    if twice and experiment.paired is None:
        message = (
            "The names {} stand under more than one condition. Each was taken as one specimen, "
            "so those conditions are paired. If they are different specimens, as when each group "
            "is numbered from 1, set `paired` to false."
        )
        same = Answer("The same specimens, paired", giving(accept="paired_specimens"))
        apart = Answer("Different specimens", giving(paired="false"))
        listed = names(dict.fromkeys(twice))
        yield notice("paired_specimens", say(message, listed), apart.cure, [same, apart])
    if experiment.without_partner:
        message = (
            "The paired test leaves out {}, with a value in only one of its two conditions. If "
            "they were measured in both, spell each name alike."
        )
        yield notice("incomplete_pairs", say(message, names(experiment.without_partner)))


def _unbalanced_labels(experiment: Experiment) -> Warnings:
    for header, levels in _other_labels(experiment.specimens).items():
        # With fewer than two specimens to a value it is a name or a measurement, and not a factor.
        if 2 * len(set(levels.values())) > experiment.size:
            continue
        counts = {
            (stratum, condition): Counter(
                filter(None, (levels.get((name, condition, stratum)) for name in own))
            )
            for (stratum, condition), own in experiment.members.items()
        }
        for stratum, condition in experiment.pairs:
            ones, controls = counts[stratum, condition], counts.get((stratum, experiment.control))
            if ones and controls and _are_unbalanced(ones, controls):
                sides = {experiment.control or "": controls, condition: ones}
                yield _unbalanced(header, sides, bool(experiment.strata))
                break


def _other_labels(specimens: Sequence[Specimen]) -> dict[str, dict[tuple[str | None, ...], str]]:
    """Return by header each specimen's value, for the labels that do not vary within one."""
    found: dict[str, dict[tuple[str | None, ...], str]] = {}
    varying = set()
    for specimen in specimens:
        for tracing in specimen.tracings:
            for header, level in tracing.entry.other_labels.items():
                if (
                    level
                    and found.setdefault(header, {}).setdefault(specimen.place, level) != level
                ):
                    varying.add(header)
    return {header: levels for header, levels in found.items() if header not in varying}


def _are_unbalanced(one: Counter[str], other: Counter[str]) -> bool:
    """Tell whether two conditions differ much in a label or, if they are large, beyond chance."""
    size, other_size = one.total(), other.total()
    common = sum(min(n * other_size, other[level] * size) for level, n in one.items())
    apart = 1 - Fraction(common, size * other_size)
    # For two equally common values, this is the square of twice the standard error.
    by_chance = (len(one | other) - 1) * Fraction(size + other_size, size * other_size)
    return apart >= _UNBALANCED or apart**2 > by_chance


def _unbalanced(header: str, sides: Mapping[str, Counter[str]], has_strata: bool) -> dict[str, Any]:
    def described(condition: str, counts: Counter[str]) -> str:
        shown = [say("{:,} {}", n, Name(own)) for own, n in counts.most_common(_MOST_LEVELS_SHOWN)]
        more = "others" * (len(counts) > len(shown))
        return say("{} has {}", Name(condition), joined([*shown, more], ", "))

    one, other = sides.values()
    if one & other and not has_strata:
        advice = "To compare within each of its values, name it with `stratum_column`."
        answer = Answer("It may matter: compare within each", giving(stratum_column=header))
    elif not one & other and min(len(one), len(other)) > 1:
        advice = (
            "If it names the animal, or a litter or cage that was treated as a whole, it is the "
            "unit to count: name it with `specimen_column`."
        )
        answer = Answer("It is the unit to count", giving(specimen_column=header))
    else:
        advice = "No test here can tell the two apart, so report it with the result."
        answer = Answer("It may matter")
    message = say(
        "{} is not part of the design, and is unbalanced: {}. A difference between the conditions "
        "may be due to it. {}",
        Name(header),
        joined((described(*side) for side in sides.items()), ", while "),
        advice,
    )
    harmless = Answer("It does not affect the outcome", giving(accept="unbalanced_label"))
    return notice("unbalanced_label", message, answer.cure, [answer, harmless])


def _raters(specimens: Sequence[Specimen]) -> Warnings:
    raters = {
        condition: {tracing.entry.labels.rater for s in members for tracing in s.tracings}
        for condition, members in grouped(specimens, lambda specimen: specimen.condition).items()
        if condition
    }
    conditions = Counter(rater for own in raters.values() for rater in own)
    apart = [name for name, own in raters.items() if all(r and conditions[r] == 1 for r in own)]
    if apart and len(raters) > 1:
        message = (
            "Whoever traced {} traced no other condition, so a difference between conditions may "
            "be one between raters. Have each rater trace some of every condition."
        )
        yield notice("raters_confounded", say(message, names(apart)))


def _unnamed_repeats(specimens: Sequence[Specimen]) -> Warnings:
    repeated = (s.tracings for each in specimens for s in each.samples if len(s.tracings) > 1)
    unnamed = [
        own[0].entry.labels.name
        for own in repeated
        if len({tracing.entry.labels.rater for tracing in own}) < len(own)
    ]
    if unnamed:
        message = (
            "Several stacks are named {}, and were averaged as repeated tracings. If they are, "
            "give each a `rater`. If they are different specimens, pieces or parts, give each its "
            "own `specimen`, `sample` or `region`."
        )
        yield notice("unnamed_repeats", say(message, names(unnamed)), cure=())


def _similar_names(experiment: Experiment) -> Warnings:
    for kind, own in (
        ("conditions", experiment.conditions),
        ("strata", experiment.strata),
        ("regions", experiment.regions),
        ("specimens", dict.fromkeys(name for name, _, _ in experiment.places)),
    ):
        spellings = grouped(filter(None, own), lambda name: "".join(name.casefold().split()))
        if alike := [name for found in spellings.values() if len(found) > 1 for name in found]:
            message = (
                "The {} {} were kept apart, though they differ only in capitals or spaces. If they "
                "are the same, spell them alike."
            )
            yield notice("similar_names", say(message, kind, names(alike)), cure=())
