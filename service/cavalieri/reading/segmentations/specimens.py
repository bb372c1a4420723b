"""Tells which files make up each specimen: one file, an unpacked set, or a file per section."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from statistics import median
from typing import NamedTuple

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Aside, Choice, Name, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.files.paths import last_part, mark_sections, numbered_files
from cavalieri.reading.segmentations.images.raster import Raster
from cavalieri.reading.segmentations.outlines.shapes import OutlineSet

Opened = Mapping[str, Raster | OutlineSet]
# A set for one section may name a few slices, such as the channels of its image.
_MOST_STRAY_SLICES = 4
_SPECIMENS = Answer("Each file is a specimen", giving(files_are="specimens"))
_SECTIONS = Answer("Each file is one section", giving(files_are="sections"))
_OTHERWISE = Aside(
    say(" If each file is a specimen, set `files_are` to {}.", Choice("files_are", "specimens"))
)
_ASSUMED = Doubt(
    "files_assumed",
    say("Each file was taken as one section, with the number in its name.{}", _OTHERWISE),
    _SPECIMENS.cure,
    answers=(_SECTIONS, _SPECIMENS),
)


class SpecimenFiles(NamedTuple):
    """The files of one specimen."""

    paths: list[str]
    numbers: dict[str, int] | None = None
    """Each one's section number, if each is a section."""
    doubts: tuple[Doubt, ...] = ()


def specimens_of(
    opened: Opened, paths: Sequence[str], files_are: str | None
) -> dict[str, SpecimenFiles]:
    """Return each specimen's files. `paths` also has those that could not be opened."""
    apart = {path: SpecimenFiles([path]) for path in paths}
    if files_are == "specimens" or len(paths) < 2:
        return apart
    tracings = {path: file for path, file in opened.items() if isinstance(file, OutlineSet)}
    if not files_are and len(tracings) == len(paths) and _is_unpacked_set(tracings):
        folders = defaultdict(list)
        for path in paths:
            folders[path.rpartition("/")[0]].append(path)
        return {folder: SpecimenFiles(own) for folder, own in folders.items()}
    depths = [min(f.shape) if isinstance(f, Raster) else len(f.slices) for f in opened.values()]
    flat, marked = max(depths) <= 1, mark_sections(opened.keys())
    stray = len(tracings) == len(opened) and marked and median(depths) <= _MOST_STRAY_SLICES
    if not (files_are or flat or stray):
        return apart
    if not (numbered := numbered_files(paths) or numbered_files(opened.keys())):
        raise _unnumbered("Each file holds one section, and the names do not all show its number.")
    doubts = () if files_are or (marked and flat) else (_ASSUMED,)
    series = {name: SpecimenFiles(list(own), _whole(own), doubts) for name, own in numbered.items()}
    placed = {path for own in numbered.values() for path in own}
    return series | {path: own for path, own in apart.items() if path not in placed}


def _is_unpacked_set(files: Mapping[str, OutlineSet]) -> bool:
    """Tell whether these are the .roi files of one stack, each named as its outline is."""
    outlines = [(path, outline) for path, file in files.items() for outline in file.outlines]
    named = [path for path, outline in outlines if outline.name]
    return (
        all(file.is_lone for file in files.values())
        and all(own.name in ("", own.group, last_part(path)) for path, own in outlines)
        and len({outline.slice for _, outline in outlines} - {None}) > 1
        and not (named and mark_sections(named))
    )


def _whole(numbers: Mapping[str, float]) -> dict[str, int]:
    uses = Counter(map(int, numbers.values()))
    for path, number in numbers.items():
        if uses[int(number)] > 1 or number > 2**53:
            raise _unnumbered(say("{} has no section number of its own.", Name(path)))
    return {path: int(number) for path, number in numbers.items()}


def _unnumbered(fault: str) -> InputError:
    message = say("{} Name the files as in rat1_s07.{}", fault, _OTHERWISE)
    return refusal("files_are", message, "no_numbers", answers=[_SPECIMENS])
