"""The one reader of label images and outlines behind every door."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, names, say
from cavalieri.reading.doubts import Doubt, refusal
from cavalieri.reading.files.paths import file_paths
from cavalieri.reading.files.specimens import as_study, file_readings
from cavalieri.reading.files.together import MAX_FILES
from cavalieri.reading.segmentations.describe import drawing_reading, in_study, strip_of
from cavalieri.reading.segmentations.drawing import LabelDrawing, check_size, unusable
from cavalieri.reading.segmentations.formats import damage_explained
from cavalieri.reading.segmentations.limits import Allowance, Limits
from cavalieri.reading.segmentations.scale import scale_of
from cavalieri.reading.segmentations.source import Progress, Segmentation
from cavalieri.reading.segmentations.specimens import Measurer
from cavalieri.reading.segmentations.stacks import stacks_of
from cavalieri.reading.tables.cells.sheet import beyond_limit
from cavalieri.reading.tables.describe import distances_in_words
from cavalieri.reading.tables.single import TableContent
from cavalieri.schemas.segmentation_options import SegmentationOptions
from cavalieri.schemas.segmentations import DrawingReading, SegmentationReading

_MOST_STRIPS = 60
Contents = dict[str, TableContent | InputError]


def read_segmentations(
    sources: Sequence[Segmentation],
    options: SegmentationOptions,
    limits: Limits,
    progress: Progress,
) -> TableContent:
    """Read one file, or several as one study. A file that fails spoils no other."""
    if len(sources) > MAX_FILES and limits:
        raise beyond_limit(f"{MAX_FILES:,} files")
    by_path = dict(zip(file_paths([source.name for source in sources]), sources, strict=True))
    measurer = Measurer(by_path, options, Allowance(limits), progress)
    contents: Contents = {}
    labels: dict[str, None] = {}
    sent, stacks, sections = {}, 0, 0
    for path, measure in measurer.specimens():
        own = measurer.members[path]
        sent[path] = by_path[path].name if own == [path] else path
        try:
            drawing = measure()
            labels |= dict.fromkeys(drawing.labels)
            content = _content(sent[path], drawing, options, len(contents) < _MOST_STRIPS)
        except InputError as error:
            contents[path] = error
            measurer.faults |= {file: error for file in own if file not in measurer.faults}
            continue
        contents[path] = content
        stacks += len(content.stacks)
        sections += sum(len(stack.values) for stack in content.stacks)
        check_size(stacks, sections)
    study = as_study(contents, sent)
    _check_wanted(options.label, labels)
    changes: dict[str, object] = {"drawings": _drawings(contents, study.reading.length_unit)}
    if len(sources) > 1:
        used = {path: 1 for path in by_path if path not in measurer.faults}
        used |= {p: c.reading.rows_used for p, c in contents.items() if isinstance(c, TableContent)}
        named = {path: source.name for path, source in by_path.items()}
        changes["files"] = file_readings(named, used, measurer.faults)
    study = replace(study, reading=study.reading.model_copy(update=changes))
    return study.with_doubts([*_absent(contents), *_copies(contents)])


def _content(
    name: str, drawing: LabelDrawing, options: SegmentationOptions, with_strip: bool
) -> TableContent:
    """Return the stacks of one specimen. A wanted label that it lacks has the volume 0."""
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
    unit = scale.unit.name if scale.unit else None
    reading = SegmentationReading(
        format="outlines" if drawing.format in ("imagej-roi", "geojson") else "image",
        **dict.fromkeys(("encoding", "separator", "sheet", "header_row", "volume_unit")),
        **dict.fromkeys(("position_column", "section_column")),
        **{name: [] for name in ("columns", "area_columns", "group_by", "skipped", "warnings")},
        decimal="point",
        layout="long",
        length_unit=unit,
        area_unit=scale.unit.with_dimension(2).name if scale.unit else None,
        distances=distances_in_words(stacks, unit) if unit else None,
        rows_used=len(drawing.drawn),
        rows_skipped=0,
        drawings=[drawing_reading(name, drawing, scale, strip)],
    )
    return TableContent(reading, stacks).with_doubts([*drawing.doubts, *scale.doubts])


def _drawings(contents: Contents, unit: str | None) -> list[DrawingReading]:
    """Return the specimens' readings. Each that failed has one result, which is its error."""
    drawings, start = [], 0
    for content in contents.values():
        if isinstance(content, InputError):
            start += 1
            continue
        own = content.reading
        assert isinstance(own, SegmentationReading)
        results = range(start, start := start + len(content.stacks))
        drawings.append(in_study(own.drawings[0], own.length_unit, unit, results))
    return drawings


def _check_wanted(wanted: Sequence[str], labels: Mapping[str, None]) -> None:
    """Refuse a wanted label that no file has, since it is probably mistyped."""
    held = {label.casefold() for label in labels}
    if labels and (unknown := [label for label in wanted if label.casefold() not in held]):
        message = say("No file has the label {}. Choose among {}.", names(unknown), names(labels))
        raise refusal("label", message, "unknown_label")


def _regions(contents: Contents) -> dict[str, list[str]]:
    sound = {path: own for path, own in contents.items() if isinstance(own, TableContent)}
    return {path: [stack.region for stack in own.stacks] for path, own in sound.items()}


def _absent(contents: Contents) -> list[Doubt]:
    """Return a note if a label is in only some specimens, whose mean then leaves out the zeros."""
    regions = _regions(contents)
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


def _copies(contents: Contents) -> list[Doubt]:
    """Return a note if two specimens have the same areas, as when an image is saved twice."""
    first: dict[object, str] = {}
    for path, own in contents.items():
        if isinstance(own, TableContent) and any(any(stack.values) for stack in own.stacks):
            areas = tuple(tuple(stack.values) for stack in own.stacks)
            if first.setdefault(areas, path) != path:
                message = say(
                    "{} have the same areas, and count as two specimens. If one is a copy, leave "
                    "it out.",
                    names([first[areas], path]),
                )
                return [Doubt("identical_files", message)]
    return []
