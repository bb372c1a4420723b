"""Finds a study's conditions and strata in its folders, or in a word of its files' names."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from itertools import zip_longest
from typing import NamedTuple

from cavalieri.common.cures import Answer
from cavalieri.common.messages import joined, names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.files.paths import last_part
from cavalieri.reading.tables.vocabulary import Cue, Meaning, numbers_a_specimen, read_header, says

_CONTROL = re.compile(
    r"wt|wild[ -]?type|ctr?l|con(trol)?s?|kontrolle|sham|veh(icle)?|saline|placebo|naive|untreated"
    r"|healthy|young|pre|before|baseline",
    re.IGNORECASE,
)
_GENOTYPE = re.compile(r"wt|wildtype|c?ko|het|tg|knockout|mut(ant)?", re.IGNORECASE)
_CONDITION = re.compile(
    rf"{_CONTROL.pattern}|{_GENOTYPE.pattern}|treated|treatment|drug|aged|post|after", re.IGNORECASE
)
_TIME = re.compile(
    r"(?<![^\W_])((d|day|week|wk|month)[ _-]?\d+|\d+ ?(dpi|h|d|wk|days?|weeks?|months?)"
    r"|pre|post|before|after|baseline)(?![^\W_])",
    re.IGNORECASE,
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

ByPath = Mapping[str, str]


class PathLabels(NamedTuple):
    """What a path says of its file. A label that it does not give is ""."""

    specimen: str
    """Only where several files are of one specimen."""
    condition: str
    stratum: str
    sample: str
    region: str


def labels_in(paths: Collection[str]) -> tuple[dict[str, PathLabels], list[Doubt]]:
    """Return each path's labels, where the folders or the names plainly give them.

    Times beside other conditions are strata, as in WT/day7/m1. In an animal's own folder, a file
    is a time or another condition, a sample if it is named so or by a bare number, and else a
    region.
    """
    animals = _animals_folders(paths)
    stems = {path: animals.get(path, path) for path in paths}
    times = {path: found[0] for path in paths if (found := _TIME.search(path))}
    timeless = {path: _without_time(stem) for path, stem in stems.items()}
    (conditions, source), strata = _conditions(timeless), times
    if len(times) == len(paths) and _are_crossed(conditions, times):
        stems = timeless
    else:
        (conditions, source), strata = _conditions(stems), {}
    rests = {path: last_part(path) for path in animals}
    compared = any(_TIME.fullmatch(rest) or _CONDITION.fullmatch(rest) for rest in rests.values())
    if compared and not conditions:
        conditions, source, rests = rests, "names", {}
    elif compared and all(rest in strata.values() for rest in rests.values()):
        rests = {}
    specimens = _shared_specimens(stems, conditions)
    labels = {}
    for path in paths:
        rest = rests.get(path, "")
        is_sample = rest.isdecimal() or says(" ".join(_words(rest)), Cue.SAMPLE)
        sample, region = (rest, "") if is_sample else ("", rest)
        own = specimens.get(path, ""), conditions.get(path, ""), strata.get(path, "")
        labels[path] = PathLabels(*own, sample, region)
    return labels, [_taken(conditions, strata, source)] if conditions else []


def control_among(conditions: Iterable[str]) -> str | None:
    """Return the condition that is named like a control. The order of files does not show it."""
    return next((c for c in conditions if all(map(_CONTROL.fullmatch, c.split(" / ")))), None)


def _taken(conditions: ByPath, strata: ByPath, source: str) -> Doubt:
    groups, times = (names(dict.fromkeys(own.values())) for own in (conditions, strata))
    pieces = [
        say("The conditions {} were taken from the files' {}.", groups, source),
        say("They are compared within each of {}.", times) if strata else "",
        "To have others, add a key: a table with the columns Specimen and Condition.",
    ]
    answers = (Answer("The conditions are others: I will add a key"),)
    return Doubt("conditions_from_names", joined(pieces), answers=answers)


def _animals_folders(paths: Collection[str]) -> ByPath:
    """Return each path's folder, if the folders are numbered animals that hold like-named files.

    Numbered files may be the animals themselves, as in G1/m1, unless the folders say otherwise.
    """
    folders = {path: _folder(path) for path in paths}
    own, files = set(map(last_part, folders.values())), set(map(last_part, paths))
    if len(files) == len(paths) or not all(map(_may_be_an_animal, own)):
        return {}
    named = all(numbers_a_specimen(name) or _words(name.lower()) == ["m"] for name in own)
    plain = not any(_is_numbered(name) and not _TIME.fullmatch(name) for name in files)
    return folders if named or (plain and len(own) > len(files)) else {}


def _may_be_an_animal(folder: str) -> bool:
    unknown = read_header(" ".join(_words(folder))).meaning in (Meaning.UNKNOWN, Meaning.SPECIMEN)
    other = _NO_CONDITION.fullmatch(folder) or _TIME.fullmatch(folder) or _UNIT.search(folder)
    return _is_numbered(folder) and unknown and not other


def _without_time(path: str) -> str:
    return "/".join(filter(None, (_TIME.sub("", part).strip(" _-") for part in path.split("/"))))


def _are_crossed(conditions: ByPath, times: ByPath) -> bool:
    """Tell whether two of the times each have several files of two conditions."""
    sizes = Counter((times[path], condition) for path, condition in conditions.items())
    groups = Counter(time for (time, _), size in sizes.items() if size > 1)
    return sum(count > 1 for count in groups.values()) > 1


def _conditions(stems: ByPath) -> tuple[ByPath, str]:
    """Return each path's condition as its stem gives it, and where in the stems they stand."""
    conditions = _groups({path: _folder(stem) for path, stem in stems.items()})
    if conditions and not any(map(_NO_CONDITION.fullmatch, conditions.values())):
        return conditions, "folders"
    return _in_names({path: last_part(stem) for path, stem in stems.items()}), "names"


