"""Opens the files of a request, and measures a drawing for each specimen."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

from cavalieri.common.cures import Answer
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.reading.doubts import Doubt
from cavalieri.reading.files.specimens import first_fault
from cavalieri.reading.segmentations import sections
from cavalieri.reading.segmentations.drawing import LabelDrawing, unusable
from cavalieri.reading.segmentations.formats import damage_explained, open_file
from cavalieri.reading.segmentations.images.measure import measure_image
from cavalieri.reading.segmentations.images.raster import Raster
from cavalieri.reading.segmentations.limits import Allowance
from cavalieri.reading.segmentations.outlines.measure import measure_outlines
from cavalieri.reading.segmentations.outlines.shapes import OutlineSet
from cavalieri.reading.segmentations.source import Progress, Segmentation
from cavalieri.schemas.segmentation_options import SegmentationOptions


class Measurer:
    """Goes through the files, and keeps the error of each that fails."""

    def __init__(
        self,
        sources: Mapping[str, Segmentation],
        options: SegmentationOptions,
        allowance: Allowance,
        progress: Progress,
    ) -> None:
        self._sources, self._options = sources, options
        self._allowance, self._progress = allowance, progress
        self._opened: dict[str, Raster | OutlineSet] = {}
        self.faults: dict[str, InputError] = {}
        self.members: dict[str, list[str]] = {}
        """The files of each specimen."""
        for path, source in sources.items():
            try:
                self._opened[path] = open_file(source, allowance, options.axis is not None)
            except InputError as error:
                self.faults[path] = error
        if not self._opened:
            raise first_fault(self.faults) if len(sources) > 1 else self.faults[path]

    def specimens(self) -> Iterator[tuple[str, Callable[[], LabelDrawing]]]:
        """Yield each specimen's path, with a function that measures it or raises its error."""
        paths, files_are = list(self._sources), self._options.files_are
        if not files_are and not self.faults and sections.is_unpacked_set(self._opened):
            for path in paths:
                self.members.setdefault(path.rpartition("/")[0], []).append(path)
            yield from ((name, partial(self._set, own)) for name, own in self.members.items())
            return
        numbered, doubts = sections.files_as_sections(self._opened, paths, files_are)
        for name, numbers in (numbered or {}).items():
            self.members[name] = list(numbers)
            yield name, partial(self._series, numbers, doubts)
        placed = {path for own in self.members.values() for path in own}
        for path in (path for path in paths if path not in placed):
            self.members[path] = [path]
            yield path, partial(self._file, path)

    def _file(self, path: str) -> LabelDrawing:
        if path in self.faults:
            raise self.faults[path]
        file = self._opened[path]
        with damage_explained():
            if isinstance(file, OutlineSet):
                return measure_outlines(file, self._options, self._allowance)
            progress = partial(self._progress, self._sources[path].name)
            return measure_image(file, self._options, self._allowance, progress)

    def _tracings(self, paths: list[str]) -> dict[str, OutlineSet]:
        return {p: file for p in paths if isinstance(file := self._opened.get(p), OutlineSet)}

    def _set(self, paths: list[str]) -> LabelDrawing:
        tracing = sections.joined_outlines(self._tracings(paths), None)
        return measure_outlines(tracing, self._options, self._allowance)

    def _series(self, numbers: dict[str, int], doubts: list[Doubt]) -> LabelDrawing:
        tracings, planes = self._tracings(list(numbers)), {}
        for path in (path for path in numbers if path not in tracings):
            try:
                planes[numbers[path]] = self._plane(path)
            except InputError as error:
                self.faults[path] = error
        unread = {path: self.faults[path] for path in numbers if path in self.faults}
        if len(unread) == len(numbers):
            raise first_fault(unread)
        if tracings and planes:
            message = "Some sections are images, and others outlines. Give only one kind."
            raise unusable(message, "contradiction")
        if tracings:
            tracing = sections.joined_outlines(tracings, numbers)
            drawing = measure_outlines(tracing, self._options, self._allowance, per_file=True)
        else:
            drawing = sections.joined_planes(planes, self._options)
        lost = [numbers[path] for path in unread]
        drawing = sections.as_series(drawing, sorted(numbers.values()), lost, self._options.slices)
        return replace(drawing, doubts=(*doubts, *_unread(unread), *drawing.doubts))

    def _plane(self, path: str) -> LabelDrawing:
        drawing = self._file(path)
        if len(drawing.slices) > 1:
            message = "This holds several slices, so it is no single section. Remove `files_are`."
            raise unusable(message, "contradiction", (("files_are", ""),))
        return drawing


def _unread(faults: Mapping[str, InputError]) -> list[Doubt]:
    if not faults:
        return []
    path, error = next(iter(faults.items()))
    message = say(
        "{} could not be read, and their sections count as lost. In {}: {}",
        names(faults),
        Name(path),
        error.detail[0]["msg"],
    )
    return [Doubt("files_unread", message, (), answers=(Answer("I will save them again"),))]
