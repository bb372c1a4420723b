"""Reads the names in a table's cells: their spellings, and the section numbers in image names."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf

from cavalieri.reading.tables.cells.sheet import Cell

MAX_NAME_LENGTH = 400
_SAMPLED_NAMES = 200
Numbered = dict[str, tuple[str, float]]
"""For each name, the rest of it and its section number."""
_EXTENSION = re.compile(
    r"(\.(ome|nii|gz|tiff?|png|jpe?g|bmp|czi|nd2|lif|lsm|svs|ndpi|vsi|mrxs|scn|dcm|nrrd|zarr))+"
    r"(?![a-z0-9])",
    re.IGNORECASE,
)
_MARKER = re.compile(r"(?<![a-z])(section|slice|schnitt|sect?|sl|s|z)[ _#.-]?$", re.IGNORECASE)
_SLIDE = re.compile(
    r"[ _-]?(slide[ _-]?(\d+|[a-z](?![a-z]))|(?<![a-z])sl\d+(?=[ _-]s|$))", re.IGNORECASE
)
_ROI_NAME = re.compile(r"(\d{4,5})-\d{4,5}-\d{4,5}(-\d+)?")
_PLANE = re.compile(r"\b([czt]):(\d+)/\d+", re.ASCII)
_COORDINATE = re.compile(r"(bregma|(?<![a-z])ap)[ _=]?[-+]?\d+[.,]\d|\d[.,]\d+ ?mm", re.IGNORECASE)
_MONTH = r"(?<![a-z])(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_TIME = r"[T_ -][0-2]\d[-.:h][0-5]\d([-.:m][0-5]\d)?|T\d{4,6}|_[0-2]\d[0-5]\d[0-5]\d"
_DATE = re.compile(
    r"(?<!\d)((19|20)\d\d([-_.]?)(0\d|1[012])\3[0-3]\d|[0-3]\d([-_.])[0-3]\d\5(19|20)\d\d"
    rf"|\d\d([-.])[0-3]\d\7\d\d|[0-3]?\d[- ]?{_MONTH}[- ]?(20)?\d\d)({_TIME})?(?!\d)[ _-]?",
    re.IGNORECASE,
)
# What may be a date, a time or a slide's letter, and may as well name a specimen.
_BATCH = re.compile(
    rf"(?<!\d)(\d{{6,8}}|\d{{1,4}}([-_.])\d\d?\2\d{{1,4}})(?!\d)"
    rf"|(\d{{1,4}}[-_ ]?)?{_MONTH}([-_ ]?\d{{1,4}}){{0,2}}|(?<=\d)[ _-][a-k](?![^ _-])",
    re.IGNORECASE,
)
_OF_A_SAMPLE = re.compile(r"S\d+[ _-]\d{3}(\.|$)")
_DIGITS = re.compile(r"(\d+)", re.ASCII)
_Parts = tuple[str, ...]


def tidy(cell: Cell) -> str:
    """Return a cell as a name: on one line, without invisible characters, and 12 for 12.0."""
    if not isinstance(cell, str):
        return f"{cell:.15g}"
    text = " ".join(cell[: 2 * MAX_NAME_LENGTH].split())[:MAX_NAME_LENGTH]
    if text.isascii() and text.isprintable():
        return text
    visible = (c for c in text if c.isprintable() or c in "\u200c\u200d")
    return unicodedata.normalize("NFC", "".join(visible)).strip()


def loose(name: str) -> str:
    """Return a key that is equal for names that differ only in letter case or spaces."""
    plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
    return re.sub(r"(?<=[^\W\d_])[ _-](?=\w)", "", plain)  # CA 1 is CA1, but 1-11 is not 11-1


def spellings(names: Iterable[str]) -> list[list[str]]:
    """Return the sets of names that have one `loose` key, each with the commonest first."""
    alike = defaultdict(list)
    for name, _ in Counter(names).most_common():
        alike[loose(name)].append(name)
    return [forms for forms in alike.values() if len(forms) > 1]


def meet(forms: list[str], names: Sequence[str], places: Iterable[Hashable]) -> bool:
    """Tell whether two of these spellings occur in one place, and so mean different things."""
    first: dict[Hashable, str] = {}
    pairs = zip(names, places, strict=True)
    return any(first.setdefault(place, name) != name for name, place in pairs if name in forms)


def split_label(label: str) -> list[str]:
    """Split ImageJ's "image:outline:slice", but not at a drive letter or before a space."""
    return re.split(r":(?![\\/ ])", label) if ":" in label else [label]


