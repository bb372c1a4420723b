"""Requests of any size, as the benchmarks send them."""

import gzip
import io
import json
from itertools import product
from typing import NamedTuple

import numpy as np
import openpyxl

from benchmarks.load import uneven_stack

rng = np.random.default_rng(0)
_STACKS = {}


class Call(NamedTuple):
    path: str
    body: bytes
    content_type: str = "application/json"

    def sent_by(self, client):
        headers = {"content-type": self.content_type}
        return client.post(self.path, content=self.body, headers=headers)


def call(path, **fields):
    return Call(path, json.dumps(fields, separators=(",", ":")).encode())


def stacks(count, sections):
    """101 different ones in turn, which are quicker to make than 10,000."""
    known = _STACKS.setdefault(sections, [])
    known += [uneven_stack(sections, rng) for _ in range(len(known), min(count, 101))]
    return [known[k % 101] for k in range(count)]


def batch(count, sections):
    return call("/v1/estimate/batch", items=stacks(count, sections))


def study(count, conditions=2, regions=2, raters=2):
    """As many specimens as make `count` stacks, with each region traced by each rater."""
    labels = product(range(count), range(regions), range(raters))
    items = [
        stack | {"specimen": k, "condition": k % conditions, "region": f"r{r}", "rater": rater}
        for stack, (k, r, rater) in zip(stacks(count, 12), labels, strict=False)
    ]
    return call("/v1/study", items=items, reference_region="r0")


def number(sections):
    counts = rng.poisson(40, sections).tolist()
    return call("/v1/number", counts=counts, every=6, frame_area=2500, grid_area=40000)


def table_rows(count):
    yield "Animal", "Genotype", "Section", "Area (mm2)"
    for animal, stack in enumerate(stacks(count // 20, 20)):
        for section, area in enumerate(stack["areas"]):
            yield f"rat{animal}", ("WT", "KO")[animal % 2], section, area


def as_csv(rows):
    return "\n".join(",".join(map(str, cells)) for cells in rows).encode()


def as_workbook(rows):
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for cells in rows:
        sheet.append(cells)
    book.save(stream)
    return stream.getvalue()


def table(content, query=""):
    return Call(f"/v1/tables/estimate?spacing=1{query}", content, "application/octet-stream")


def upload(contents, name=b"rat%d.csv"):
    head = b'--cut\r\nContent-Disposition: form-data; name="file"; filename="%b"\r\n\r\n' % name
    parts = b"".join(head % k + content + b"\r\n" for k, content in enumerate(contents))
    kind = "multipart/form-data; boundary=cut"
    return table(parts + b"--cut--\r\n")._replace(content_type=kind)


def files(count, saved=as_csv):
    """A file per specimen."""
    return upload(saved([("Section", "Area"), *enumerate(s["areas"])]) for s in stacks(count, 20))


def section_files(count):
    areas = stacks(1, count)[0]["areas"]
    return upload((as_csv([["Area"], [area]]) for area in areas), b"rat1_section%d.csv")


def label_image(slices, side=1024, claimed=None):
    """A compressed NRRD with 16 labels. Its header may claim more slices than it has."""
    plane = np.zeros((side, side), np.uint8)
    plane[8:-8, 8:-8] = 1 + 16 * np.arange(side - 16) // side
    header = (
        f"NRRD0004\ntype: uint8\ndimension: 3\nsizes: {side} {side} {claimed or slices}\n"
        'spacings: 1 1 1\nunits: "um" "um" "um"\nencoding: gzip\n\n'
    )
    stream = io.BytesIO()
    with gzip.open(stream, "wb", 6) as packed:
        for _ in range(slices):
            packed.write(plane.tobytes())
    content = header.encode() + stream.getvalue()
    return Call("/v1/segmentations/estimate", content, "application/octet-stream")


def simulation(draws, sections=20):
    model = {"kind": "cumulative", "spacing_cv": 0.1}
    fields = {"shape": "ball", "spacings": [2 / sections], "error_model": model, "draws": draws}
    return call("/v1/design/variance", **fields)


def guide(rows, columns=None):
    return (rng.integers(1, 999, (rows, columns or rows)) / 10).tolist()


def draw(rows, columns=None, **options):
    return call("/v1/sampling/draw", auxiliary=guide(rows, columns), **{"size": [10, 10]} | options)


def grid(spacings, draws):
    fields = {"dimension": 2, "shape": "ball", "displacement": 0.1, "seed": 1}
    return call("/v1/design/grid", spacings=spacings, draws=draws, **fields)


def figure(count, sections=20):
    return call("/figure", figure="profiles", stacks=stacks(count, sections))