def _shared_specimens(stems: ByPath, conditions: ByPath) -> ByPath:
    """Return the specimen of each path that has the stem of another, or its name in another group.

    No animal has two genotypes, and a bare number is no name, since each group may count from 1.
    """
    specimens = dict(stems)
    for path, condition in conditions.items():
        words = condition.split(" / ")
        parts = _WORD_OR_NOT.findall(last_part(stems[path]))
        rest = "".join(part for part in parts if part not in words)
        if _words(rest) and not any(map(_GENOTYPE.fullmatch, words)):
            specimens[path] = rest.strip(" _-")
    sizes = Counter(specimens.values())
    return {p: name for p, name in specimens.items() if sizes[name] > 1 or stems[p] != p}


def _folder(path: str) -> str:
    return path.rstrip("/").rpartition("/")[0]


def _is_numbered(name: str) -> bool:
    return any(map(str.isdigit, name))


def _words(name: str) -> list[str]:
    return _WORD.findall(_UNIT.sub(" ", name))


def _in_names(files: ByPath) -> ByPath:
    """Compare the names word by word, and keep the places at which some word is a condition's."""
    words = list(map(_words, files.values()))
    in_all = {word for first in words[:1] for word in first if all(word in own for own in words)}
    columns = zip_longest(*([w for w in own if w not in in_all] for own in words), fillvalue="")
    found = [_groups(dict(zip(files, column, strict=True))) for column in columns]
    found = [groups for groups in found if any(map(_CONDITION.fullmatch, groups.values()))]
    named = [path for path in files if found and all(path in groups for groups in found)]
    conditions = {path: " / ".join(groups[path] for groups in found) for path in named}
    # One condition must not hold two doses, as drug_1uM and drug_40uM.
    doses = {(c, dose[0]) for path, c in conditions.items() if (dose := _DOSE.search(files[path]))}
    return {} if len(doses) > len({condition for condition, _ in doses}) else conditions


def _groups(words: ByPath) -> ByPath:
    """Keep the paths whose word is shared or is a condition's, if they are most and form groups."""
    sizes = Counter(words.values())
    kept = {p: w for p, w in words.items() if w and (sizes[w] > 1 or _CONDITION.fullmatch(w))}
    return kept if 1 < len(set(kept.values())) < len(kept) > _MOST * len(words) else {}
