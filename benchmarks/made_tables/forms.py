"""The layouts. Each returns its files' rows by name, with the header first."""

from itertools import accumulate

from benchmarks.made_tables import wordings


def _axis(study):
    """Return the headers that place the sections, and a function from a number to its cells."""
    kind = study.chance.choice(["numbers"] * 3 + ["in order", "positions", "positions", "both"])
    study.traits.append(f"placed by: {kind}")
    if kind in ("numbers", "in order"):
        study.give_distance(kind == "numbers")
        step = 1 if kind == "numbers" else study.step
        return [study.word("section")], lambda number: [(number - 1) // step + 1]
    start, sign = study.chance.choice([(0, 1), (0, 1), (7, 1), (20, -1)])
    headers = [study.with_unit(study.word("position"), 1)]
    if study.maybe("spacing beside positions", 0.15):
        study.options["spacing"] = study.spacing
    if kind == "both":
        headers.insert(0, study.word("section"))
    return headers, lambda n: [n, round((start + sign * (n - 1)) * study.cut, 6)][-len(headers) :]


def _loss(study, rate=0.15):
    """Return the index of a lost section, or None, and what its cell says."""
    mark = study.pick("lost section", None, study.words["lost"], rate)
    return None if mark is None else study.count // 2, mark


def _decoys(study, rate):
    names = dict.fromkeys(study.pick("beside", None, wordings.DECOYS, rate) for _ in range(2))
    names = [name for name in names if name]

    def cells(area, k, m):
        return [wordings.DECOYS[name](area or 0, k, m) for name in names]

    return [name.format(study.length) for name in names], cells


def _with_total(study, rows, values):
    """Add a row of sums of the columns `values` to some tables."""
    if study.maybe("totals row", 0.12):
        total = [study.word("total"), *[""] * (len(rows[0]) - 1)]
        for c in values:
            total[c] = round(sum(row[c] for row in rows[1:] if not isinstance(row[c], str)), 4)
        rows.append(total)
    return rows


def long(study):
    specimens = study.specimens(2, 5) if study.chance.random() < 0.65 else [None]
    regions = study.regions(2, 3) if study.chance.random() < 0.35 else [None]
    grouped = len(specimens) > 3 and study.chance.random() < 0.7
    roles = {"specimen": specimens[0], "condition": grouped, "region": regions[0]}
    labels = [study.word(role) for role, present in roles.items() if present]
    (placing, place), (decoys, beside), (lost, mark) = (
        _axis(study),
        _decoys(study, 0.4),
        _loss(study),
    )
    left_out = lost and study.maybe("no row for the lost section", 0.4)
    in_blocks = specimens[0] and study.maybe("name on a block's first row", 0.08)
    rows = []
    for m, specimen in enumerate(specimens):
        numbers, block = study.numbers(study.chance.randint(1, study.step)), len(rows)
        for region in regions:
            for k, area in enumerate(study.areas(lost)):
                if area is None and left_out:
                    continue
                names = [n for n in (specimen, grouped and ("WT", "KO")[m % 2], region) if n]
                names[:1] = [""] if in_blocks and len(rows) > block else names[:1]
                cell = mark if area is None else area
                rows.append([*names, *place(numbers[k]), cell, *beside(area, k, m)])
    if not in_blocks and study.maybe("rows in reverse", 0.05):
        rows.reverse()
    header = [*labels, *placing, study.with_unit(study.word("area"), 2), *decoys]
    return {"areas.csv": _with_total(study, [header, *rows], [len(labels) + len(placing)])}


def _columns(study, names, leads, blocks):
    """Return a column of areas per name, and a block of rows for each of `blocks`."""
    form = study.pick("columns named", "{}", ["{} area", "Area {}", "area_{}", "{}_Area"], 0.08)
    (placing, place), (decoys, beside), (lost, mark) = (
        _axis(study),
        _decoys(study, 0.1),
        _loss(study),
    )
    rows = [[*leads, *placing, *(study.with_unit(form.format(n), 2) for n in names), *decoys]]
    for m, block in enumerate(blocks):
        columns = [study.areas(None if c else lost) for c in range(len(names))]
        for k, (number, *areas) in enumerate(zip(study.numbers(), *columns, strict=True)):
            cells = [mark if area is None else area for area in areas]
            rows.append([*block, *place(number), *cells, *beside(areas[0], k, m)])
    first = len(leads) + len(placing)
    return _with_total(study, rows, range(first, first + len(names)))


def column_per_specimen(study):
    return {"areas.csv": _columns(study, study.specimens(2, 6), [], [[]])}


def column_per_region(study):
    if study.chance.random() < 0.5:
        return {"areas.csv": _columns(study, study.regions(2, 4), [], [[]])}
    blocks = [[name] for name in study.specimens(2, 4)]
    return {"areas.csv": _columns(study, study.regions(2, 4), [study.word("specimen")], blocks)}


def column_per_section(study):
    study.give_distance(numbered_as_cut=True)
    study.options["area_unit"] = f"{study.length}2"
    form = study.pick("sections named", "S{}", ["Section {}", "Slice{}", "{}", "sec_{}"], 0.6)
    lost, mark = _loss(study)
    rows = [[study.word("specimen"), *map(form.format, study.numbers())]]
    for m, name in enumerate(study.specimens(2, 8)):
        rows.append([name, *(mark if a is None else a for a in study.areas(None if m else lost))])
    return {"areas.csv": rows}


def bare(study):
    if study.chance.random() < 0.5:
        study.give_distance(numbered_as_cut=False)
        header, rows = [], [[area] for area in study.areas()]
    else:
        gaps = [
            study.spacing * study.chance.choice([0.75, 1, 1.25]) for _ in range(study.count - 1)
        ]
        places = [round(place, 6) for place in accumulate(gaps, initial=0)]
        header = [study.with_unit(study.word("position"), 1)]
        rows = [list(pair) for pair in zip(places, study.areas(gaps=gaps), strict=True)]
    if study.maybe("no header", 0.4):
        study.options["area_unit"] = f"{study.length}2"
        return {"areas.txt": rows}
    return {"areas.csv": [[*header, study.with_unit(study.word("area"), 2)], *rows]}


def point_counts(study):
    study.give_distance(numbered_as_cut=True)
    counts = [1 + round(60 * study.shape((k + 0.5) / study.count)) for k in range(study.count)]
    per_point = round((study.count * study.spacing) ** 2 / 60, 6)
    study.options |= {"area_per_point": per_point, "area_unit": f"{study.length}2"}
    study.volumes.append(study.spacing * per_point * sum(counts))
    name = study.pick(
        "counts", "Points", ["Hits", "Count", "P", "Grid points", "ΣP", "Punkte"], 0.6
    )
    rows = [[study.word("section"), name], *map(list, zip(study.numbers(), counts, strict=True))]
    return {"counts.csv": _with_total(study, rows, [1])}


def _outlines(study, area):
    """Return an area as one outline or two."""
    part = round(area * 0.3, study.digits)
    return [part, round(area - part, study.digits)] if study.chance.random() < 0.3 else [area]


def imagej(study):
    study.give_distance(numbered_as_cut=True)
    study.options["area_unit"] = f"{study.length}2"
    image = study.pick("images", "{}_s{:02}.tif", wordings.IMAGES, 0.6)
    stacked = study.maybe("one stack per specimen", 0.4)
    extra = study.chance.sample(["Mean", "StdDev", "Min", "%Area", "IntDen", "Circ."], 3)
    rows = [[" ", "Label", "Area", *extra, *["Slice"] * stacked]]
    for m, specimen in enumerate(study.specimens(1, 3)):
        for k, (number, area) in enumerate(zip(study.numbers(), study.areas(), strict=True)):
            for part in _outlines(study, area):
                roi = f"{specimen}.tif:{number:04}-{len(rows):04}-0200"
                measured = [wordings.DECOYS[name](part, k, m) for name in extra]
                label = roi if stacked else image.format(specimen, number)
                rows.append([len(rows), label, part, *measured, *[number] * stacked])
    return {"Results.csv": rows}


def _annotations(study):
    """Return QuPath's header, and its rows for each specimen and section."""
    study.give_distance(numbered_as_cut=True)
    image, regions = (
        study.pick("images", "{}_s{:02}.tif", wordings.IMAGES, 0.6),
        study.regions(1, 3),
    )
    by_class = study.maybe("regions as classes", 0.5)
    header = ["Image", "Object type", "Name", "Classification", "Parent", "ROI", "Centroid X µm"]
    header += ["Num Detections", f"Area {study.length}^2", f"Perimeter {study.length}"]
    sections = {}
    for specimen in study.specimens(1, 3):
        for region in regions:
            for number, area in zip(study.numbers(), study.areas(), strict=True):
                names = ["", region] if by_class else [region, ""]
                about = [
                    image.format(specimen, number),
                    "Annotation",
                    *names,
                    "Root object (Image)",
                ]
                sections.setdefault(about[0].partition(".")[0], []).extend(
                    [
                        *about,
                        "Polygon",
                        900.5 + part % 97,
                        int(part % 50),
                        part,
                        round(part**0.5, 2),
                    ]
                    for part in _outlines(study, area)
                )
    return header, sections


def qupath(study):
    header, sections = _annotations(study)
    return {"measurements.tsv": [header, *(row for rows in sections.values() for row in rows)]}


def qupath_per_section(study):
    header, sections = _annotations(study)
    return {f"{name}_annotations.tsv": [header, *rows] for name, rows in sections.items()}


def file_per_specimen(study):
    form = study.pick("files", "{}.csv", wordings.FILES, 0.6)
    regions = study.regions(2, 3) if study.chance.random() < 0.4 else [study.word("area")]
    (placing, place), (decoys, beside) = _axis(study), _decoys(study, 0.2)
    header, files = [*placing, *(study.with_unit(name, 2) for name in regions), *decoys], {}
    for m, specimen in enumerate(study.specimens(2, 5)):
        sections = enumerate(zip(study.numbers(), *(study.areas() for _ in regions), strict=True))
        rows = [[*place(n), *areas, *beside(areas[0], k, m)] for k, (n, *areas) in sections]
        files[form.format(specimen)] = [header, *rows]
    return files


def file_per_section(study):
    study.give_distance(numbered_as_cut=True)
    form = study.pick("files", "{}_s{:02}.csv", ["{}/{}.csv", "{} section {}.csv", "{}_{:03}.txt"])
    header, files = [" ", study.with_unit("Area", 2), "Mean"], {}
    lost = study.count // 2 if study.maybe("no file for a lost section", 0.2) else None
    for specimen in study.specimens(1, 2):
        for number, area in zip(study.numbers(), study.areas(lost), strict=True):
            if area is not None:
                rows = [[n, part, 90.5 + n] for n, part in enumerate(_outlines(study, area), 1)]
                files[form.format(specimen, number)] = [header, *rows]
    return files


FORMS = {
    long: 40,
    column_per_specimen: 10,
    column_per_region: 14,
    column_per_section: 4,
    bare: 6,
    point_counts: 3,
    imagej: 7,
    qupath: 5,
    qupath_per_section: 2,
    file_per_specimen: 6,
    file_per_section: 3,
}
"""Each with its share of the tables, in percent."""
