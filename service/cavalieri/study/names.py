"""Finds the names that suggest one animal, such as m1_L and m1_R, and takes them apart."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence

from cavalieri.study.specimens import Labels, grouped

_SIDE = r"l|r|lt|rt|lh|rh|left|right|links|rechts|ipsi(?:lateral)?|contra(?:lateral)?"
# Occasions on which the same animal is measured again, and times at which it may be another.
_REVISIT = (
    r"pre|post|before|after|baseline|follow[ _-]?up|vorher|nachher|ed|es|diastole|systole"
    r"|(?:visit|session|ses|scan|frame)[ _-]?\d+"
)
_TIME = r"(?:day|week|wk|month|time|timepoint|tp)[ _-]?\d+"
_PIECE = r"(?:sample|rep|replicate|run|part|piece|block|slide|series|biopsy|field)[ _-]?\d+"
# A word that has no letter beside it. Only at the start of a name may it be followed by a digit,
# as in L1 and R1.
_WORD = re.compile(
    rf"(?<![^\W\d_])(?:{_SIDE}|{_REVISIT}|{_TIME}|{_PIECE})(?![^\W_])|^(?:{_SIDE})(?=\d)",
    re.IGNORECASE,
)
# The end of a name, before any " / genotype" that a table has added.
_END = r"(?=\)?(?:$| / ))"
_SERIAL = re.compile(
    rf"(?:(?<=[\W_])(?:[a-z]|\d{{1,3}})|(?<=[\d\W_])[dfst]\d+|(?<=\d)[a-z]){_END}", re.IGNORECASE
)
_ANIMAL = r"mouse|ms|rat|animal|pup|embryo|fish|patient|subject|sub|case|id|no|nr|male|female"
# Any other last word, such as rostral, tumor2 or 7dpi, unless it is a word for the animal itself.
_LAST_WORD = re.compile(
    rf"(?<=[\W_])(?!(?:{_ANIMAL})\d*{_END})(?:[^\W\d_]{{2,}}\d*|\d+[^\W\d_]{{1,5}}(?<![fm])){_END}",
    re.IGNORECASE,
)
_WITHIN_SPECIMENS = re.compile(
    rf"{_SIDE}|{_REVISIT}|(?:pre|post|before|after)[ _-]\w+", re.IGNORECASE
)
_OCCASION = re.compile(rf"{_REVISIT}|{_TIME}", re.IGNORECASE)
_SEPARATORS = " _-./,:()#"
_FIELDS = {"samples": "sample", "regions": "region", "conditions": "condition", "strata": "stratum"}

Split = tuple[str, str]
"""The stem of a name, which would be the animal, and the part that tells its pieces apart."""


def is_side_or_revisit(condition: str) -> bool:
    """Tell whether a condition implies by its name that the same animal is in another as well.

    "Day 7" does not: where tissue is cut, each day has animals of its own.
    """
    return bool(_WITHIN_SPECIMENS.fullmatch(condition))


def is_occasion(name: str) -> bool:
    """Tell whether a name is that of a time, such as "before" or "Day 7"."""
    return bool(_OCCASION.fullmatch(name))


def split_name(name: str) -> Split | None:
    """Take a side, an occasion, a piece or a serial ending out of a name, if it has one.

    >>> split_name("m1_L"), split_name("rat 7b"), split_name("WT_1")
    (('m1', 'L'), ('rat 7', 'b'), None)
    """
    return _without_words(name) or _without_serial(name)


def _without_words(name: str) -> Split | None:
    parts = _WORD.findall(name)
    stem = _rejoined(_WORD.split(name)) if parts else ""
    return (stem, " ".join(parts)) if stem else None


def _without_serial(name: str) -> Split | None:
    return _without_ending(_SERIAL, name)


def _without_last_word(name: str) -> Split | None:
    return _without_ending(_LAST_WORD, name)


def _without_ending(ending: re.Pattern[str], name: str) -> Split | None:
    """The stem must have a number of its own, since WT_1 and WT_2 are two animals."""
    found = ending.search(name)
    if not found or not any(map(str.isdigit, name[: found.start()])):
        return None
    return _rejoined([name[: found.start()], name[found.end() :]]), found[0]


def _rejoined(pieces: Sequence[str]) -> str:
    return "".join(piece.rstrip(_SEPARATORS) for piece in pieces).strip(_SEPARATORS)


def related_names(labels: Iterable[Labels]) -> dict[str, Split]:
    """Return how to split each name that, beside the others, looks like a part of an animal."""
    conditions = {each.specimen: each.condition or "" for each in labels if each.specimen}
    splits = {name: (name, "") for name in conditions}
    of_stems = conditions
    for split in (_without_words, _without_serial, _without_last_word):
        if any(map(split, of_stems)) and (found := _related(of_stems, split)):
            for name, (stem, part) in splits.items():
                stem, more = found.get(stem, (stem, ""))
                splits[name] = stem, f"{part} {more}".strip()
            of_stems = {splits[name][0]: own for name, own in conditions.items()}
    return {name: split for name, split in splits.items() if split[1]}


def _related(
    conditions: Mapping[str, str], split: Callable[[str], Split | None]
) -> dict[str, Split]:
    """Split the names that share a stem, and any other with one of their parts, as a lone m3_L."""
    splits = {name: split(name) or (name, "") for name in conditions}
    families = grouped(splits, lambda name: splits[name][0])
    # With one stem in each condition, as in C57_1 and C57_2, the numbers count the animals.
    numbers_count = len(families) <= len(set(conditions.values()))
    parts: Counter[str] = Counter()
    for stem, members in families.items():
        own = sorted(splits[name][1].casefold() for name in members)
        if len(own) < 2 or stem.casefold() == conditions[members[0]].casefold():
            continue
        if split is _without_serial and not _is_series(own, numbers_count):
            continue
        if split is _without_last_word and (
            numbers_count or _name_groups(own, {conditions[name] for name in members})
        ):
            continue
        parts.update(set(own))
    # A word that we do not know counts only if it recurs, as rostral does in m1 and in m2.
    least = 2 if split is _without_last_word else 1
    return {name: found for name, found in splits.items() if parts[found[1].casefold()] >= least}


def _name_groups(endings: Sequence[str], conditions: set[str]) -> bool:
    """Tell whether the endings belong to the conditions, as in 1_WT and 1_KO, or in P7_WT1."""
    words = {word for name in conditions for word in name.casefold().split()}
    return len(conditions) > 1 or any(end.rstrip("0123456789") in words for end in endings)


def _is_series(endings: Sequence[str], numbers_count: bool) -> bool:
    """Letters must begin at a, or after a bare stem: 12F and 12M are a female and a male."""
    return endings[0] in ("", "a") if endings[-1].isalpha() else not numbers_count


def with_names_split(labels: Sequence[Labels], into: str | None) -> Sequence[Labels]:
    """Name related specimens by their stem, and make the rest a sample, region or other label."""
    if into is None:
        return labels
    splits, field = related_names(labels), _FIELDS[into]

    def relabelled(old: Labels) -> Labels:
        stem, part = splits.get(old.specimen or "", (old.specimen, None))
        label = " ".join(filter(None, (getattr(old, field), part))) or None
        return old._replace(specimen=stem, **{field: label})

    return list(map(relabelled, labels))
