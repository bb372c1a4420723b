"""Finds a study's conditions in its folders, or in a word of its files' names."""

import re
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import zip_longest

from cavalieri.common.cures import Answer
from cavalieri.common.messages import names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.files.paths import last_part

_CONTROL = re.compile(
    r"wt|wild[ -]?type|ctr?l|con(trol)?s?|kontrolle|sham|veh(icle)?|saline|placebo|naive|untreated"
    r"|healthy|young|pre|before|baseline",
    re.IGNORECASE,
)
_GENOTYPE = re.compile(r"wt|wildtype|c?ko|het|tg|knockout|mut(ant)?", re.IGNORECASE)
_CONDITION = re.compile(
    rf"{_CONTROL.pattern}|{_GENOTYPE.pattern}|treated|treatment|drug|aged|post|after", re.IGNORECASE
)
_WORD = re.compile(r"[^\W\d_]+")
_WORD_OR_NOT = re.compile(rf"{_WORD.pattern}|.")
# A thickness, a dose or a magnification, such as 40uM or 10x. Its unit is no word of the name.
_UNIT = re.compile(
    r"(?<=\d)[ _]?([nuµμm]m|[nuµμm][gl]|microns?|x)([ _]?kg)?(?![^\W\d_])", re.IGNORECASE
)
_DOSE = re.compile(r"(?<!\d)\d+([.,]\d+)?[ _]?[nuµμm][Mg](?![^\W\d_])")
# Folders that sort files by when or how they were made.
_NO_CONDITION = re.compile(
    r"(batch|run|scan|export|data|results?|part|set|session|cage|litter|slide|folder|raw|new|old"
    r"|final|copy|backup|tmp|temp)?[\W\d_]*",
    re.IGNORECASE,
)
# The conditions count only if more than this share of the files has one.
_MOST = 0.7


def conditions_in(paths: Collection[str]) -> tuple[dict[str, str], list[Doubt]]:
    """Return each path's condition, where the folders or the names plainly give them."""
    conditions = _groups({path: path.rstrip("/").rpartition("/")[0] for path in paths})
    source = "folders"
    if not conditions or any(map(_NO_CONDITION.fullmatch, conditions.values())):
        conditions, source = _in_names(paths), "names"
    if not conditions:
        return {}, []
    message = say(
        "The conditions {} were taken from the files' {}. To have others, add a key: a table with "
        "the columns Specimen and Condition.",
        names(dict.fromkeys(conditions.values())),
        source,
    )
    answers = (Answer("The conditions are others: I will add a key"),)
    return conditions, [Doubt("conditions_from_names", message, answers=answers)]


def control_among(conditions: Iterable[str]) -> str | None:
    """Return the condition that is named like a control. The order of files does not show it."""
    return next((c for c in conditions if all(map(_CONTROL.fullmatch, c.split(" / ")))), None)


def shared_specimens(conditions: dict[str, str]) -> dict[str, str]:
    """Return the specimen of each path whose name recurs in another condition.

    No animal has two genotypes, and a bare number is no name, since each group may count from 1.
    """
    rests = {}
    for path, condition in conditions.items():
        words = condition.split(" / ")
        rest = "".join(part for part in _WORD_OR_NOT.findall(last_part(path)) if part not in words)
        if _words(rest) and not any(map(_GENOTYPE.fullmatch, words)):
            rests[path] = rest.strip(" _-")
    sizes = Counter(rests.values())
    return {path: rest for path, rest in rests.items() if sizes[rest] > 1}


def _words(name: str) -> list[str]:
    return _WORD.findall(_UNIT.sub(" ", name))


def _in_names(paths: Collection[str]) -> dict[str, str]:
    """Compare the names word by word, and keep the places at which some word is a condition's."""
    columns = zip_longest(*(_words(last_part(path)) for path in paths), fillvalue="")
    found = [_groups(dict(zip(paths, words, strict=True))) for words in columns]
    found = [groups for groups in found if any(map(_CONDITION.fullmatch, groups.values()))]
    named = [path for path in paths if found and all(path in groups for groups in found)]
    conditions = {path: " / ".join(groups[path] for groups in found) for path in named}
    return {} if _doses_differ(conditions) else conditions


def _doses_differ(conditions: dict[str, str]) -> bool:
    """Tell whether one condition would hold two doses, as drug_1uM and drug_40uM."""
    doses = {
        (c, dose[0]) for path, c in conditions.items() if (dose := _DOSE.search(last_part(path)))
    }
    return len(doses) > len({condition for condition, _ in doses})


def _groups(words: dict[str, str]) -> dict[str, str]:
    """Keep the paths whose word is shared or is a condition's, if they are most and form groups."""
    sizes = Counter(words.values())
    kept = {p: w for p, w in words.items() if w and (sizes[w] > 1 or _CONDITION.fullmatch(w))}
    return kept if 1 < len(set(kept.values())) < len(kept) > _MOST * len(words) else {}
