"""Brings files that were each read on their own to one study, with one set of names and units."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from cavalieri.common.cures import Answer, giving
from cavalieri.common.errors import InputError
from cavalieri.common.messages import Measure, Name, say
from cavalieri.common.units import Quantity, parse_unit
from cavalieri.reading.doubts import Doubt, one_of_each
from cavalieri.reading.files.conditions import PathLabels, control_among, labels_in
from cavalieri.reading.files.paths import specimen_names
from cavalieri.reading.tables.describe import distances_in_words
from cavalieri.reading.tables.single import TableContent
from cavalieri.reading.tables.stacks.stack import TableStack
from cavalieri.schemas.reading import FileReading, Reading

ByPath = dict[str, list[TableStack]]


def as_study(
    contents: Mapping[str, TableContent | InputError], sent: Mapping[str, str]
) -> TableContent:
    """Join the files' stacks in their order. A file that failed becomes one stack with its error.

    Both mappings go by the paths of `file_paths`, and `sent` has the names as they were sent. A
    stack that names no specimen is named by its file. A single file is returned as it is.
    """
    sound = {path: own for path, own in contents.items() if isinstance(own, TableContent)}
    faults = {path: own for path, own in contents.items() if isinstance(own, InputError)}
    if not sound:
        raise first_fault(faults) if len(faults) > 1 else next(iter(faults.values()))
    first = next(iter(sound.values()))
    if len(contents) == 1:
        return first
    readings = (content.reading for content in sound.values())
    units = next((own for own in readings if own.area_unit or own.length_unit), first.reading)
    sound = {path: _in_units(content, units) for path, content in sound.items()}
    by_path = {
        path: [replace(stack, file=sent.get(path) or path) for stack in own]
        for path in contents
        for failed in [TableStack("", kind=first.reading.values_are, error=faults.get(path))]
        for own in [sound[path].stacks if path in sound else [failed]]
    }
    study = named_by_paths(first, by_path, unread=faults)
    rows = {path: content.reading.rows_used for path, content in sound.items()}
    changes = {
        "length_unit": units.length_unit,
        "area_unit": units.area_unit,
        "distances": distances_in_words(study.stacks, units.length_unit),
        "files": file_readings({path: sent.get(path, "") for path in contents}, rows, faults),
        "rows_used": sum(rows.values()),
    }
    doubts = one_of_each([*_with_their_files(sound), *study.doubts])
    reading = first.reading.model_copy(update=changes)
    assumed = all(content.length_assumed for content in sound.values())
    return replace(study, reading=reading, doubts=doubts, length_assumed=assumed)


def named_by_paths(
    content: TableContent, by_path: ByPath, unread: Collection[str] = ()
) -> TableContent:
    """Return the content with these stacks, and with the specimens and conditions of their paths.

    Its doubts are only those about the names. A column of conditions outranks the paths.
    """
    names = specimen_names(by_path)
    named = {
        path: [stack if stack.specimen else stack.renamed(names[path]) for stack in own]
        for path, own in by_path.items()
    }
    by_path, doubts = _kept_apart(named, names, content.reading)
    given = any(stack.condition for own in by_path.values() for stack in own)
    labels, noted = labels_in([] if given else [path for path in by_path if path not in unread])
    stacks = [
        _labelled(stack, labels[path], names[path]) if path in labels else stack
        for path, own in by_path.items()
        for stack in own
    ]
    control = control_among(own.condition for own in labels.values())
    return replace(content, stacks=stacks, control=control, doubts=(*doubts, *noted))


def _labelled(stack: TableStack, labels: PathLabels, name: str) -> TableStack:
    """Return a stack with its path's labels. `name` is the specimen that its file alone gives."""
    stack = replace(stack, condition=labels.condition, stratum=stack.stratum or labels.stratum)
    if not labels.specimen or stack.specimen != name:
        return stack
    if labels.region:
        region = " / ".join(filter(None, (labels.region, stack.region)))
        return replace(stack.renamed(labels.specimen), region=region)
    return replace(stack, specimen=labels.specimen, sample=stack.sample or labels.sample)


def file_readings(
    sent: Mapping[str, str], rows: Mapping[str, int], faults: Mapping[str, InputError]
) -> list[FileReading]:
    """Return what the reply says of each file."""
    return [
        FileReading.model_validate(
            {
                "name": name or path,
                "rows_used": rows.get(path, 0),
                "error": faults[path].detail if path in faults else [],
            }
        )
        for path, name in sent.items()
    ]


def first_fault(faults: Mapping[str, InputError]) -> InputError:
    """Return the first file's error with that file's name, for when no file can be read."""
    path, error = next(iter(faults.items()))
    return InputError([{**f, "msg": say("In {}: {}", Name(path), f["msg"])} for f in error.detail])


def _with_their_files(contents: Mapping[str, TableContent]) -> Iterator[Doubt]:
    """Yield the files' doubts, each with its file's name unless all files have it."""
    counts = Counter(doubt.message for content in contents.values() for doubt in content.doubts)
    for path, content in contents.items():
        for doubt in content.doubts:
            located = replace(doubt, message=say("In {}: {}", Name(path), doubt.message))
            yield doubt if counts[doubt.message] == len(contents) else located


def _in_units(content: TableContent, common: Reading) -> TableContent:
    own = content.reading
    if common.area_unit and not own.area_unit:
        message = say(
            "This file names no unit, and was taken to be in {} like the others. If it is not, "
            "add the unit to its header.",
            Measure(None, common.area_unit),
        )
        answers = (Answer("It has another unit: I will add it to the header"),)
        return content.with_doubts([Doubt("unit_assumed", message, (), answers=answers)])
    length, area = (
        Quantity(1.0, parse_unit(a or "")).to(parse_unit(b or ""))
        for a, b in ((own.length_unit, common.length_unit), (own.area_unit, common.area_unit))
    )
    return replace(content, stacks=[stack.scaled(length, area) for stack in content.stacks])


def _kept_apart(
    by_path: ByPath, names: Mapping[str, str], reading: Reading
) -> tuple[ByPath, list[Doubt]]:
    """Put the file's name before those of its specimens, where another file has one of them too."""
    labels = {
        path: {(s.subject, s.region, s.condition, s.rater): s.specimen for s in own}
        for path, own in by_path.items()
    }
    seen = Counter(label for own in labels.values() for label in own)
    twice = {p: name for p, own in labels.items() for label, name in own.items() if seen[label] > 1}
    if not twice:
        return by_path, []
    message = say(
        "{} is in several files, and was taken as a different specimen in each. If they are parts "
        "of one, put them in one table: samples with a Sample column, and repeated tracings with a "
        "Rater column.",
        Name(next(iter(twice.values()))),
    )
    columns = [role.column for role in reading.roles if role.role == "specimen"]
    answers = (
        *(
            Answer("Each file is a specimen, and these are its samples", giving(sample_column=name))
            for name in columns[:1]
        ),
        Answer("They are one specimen: I will put them in one table"),
    )
    doubts = [Doubt("name_in_several_files", message, answers=answers)]
    apart = {
        path: [
            s.renamed(f"{names[path]} / {s.specimen}").with_doubts(doubts) for s in by_path[path]
        ]
        for path in twice
    }
    return by_path | apart, doubts
