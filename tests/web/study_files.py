"""Simulated studies, as a lab would have them. The first has a file of areas for each mouse."""

from random import Random

# Each hippocampus is an ellipsoid: its half length (mm), its largest area (mm²), the first section.
MICE = {
    "WT1": (1.62, 9.6, 4),
    "WT2": (1.55, 9.4, 1),
    "WT3": (1.66, 9.9, 6),
    "KO1": (1.49, 8.1, 2),
    "KO2": (1.43, 7.9, 5),
    "KO3": (1.52, 8.5, 3),
}
CUT_MM, EVERY, TRACING_ERROR = 0.04, 6, 0.04


def areas(mouse):
    """By section number, from an empty section to an empty one."""
    half, largest, first = MICE[mouse]
    tracer, found = Random(mouse), {}
    for number in range(first, round(2 * half / CUT_MM) + 2 * EVERY + 1, EVERY):
        along = (number - EVERY) * CUT_MM / half - 1
        found[number] = round(max(largest * (1 - along**2), 0) * tracer.gauss(1, TRACING_ERROR), 3)
    return found


def write_study(folder):
    """Returns the files' paths."""
    for mouse in MICE:
        rows = ["Label,Area (mm2),Mean"]
        for number, area in areas(mouse).items():
            rows.append(f"{mouse}_s{number:02}.tif,{area},{84 + number % 11}")
        (folder / f"{mouse}.csv").write_text("\n".join(rows) + "\n")
    return [folder / f"{mouse}.csv" for mouse in MICE]


def stroke_study():
    """Eight coded rats in six 2 mm slabs. Returns their tables, the key, and the true volumes."""
    hemisphere, infarct = [38, 55, 66, 70, 64, 52], [6, 14, 22, 24, 17, 7]
    key = dict(
        zip(["K7", "Q2", "B9", "X4", "M1", "T6", "F3", "Z8"], ["Vehicle", "Drug"] * 4, strict=True)
    )
    tables, volumes = {}, {}
    for rat, treatment in key.items():
        random = Random(rat)
        size, damage = (
            random.gauss(1, 0.04),
            random.gauss(1 if treatment == "Vehicle" else 0.7, 0.1),
        )
        scales = {"Contra": size, "Ipsi": size * (1 + 0.12 * damage), "Infarct": damage}
        slabs = {
            region: [
                round(area * scale * random.gauss(1, 0.02), 1)
                for area in (infarct if region == "Infarct" else hemisphere)
            ]
            for region, scale in scales.items()
        }
        rows = (f"{k},{r},{area}" for r, own in slabs.items() for k, area in enumerate(own, 1))
        tables[rat] = "\n".join(["Slice,Region,Area (mm2)", *rows])
        volumes[rat] = {region: 2 * sum(own) for region, own in slabs.items()}
    return tables, key, volumes


def before_and_after():
    """Six tumours, each scanned twice. Returns the table, and the volumes at each time."""
    rows, volumes = ["Mouse,Condition,Position (mm),Area (mm2)"], {"before": [], "after": []}
    for mouse in range(1, 7):
        random = Random(mouse)
        size = random.gauss(1, 0.25)
        for time, growth in (("before", 1), ("after", random.gauss(0.88, 0.06))):
            own = [round(area * size * growth, 2) for area in (0, 4, 11, 17, 20, 19, 14, 8, 3, 0)]
            rows += [f"m{mouse},{time},{k},{area}" for k, area in enumerate(own)]
            volumes[time].append(sum(own))
    return "\n".join(rows), volumes