def _slice_in_label(label: str) -> float | None:
    """Return the slice number in what ImageJ appends to an image's title."""
    parts = split_label(label)[1:]
    if parts and (outline := _ROI_NAME.fullmatch(parts[0])):
        return float(outline[1])
    return float(parts[-1]) if parts and _DIGITS.fullmatch(parts[-1]) else None


def _plane_in_label(label: str) -> tuple[str, float] | None:
    """Return the title with its channel, and the slice, of Bio-Formats' "c:1/2 z:3/8 - title"."""
    planes = dict(_PLANE.findall(label)) if "z:" in label else {}
    if "z" not in planes:
        return None
    title = label.partition(" - ")[2] if _PLANE.match(label) else split_label(label)[0]
    others = [axis + number for axis, number in planes.items() if axis != "z"]
    return " ".join([without_extension(title), *others]).strip(), float(planes["z"])


def sections_in(titles: dict[str, str]) -> Numbered | None:
    """Return the rest and the section number of each label that has one, given each one's title.

    The result is None or empty where that of `numbers_in_names` is.
    """
    appended = [label for label in titles if ":" in label]
    if planes := {label: plane for label in appended if (plane := _plane_in_label(label))}:
        return planes
    slices = {label: n for label in appended if (n := _slice_in_label(label)) is not None}
    if len(set(slices.values())) > 1:
        return {label: (titles[label], number) for label, number in slices.items()}
    found = numbers_in_names(dict.fromkeys(titles.values()))
    return found and {label: found[title] for label, title in titles.items() if title in found}


def without_extension(title: str) -> str:
    return _EXTENSION.sub("", title) if "." in title else title


def names_one_section(title: str) -> bool:
    """Tell whether a title holds a section number, as "rat1_s7" and "vole3_012" do."""
    name = without_extension(title)
    marked = _last_marked(tuple(_DIGITS.split(name)[:-1:2]))
    return bool(marked or re.search(r"(^|[ _/-])0\d\d+$", name))


def numbers_in_names(titles: Iterable[str]) -> Numbered | None:
    """Return the section number in each image name that has one.

    That is the number after a word such as "slice" or "s", or else the last that varies. None where
    no number varies. Empty where the choice is open: the last has under five values, and another
    has more, as when it counts scans or channels; or the names hold a distance with decimals.
    """
    titles = list(titles)
    found = _numbers_in(titles)
    if found and _dates_are_harmless(found):
        return found
    bare = {title: _DATE.sub("", title) for title in titles}
    if not all(without_extension(name) for name in bare.values()):
        return found  # a name that is nothing but a date, such as 2031-01-11, needs its numbers
    parsed = _numbers_in(dict.fromkeys(bare.values())) or {}
    undated = {title: parsed[name] for title, name in bare.items() if name in parsed}
    # A date tells specimens apart only where it tells two images of one section apart.
    distinct = undated and len(set(undated.values())) == len(undated)
    named = all(_DIGITS.search(stem) for stem, _ in undated.values())
    if distinct and (named or not found) and not _are_two_series(undated):
        return undated
    return found


def _are_two_series(undated: Numbered) -> bool:
    """Tell whether a name has a series on each of two dates, and their sections interleave."""
    runs: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for title, (stem, number) in undated.items():
        runs[stem][date[1] if (date := _DATE.search(title)) else ""].append(number)
    series = (sorted(sorted(r) for r in dates.values() if len(r) > 2) for dates in runs.values())
    return any(later[1] < earlier[-1] for own in series for earlier, later in pairwise(own))


