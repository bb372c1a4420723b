"""A small study whose volumes are known: with empty ends, spacing times the sum of the areas."""

PROFILE = [0, 1.0, 2.9, 4.1, 4.4, 3.6, 2.2, 0.8, 0]
SCALES = {"m1": 1.0, "m2": 1.1, "m3": 0.95, "m4": 0.8, "m5": 0.7, "m10": 0.78}
GENOTYPES = dict(zip(SCALES, ["WT"] * 3 + ["KO"] * 3, strict=True))
VOLUMES = {name: 0.24 * scale * sum(PROFILE) for name, scale in SCALES.items()}
CELLS = b"Section,Cells\n1,0\n2,12\n3,38\n4,71\n5,84\n6,60\n7,33\n8,8\n9,0\n"
FRACTIONATOR = {"every": 6, "frame_area": 2500, "grid_area": 40000}
NUMBER = 306 * 6 * 16


def specimen_file(name):
    rows = [
        f"{GENOTYPES[name]},{1 + 6 * k},{area * SCALES[name]:.4f}" for k, area in enumerate(PROFILE)
    ]
    return "\n".join(["Genotype,Section,Area (mm2)", *rows]).encode()


def write_study(folder):
    folder.mkdir(exist_ok=True)
    for name in SCALES:
        (folder / f"{name}.csv").write_bytes(specimen_file(name))
    return [str(folder / f"{name}.csv") for name in SCALES]


def trapezoid_volumes(reply):
    return {result["id"]: result["estimates"]["trapezoid"]["volume"] for result in reply["results"]}
