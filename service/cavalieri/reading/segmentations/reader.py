"""The one reader of label images and outlines behind every door."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.files.paths import file_paths
from cavalieri.reading.files.specimens import as_study, file_readings, first_fault
from cavalieri.reading.saved_areas import bare_reading
from cavalieri.reading.segmentations.describe import drawing_reading, strip_of
from cavalieri.reading.segmentations.drawing import LabelDrawing, check_size, unusable
from cavalieri.reading.segmentations.formats import damage_explained, open_file
from cavalieri.reading.segmentations.images.measure import measure_image
from cavalieri.reading.segmentations.images.raster import Raster
from cavalieri.reading.segmentations.limits import Allowance, Limits
from cavalieri.reading.segmentations.outlines.measure import measure_outlines
from cavalieri.reading.segmentations.outlines.shapes import OutlineSet
from cavalieri.reading.segmentations.scale import scale_of
from cavalieri.reading.segmentations.sections import as_series, joined_outlines, joined_planes
from cavalieri.reading.segmentations.source import Progress, Segmentation
from cavalieri.reading.segmentations.specimens import SpecimenFiles, specimens_of
from cavalieri.reading.segmentations.stacks import stacks_of
from cavalieri.reading.tables.single import TableContent
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.segmentations import DrawingReading, SegmentationReading

_MOST_STRIPS = 60


def read_segmentations(
    sources: Sequence[Segmentation],
    options: SegmentationOptions,
    limits: Limits,
    progress: Progress,
) -> TableContent:
    """Read one file, or several as one study. A file that fails spoils no other."""
    paths = file_paths([source.name for source in sources])
    sent = {path: source.name for path, source in zip(paths, sources, strict=True)}
    files = _Files(dict(zip(paths, sources, strict=True)), options, Allowance(limits), progress)
    contents: dict[str, TableContent | InputError] = {}
    labels: dict[str, None] = {}
    drawings, results, sections = list[DrawingReading](), 0, 0
    for path, own in specimens_of(files.opened, paths, options.files_are).items():
        try:
            drawing = files.measure(own)
            labels |= dict.fromkeys(drawing.labels)
            strip = len(contents) < _MOST_STRIPS
            content, said = _content(sent.get(path, path), drawing, options, results, strip)
        except InputError as error:
            contents[path], results = error, results + 1
            files.faults = dict.fromkeys(own.paths, error) | files.faults
            continue
        contents[path], results = content.with_doubts(own.doubts), results + len(content.stacks)
        drawings.append(said)
        sections += sum(len(stack.values) for stack in content.stacks)
        check_size(results, sections)
    study = as_study(contents, sent)
    _check_wanted(options.label, labels)
    sound = {path: own for path, own in contents.items() if isinstance(own, TableContent)}
    used = {path: 1 for path in paths if path not in files.faults}
    used |= {path: own.reading.rows_used for path, own in sound.items()}
    listed = file_readings(sent, used, files.faults) if len(sources) > 1 else []
    reading = study.reading.model_copy(update={"drawings": drawings, "files": listed})
    return replace(study, reading=reading).with_doubts([*_absent(sound), *_copies(sound)])


class _Files:
    """Opens and measures the files of a request, and keeps the error of each that fails."""

    def __init__(
        self,
        sources: Mapping[str, Segmentation],
        options: SegmentationOptions,
        allowance: Allowance,
        progress: Progress,
    ) -> None:
        self._sources, self._options = sources, options
        self._allowance, self._progress = allowance, progress
        self.opened: dict[str, Raster | OutlineSet] = {}
        self.faults: dict[str, InputError] = {}
        for path, source in sources.items():
            with self._fault_kept(path):
                self.opened[path] = open_file(source, allowance, options.axis is not None)
        self._require_one(list(sources))

    def measure(self, own: SpecimenFiles) -> LabelDrawing:
        """Return the drawing of one specimen, or raise its error."""
        tracings, images, options, numbers = {}, {}, self._options, own.numbers
        for path in own.paths:
            if isinstance(file := self.opened.get(path), OutlineSet):
                tracings[path] = file
            elif file:
                with self._fault_kept(path):
                    progress = partial(self._progress, self._sources[path].name)
                    images[path] = measure_image(file, options, self._allowance, progress)
        self._require_one(own.paths)
        if tracings and images:
            message = "Some sections are images, and others outlines. Give only one kind."
            raise unusable(message, "contradiction")
        if tracings:
            tracing = joined_outlines(tracings, numbers)
            drawing = measure_outlines(tracing, options, self._allowance, per_file=bool(numbers))
        elif numbers:
            drawing = joined_planes({numbers[path]: images[path] for path in images}, options)
        else:
            (drawing,) = images.values()
        unread = {path: self.faults[path] for path in own.paths if path in self.faults}
        return as_series(drawing, numbers, unread, options.slices) if numbers else drawing

    @contextmanager
    def _fault_kept(self, path: str) -> Iterator[None]:
        try:
            with damage_explained():
                yield
        except InputError as error:
            self.faults[path] = error

    def _require_one(self, paths: list[str]) -> None:
        """Raise the first file's error if all have failed."""
        if all(path in self.faults for path in paths):
            first = self.faults[paths[0]]
            raise first_fault({paths[0]: first}) if len(paths) > 1 else first