def _dates_are_harmless(found: Numbered) -> bool:
    """Tell whether no date was taken for the number, and none splits a name."""
    stems = {stem for stem, _ in found.values()}
    sample = list(found.items())[:: len(found) // _SAMPLED_NAMES + 1]
    whole = all(_DATE.search(stem) for title, (stem, _) in sample if _DATE.search(title))
    return whole and len({_DATE.sub("", stem).strip(" _-") for stem in stems}) == len(stems)


def runs_of(pairs: Iterable[tuple[str, float | None]]) -> dict[str, list[float]]:
    """Return each name's section numbers."""
    runs = defaultdict(list)
    for name, number in pairs:
        if number is not None:
            runs[name].append(number)
    return runs


def continues(earlier: Collection[float], later: Collection[float]) -> bool:
    """Tell whether one run of section numbers goes on where another stopped."""
    steps = [b - a for run in (earlier, later) for a, b in pairwise(sorted(set(run)))]
    return 0 < min(later) - max(earlier) < 2.5 * min(steps, default=inf)


def batches(runs: dict[str, list[float]]) -> dict[str, str]:
    """Return what names share that differ only in a date or a letter, and whose numbers run on."""
    alike = defaultdict(list)
    for stem in sorted(runs, key=lambda stem: min(runs[stem])):
        base = " ".join(_BATCH.sub("", _DATE.sub("", stem)).split()).strip(" _-")
        if _DIGITS.search(base) or _DATE.search(stem):
            alike[base].append(stem)
    return {
        stem: base
        for base, stems in alike.items()
        if len(stems) > 1 and all(continues(runs[a], runs[b]) for a, b in pairwise(stems))
        for stem in stems
    }


def slide_in(title: str) -> str:
    """Return the part of a title that names its slide, such as "_slideB", or else ""."""
    found = _SLIDE.search(title)
    return found[0] if found else ""


def _numbers_in(titles: Iterable[str]) -> Numbered | None:
    names = {title: parts for title in titles if len(parts := _split(title)) > 1}
    marked = {title: k for title, parts in names.items() if (k := _last_marked(parts[:-1:2]))}
    choices = len({float(names[title][k]) for title, k in marked.items()})
    # In S1_007 and S2_013, the S numbers samples.
    of_samples = all(map(_OF_A_SAMPLE.match, names)) and choices < _variety(names, -2)
    chosen = marked if choices > 1 and not of_samples else _last_varying(names)
    if chosen is None:
        return None
    return {title: _rest_and_number(names[title], k) for title, k in chosen.items()}


def _split(title: str) -> _Parts:
    """Return a name's texts and numbers in turn. Its folders count as text."""
    name = without_extension(title)
    folder_end = max(name.rfind("/"), name.rfind("\\")) + 1
    first, *rest = _DIGITS.split(name[folder_end:])
    return name[:folder_end] + first, *rest


@lru_cache(maxsize=256)
def _last_marked(texts: _Parts) -> int | None:
    """Return the index of the last number after a marker, given the text before each number."""
    return max((2 * k + 1 for k, text in enumerate(texts) if _MARKER.search(text)), default=None)


def _variety(names: dict[str, _Parts], k: int) -> int:
    """Return how many different numbers stand at an index, which counts from the names' ends."""
    return len(set(map(float, {parts[k] for parts in names.values() if len(parts) > -k})))


def _last_varying(names: dict[str, _Parts]) -> dict[str, int] | None:
    """Return the index of each name's last number that varies, or none if the choice is open."""
    longest = max(map(len, names.values()), default=0)
    varying = {k: n for k in range(-2, -longest, -2) if (n := _variety(names, k)) > 1}
    if not varying:
        return None
    k = max(varying)
    if varying[k] < min(5, max(varying.values())) or all(map(_COORDINATE.search, names)):
        return {}
    return {title: len(parts) + k for title, parts in names.items() if len(parts) > -k}


def _rest_and_number(parts: _Parts, k: int) -> tuple[str, float]:
    return _rest("".join(parts[:k]), "".join(parts[k + 1 :])), float(parts[k])


@lru_cache(maxsize=256)
def _rest(before: str, after: str) -> str:
    return _SLIDE.sub("", _MARKER.sub("", before).rstrip(" _-#.") + after).strip(" _-#.")
