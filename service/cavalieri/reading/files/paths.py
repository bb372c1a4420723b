"""What the files' names and folders say."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import takewhile, zip_longest
from typing import NamedTuple

from cavalieri.common.wording import listed
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.tables.names import tidy

_ENDING = re.compile(r"\.(csv|tsv|tab|txt|dat|xls[xmb]?|ods)$", re.IGNORECASE)
_CONTROL = re.compile(
    r"wt|wildtype|ctr?l|con(trol)?s?|kontrolle|sham|veh(icle)?|saline|placebo|naive|untreated"
    r"|healthy|young|pre|before|baseline",
    re.IGNORECASE,
)
_GENOTYPE = re.compile(r"wt|wildtype|c?ko|het|tg|knockout|mut(ant)?", re.IGNORECASE)
_CONDITION = re.compile(
    rf"{_CONTROL.pattern}|{_GENOTYPE.pattern}|treated|treatment|drug|aged|post|after", re.IGNORECASE
)
_WORD = re.compile(r"[^\W\d_]+")
_WORD_OR_NOT = re.compile(rf"{_WORD.pattern}|.")
# Folders that sort files by when or how they were made.
_NO_CONDITION = re.compile(
    r"(batch|run|scan|export|data|results?|part|set|session|cage|litter|slide|folder|raw|new|old"
    r"|final|copy|backup|tmp|temp)?[\W\d_]*",
    re.IGNORECASE,
)


def short_names(names: Sequence[str]) -> list[str]:
    """Paths without their endings and the folders that all share. No two are alike."""
    paths = [
        [tidy(part) for part in re.split(r"[\\/]+", _ENDING.sub("", name[-1000:])) if part != "."]
        for name in names
    ]
    folders = zip(*(path[:-1] for path in paths), strict=False)
    shared = sum(1 for _ in takewhile(lambda parts: len(set(parts)) == 1, folders))
    paths = [path[shared:] for path in paths]
    if len({path[-1] for path in paths}) == 1 and min(map(len, paths)) > 1:
        paths = [path[:-1] for path in paths]  # rat1/Results.csv
    short = ["/".join(path) or f"file {k}" for k, path in enumerate(paths, 1)]
    counts = Counter(short)
    return [f"{name} #{k}" if counts[name] > 1 else name for k, name in enumerate(short, 1)]


def specimen_names(paths: Collection[str]) -> dict[str, str]:
    """Each path's last part, where those are all different."""
    last = {path: _last(path) for path in paths}
    distinct = len(set(last.values())) == len(last)
    return last if distinct else {path: path.rstrip("/") for path in paths}


class NamedConditions(NamedTuple):
    """What the paths say of a study."""

    conditions: dict[str, str]
    paired: dict[str, str]
    """The specimen, for those paths that share one with another condition."""
    doubts: list[Doubt]

    @property
    def control(self) -> str | None:
        """Files come in the order of the alphabet, which does not put the control first."""
        names = self.conditions.values()
        return next((n for n in names if all(map(_CONTROL.fullmatch, n.split(" / ")))), None)


def design_in(paths: Collection[str]) -> NamedConditions:
    """The conditions, where the folders or a word in the names plainly give them."""
    conditions = _groups({path: path.rstrip("/").rpartition("/")[0] for path in paths})
    source = "folders"
    if not conditions or any(map(_NO_CONDITION.fullmatch, conditions.values())):
        conditions, source = _in_names(paths), "names"
    if not conditions:
        return NamedConditions({}, {}, [])
    message = (
        f"The conditions {listed(list(dict.fromkeys(conditions.values())))} were taken from the "
        f"files' {source}. To have others, add a column such as Group to each file."
    )
    return NamedConditions(
        conditions, _paired(conditions), [Doubt("conditions_from_names", message)]
    )


def _in_names(paths: Collection[str]) -> dict[str, str]:
    columns = zip_longest(*(_WORD.findall(_last(path)) for path in paths), fillvalue="")
    found = [_groups(dict(zip(paths, words, strict=True))) for words in columns]
    found = [groups for groups in found if any(map(_CONDITION.fullmatch, groups.values()))]
    named = [path for path in paths if found and all(path in groups for groups in found)]
    return {path: " / ".join(groups[path] for groups in found) for path in named}


def _groups(names: dict[str, str]) -> dict[str, str]:
    """Those with a name that several share, or that is a condition's; none unless most have one."""
    sizes = Counter(names.values())
    kept = {p: n for p, n in names.items() if n and (sizes[n] > 1 or _CONDITION.fullmatch(n))}
    return kept if 1 < len(set(kept.values())) < len(kept) > 0.7 * len(names) else {}


def _paired(conditions: dict[str, str]) -> dict[str, str]:
    """No animal has two genotypes, and each group may number its own from 1."""
    rests = {}
    for path, condition in conditions.items():
        words = condition.split(" / ")
        rest = "".join(part for part in _WORD_OR_NOT.findall(_last(path)) if part not in words)
        if _WORD.search(rest) and not any(map(_GENOTYPE.fullmatch, words)):
            rests[path] = rest.strip(" _-")
    sizes = Counter(rests.values())
    return {path: rest for path, rest in rests.items() if sizes[rest] > 1}


def _last(path: str) -> str:
    return path.rstrip("/").rpartition("/")[2]