def _content(
    name: str, drawing: LabelDrawing, options: SegmentationOptions, first: int, with_strip: bool
) -> tuple[TableContent, DrawingReading]:
    """Return the stacks of one specimen, whose results begin at `first`, and how they were read.

    A wanted label that it lacks has the volume 0.
    """
    held = {label.casefold() for label in drawing.labels} | {a.casefold() for a in drawing.areas}
    absent = {label: dict[int, float]() for label in options.label if label.casefold() not in held}
    drawing = replace(drawing, areas={**drawing.areas, **absent})
    if not drawing.areas:
        others = ", ".join(drawing.left_out)
        message = say(
            "Nothing with an area is drawn here{}. Check the file. If a region's volume is really "
            "0, name it with `label`.",
            say(", only {}", others) if others else "",
        )
        raise unusable(message, "no_data")
    scale = scale_of(drawing, options)
    stacks = [replace(stack, file=name) for stack in stacks_of(drawing, scale, options)]
    with damage_explained():
        strip = strip_of(drawing, scale) if with_strip else None
    reading = SegmentationReading(
        format="outlines" if drawing.format in ("imagej-roi", "geojson") else "image",
        drawings=[],
        **bare_reading(stacks, scale.unit, len(drawing.drawn)),
    )
    said = drawing_reading(name, drawing, scale, strip, range(first, first + len(stacks)))
    return TableContent(reading, stacks).with_doubts([*drawing.doubts, *scale.doubts]), said


def _check_wanted(wanted: Sequence[str], labels: Mapping[str, None]) -> None:
    """Refuse a wanted label that no file has, since it is probably mistyped."""
    held = {label.casefold() for label in labels}
    if labels and (unknown := [label for label in wanted if label.casefold() not in held]):
        message = say("No file has the label {}. Choose among {}.", names(unknown), names(labels))
        raise refusal("label", message, "unknown_label")


def _absent(contents: Mapping[str, TableContent]) -> list[Doubt]:
    """Return a note if a label is in only some specimens, whose mean then leaves out the zeros."""
    regions = {path: [stack.region for stack in own.stacks] for path, own in contents.items()}
    everywhere = list(dict.fromkeys(region for own in regions.values() for region in own))
    for path, own in regions.items():
        if len(own) < len(everywhere):
            message = say(
                "{} has no {}, and is left out of that region's statistics. If its volume there "
                "is 0, name the wanted regions with `label`.",
                Name(path),
                Name(min(set(everywhere).difference(own), key=everywhere.index)),
            )
            answer = Answer("Its volume is 0", giving(label=everywhere[:100]))
            return [Doubt("label_in_some_files", message, answer.cure, answers=(answer,))]
    return []


def _copies(contents: Mapping[str, TableContent]) -> list[Doubt]:
    """Return a note if two specimens have the same areas, as when an image is saved twice."""
    first: dict[object, str] = {}
    for path, own in contents.items():
        if any(any(stack.values) for stack in own.stacks):
            areas = tuple(tuple(stack.values) for stack in own.stacks)
            if first.setdefault(areas, path) != path:
                message = say(
                    "{} have the same areas, and count as two specimens. If one is a copy, leave "
                    "it out.",
                    names([first[areas], path]),
                )
                return [Doubt("identical_files", message)]
    return []
