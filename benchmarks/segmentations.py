"""Measures the speed, the memory and the error bars of volumes from label images.

    python -m benchmarks.segmentations speed           beside SimpleITK and scikit-image
    python -m benchmarks.segmentations memory FOLDER   writes a 4 GB stack there, and removes it
    python -m benchmarks.segmentations coverage FILE.nii.gz ...   thins fully drawn labels

The coverage in docs/segmentations.md is that of aal and JHU-WhiteMatter-labels-1mm, and then that
of jhu189, brodmann and HarvardOxford, in Debian's mricron-data. SimpleITK and scikit-image are
timed if they are installed.
"""

import argparse
import subprocess
import sys
import time
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import nibabel
import numpy as np
import psutil
import tifffile

from benchmarks.report import head, row
from cavalieri import estimate_segmentation

SHAPE, LABELS = (256, 1024, 1024), 59
STEPS = (3, 5, 10)
LEAST_VOXELS, LEAST_SECTIONS = 500, 4


def ellipsoids(shape, count):
    """Return an image of overlapping ellipsoids, which fill about a fifth of it."""
    rng, labels = np.random.default_rng(1), np.zeros(shape, np.uint16)
    for label in range(1, count + 1):
        radii = (rng.uniform(0.06, 0.14, 3) * shape).astype(int)
        corner = rng.integers(0, np.subtract(shape, 2 * radii))
        z, y, x = np.ix_(*(np.linspace(-1, 1, 2 * r, dtype=np.float32) ** 2 for r in radii))
        box = tuple(slice(c, c + 2 * r) for c, r in zip(corner, radii, strict=True))
        labels[box][z + y + x < 1] = label
    return labels


def by_bincount(labels):
    return sum(np.bincount(plane.ravel(), minlength=LABELS + 1) for plane in labels)[1:]


def by_cavalieri(labels):
    return [result.volume for result in estimate_segmentation(labels, voxel_size="1,1,1").results]


def by_simpleitk(image):
    import SimpleITK

    shapes = SimpleITK.LabelShapeStatisticsImageFilter()
    shapes.ComputePerimeterOff()
    shapes.Execute(image)
    return [shapes.GetNumberOfPixels(label) for label in shapes.GetLabels()]


def by_scikit_image(labels):
    from skimage.measure import regionprops_table

    return regionprops_table(labels, properties=["area"])["area"]


def speed(arguments):
    labels = ellipsoids(SHAPE, LABELS)
    truth = by_bincount(labels)
    ways = {
        "Cavalieri, with error bars": (by_cavalieri, lambda: labels),
        "the same, with 32-bit labels up to 2^32": (
            by_cavalieri,
            lambda: labels.astype(np.uint32) * (2**32 // 60),
        ),
        "`np.bincount` of each slice": (by_bincount, lambda: labels),
    }
    if find_spec("SimpleITK"):
        from SimpleITK import GetImageFromArray

        ways["SimpleITK's LabelShapeStatistics"] = by_simpleitk, lambda: GetImageFromArray(labels)
    if find_spec("skimage"):
        ways["scikit-image's `regionprops_table`"] = by_scikit_image, lambda: labels
    head(f"{LABELS} labels in {SHAPE}", "seconds", "processor seconds")
    for name, (way, prepare) in ways.items():
        image, times = prepare(), []
        for _ in range(4):
            start = time.perf_counter(), time.process_time()
            volumes = way(image)
            times.append((time.perf_counter() - start[0], time.process_time() - start[1]))
        np.testing.assert_allclose(volumes, truth, rtol=1e-12)
        row(name, *(f"{least:.2f}" for least in np.min(times, axis=0)))


def memory(arguments):
    small, shape = ellipsoids((64, 256, 256), LABELS), (512, 2048, 2048)
    head("4 GB of 16-bit labels", "most memory, MB", "seconds")
    for name, compression in (("TIFF", None), ("TIFF, deflate", "zlib")):
        with TemporaryDirectory(dir=arguments.folder) as folder:
            path = Path(folder) / "labels.tif"
            planes = (small[k // 8].repeat(8, 0).repeat(8, 1) for k in range(shape[0]))
            settings = {"shape": shape, "dtype": np.uint16, "compression": compression}
            tifffile.imwrite(path, planes, bigtiff=True, **settings)
            command = [sys.executable, "-m", "cavalieri", "estimate", path, "--voxel-size=1,1,1um"]
            start, most = time.perf_counter(), 0
            process = psutil.Popen(command, stdout=subprocess.DEVNULL)
            while process.poll() is None:
                most = max(most, process.memory_info().rss)
                time.sleep(0.01)
            assert process.returncode == 0
            row(name, f"{most / 1e6:.0f}", f"{time.perf_counter() - start:.1f}")


def coverage(arguments):
    """Keep every k-th slice, from each start and across each axis, and ask with no option."""
    scores, rng = defaultdict(list), np.random.default_rng(1)
    for path in arguments.files:
        labels = np.asarray(nibabel.load(path).dataobj).squeeze().astype(np.int32)
        truth = np.bincount(labels.ravel())
        for axis in range(3):
            ways = {f"every {k}": [slice(start, None, k) for start in range(k)] for k in STEPS}
            uneven = (np.cumsum(rng.integers(3, 8, 500)) - 3 for _ in range(5))
            ways["gaps of 3 to 7"] = [kept[kept < labels.shape[axis]] for kept in uneven]
            for name, choices in ways.items():
                for kept in choices:
                    thinned = np.zeros_like(labels)
                    thinned.swapaxes(0, axis)[kept] = labels.swapaxes(0, axis)[kept]
                    scores[name] += _scored(thinned, axis, truth)
    head("slices kept", "volumes", "95% interval holds", "mean error", "rms error")
    for name, own in scores.items():
        held, errors = np.transpose(own)
        shares = (held.mean(), errors.mean(), np.sqrt(np.mean(errors**2)))
        row(name, f"{len(own):,}", *(f"{share:.1%}" for share in shares))


def _scored(thinned, axis, truth):
    reply = estimate_segmentation(thinned, voxel_size="1,1,1")
    assert (reply.reading.drawings[0].axis, reply.reading.drawings[0].slices) == (axis, "sparse")
    for stack, result in zip(reply.stacks, reply.results, strict=True):
        volume, areas = truth[int(stack.region)], list(filter(None, stack.areas))
        if volume >= LEAST_VOXELS and len(areas) >= LEAST_SECTIONS:
            low, high = result.interval
            yield low <= volume <= high, result.volume / volume - 1


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    commands = parser.add_subparsers(required=True, dest="command")
    commands.add_parser("speed")
    commands.add_parser("memory").add_argument("folder")
    commands.add_parser("coverage").add_argument("files", nargs="+")
    given = parser.parse_args()
    {"speed": speed, "memory": memory, "coverage": coverage}[given.command](given)
