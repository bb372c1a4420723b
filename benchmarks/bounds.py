"""Requests over a limit are refused quickly, and below it time and memory grow linearly.

Exits with 1 if either fails. Linux only.
"""

import asyncio
import io
import os
import time
import tracemalloc
import zipfile
from unittest import mock

import httpx

from benchmarks import bodies
from benchmarks.bodies import Call, as_csv, call, table, table_rows
from benchmarks.capped import MIB, capped_worker
from benchmarks.report import head, row
from cavalieri.api.app import create_app
from cavalieri.api.child import collect_garbage_rarely
from cavalieri.api.settings import Settings
from cavalieri.api.workload import Threads

QUICK_SECONDS = 3
# At ten times the size. Linear growth gives 10 at most, and quadratic growth 100.
MOST_GROWTH = 15


def swollen_workbook(mebibytes):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * mebibytes * MIB)
    return stream.getvalue()


def too_large():
    ones, tall = b"1," * 16_000_000, b"Area\n" + b"1\n" * 200_000
    yield "64 MiB, chunked", Call("/v1/estimate", [b" " * MIB] * 64)
    lists = b'{"items":[' + b"[]," * 11_000_000 + b"[]]}"
    yield "32 MiB of empty lists", Call("/v1/estimate/batch", lists)
    yield "16 million areas", Call("/v1/estimate", b'{"spacing":1,"areas":[%b1]}' % ones)
    yield "16 million counts of cells", Call("/v1/number", b'{"counts":[%b1]}' % ones)
    yield "study of 10,001 stacks", bodies.study(10_001)
    yield "workbook that unpacks to 500 MiB", table(swollen_workbook(500))
    yield "1,001 files", bodies.files(1001)
    yield "300,000 empty files", bodies.upload([b""] * 300_000)
    yield "60 files of 200,000 rows", bodies.upload([tall] * 60)
    yield "30 workbooks that unpack to 50 MiB", bodies.upload([swollen_workbook(50)] * 30)
    yield "image whose header claims 100 GB", bodies.label_image(10, claimed=100_000)
    fields = {"cv": 1, "ce": 0.5, "difference": 1e-9}
    yield "specimens for a difference of 1e-9", call("/v1/design/specimens", **fields)
    yield "grid of 1,000 finest spacings", bodies.grid([0.002] * 1000, 0)
    yield "10 million draws of a fine grid", bodies.grid([0.01], 10_000_000)
    yield "100,000 replicates of 100 points", bodies.draw(100, replicates=100_000)
    tall_draw = bodies.draw(100_000, 2, design="composite", size=[1, 1000])
    yield "composite draw of 1,000 on 100,000 rows", tall_draw
    yield "figure of 1,200,000 sections", bodies.figure(12, 100_000)


def replicated_total(replicates):
    weights, values = bodies.guide(2, 10 * replicates)
    fields = {"weights": weights, "values": values, "size": [10], "replicates": replicates}
    return call("/v1/sampling/estimate", design="discrete", **fields)


def report(rows):
    return table(as_csv(table_rows(rows)), "&format=html")


GROWING = [
    ("stack: sections", 10_000, lambda n: call("/v1/estimate", **bodies.stacks(1, n)[0])),
    ("batch: stacks", 500, lambda n: bodies.batch(n, 12)),
    ("study: stacks", 400, bodies.study),
    ("study: conditions", 100, lambda n: bodies.study(3 * n, n, regions=1, raters=1)),
    ("study: regions", 100, lambda n: bodies.study(4 * n, regions=n, raters=1)),
    ("study: raters", 100, lambda n: bodies.study(4 * n, regions=1, raters=n)),
    ("number: sections", 10_000, bodies.number),
    ("table: rows", 4000, lambda n: table(as_csv(table_rows(n)))),
    ("upload: files", 50, bodies.files),
    ("upload: a file per section", 100, bodies.section_files),
    ("upload: workbooks", 5, lambda n: bodies.files(n, bodies.as_workbook)),
    ("label image: slices", 20, bodies.label_image),
    ("report: rows", 1000, report),
    ("figure: stacks", 200, bodies.figure),
    ("grid: draws", 2000, lambda n: bodies.grid([0.2, 0.1], n)),
    ("grid: spacings", 10, lambda n: bodies.grid([0.1 + k / n for k in range(n)], 0)),
    ("composite draw: rows of 500", 100, lambda n: bodies.draw(n, 500, design="composite")),
    ("draw: replicates", 50, lambda n: bodies.draw(100, replicates=n)),
    ("total: replicates", 1000, replicated_total),
]


def refusals():
    head("over the limit", "status", "CPU seconds", "MB more")
    with capped_worker() as worker:
        worker.warm()
        for name, request in too_large():
            _, seconds, reply, megabytes = worker.measured(request)
            row(name, str(reply.status_code), f"{seconds:.2f}", f"{megabytes:.0f}")
            if reply.status_code not in (413, 422) or "limit" not in reply.text:
                yield f"{name}: no limit is named in {reply.text[:200]}"
            if seconds > QUICK_SECONDS:
                yield f"{name}: slow"


class InThisProcess(Threads):
    """Stands in for a child, whose time and memory could not be traced from here."""

    def __init__(self):
        super().__init__(1)


def cpu_seconds():
    """With those of the processes that unpack workbooks."""
    return time.process_time() + sum(os.times()[2:4])


async def cost(request):
    """The least CPU time of three runs, and the peak of the memory that Python and numpy trace."""
    transport, times = httpx.ASGITransport(create_app(Settings())), []
    async with httpx.AsyncClient(transport=transport, base_url="http://service") as client:
        for _ in range(3):
            start = cpu_seconds()
            (await request.sent_by(client)).raise_for_status()
            times.append(cpu_seconds() - start)
        tracemalloc.start()
        await request.sent_by(client)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return min(times), peak / 1e6


def growth():
    head("what grows", "from", "CPU seconds at ten times", "ratio", "MB at ten times", "ratio")
    for name, usual, request in GROWING:
        with mock.patch("cavalieri.api.workload.Child", InThisProcess):
            small, large = (asyncio.run(cost(request(n))) for n in (usual, 10 * usual))
        slower, larger = (b / a for a, b in zip(small, large, strict=True))
        seconds, megabytes = f"{large[0]:.2f}", f"{large[1]:.0f}"
        row(name, f"{usual:,}", seconds, f"{slower:.1f}", megabytes, f"{larger:.1f}")
        if max(slower, larger) > MOST_GROWTH:
            yield f"{name}: grows faster than linearly"


if __name__ == "__main__":
    collect_garbage_rarely()  # as the service does when it starts
    raise SystemExit("\n".join([*refusals(), *growth()]) or 0)
