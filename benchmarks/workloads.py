"""Time and memory of the largest requests, against a capped worker on loopback. Linux only."""

from concurrent.futures import ThreadPoolExecutor

from benchmarks import bodies
from benchmarks.bodies import as_csv, call, guide, table, table_rows
from benchmarks.capped import MIB, capped_worker
from benchmarks.report import head, row


def wide_table(count):
    others = "\t".join(f"Measure {k}" for k in range(15))
    text = f"Image\tName\tParent\tArea µm^2\t{others}\n" + "".join(
        f"{animal}_s{section}.tif\tcortex\troot\t{area}" + f"\t{area}" * 15 + "\n"
        for animal, _, section, area in list(table_rows(count))[1:]
    )
    return table(text.encode())


def fullest_table():
    text = "Animal,Section,Area,A,B,C,D,E,F,G,H,I,J\n" + "".join(
        f"r{k // 50},{k % 50},{k % 97}.25,1.5,2.5,3.5,4.5,5.5,6.5,7.5,8.5,9.5,0.5\n"
        for k in range(299_000)
    )
    return table(text.encode())


def cases():
    (longest,) = bodies.stacks(1, 100_000)
    yield "one stack of 100,000 sections", call("/v1/estimate", **longest)
    hardest = call("/v1/estimate", **longest, order=6, smoothness=3)
    yield "the same with order 6 and smoothness 3", hardest
    yield "batch of 10,000 stacks of 180", bodies.batch(10_000, 180)
    items = [{"areas": [0.5] * 100_000, "spacing": 1}] * 83
    yield "batch of 83 stacks of 100,000", call("/v1/estimate/batch", items=items)
    yield "study of 10,000 stacks of 12", bodies.study(10_000)
    yield "cell counts on 100,000 sections", bodies.number(100_000)
    yield "CSV of 100,000 rows, 5,000 specimens", table(as_csv(table_rows(100_000)))
    yield "the same as xlsx", table(bodies.as_workbook(table_rows(100_000)))
    yield "the same with 19 columns and an image name of its own per row", wide_table(100_000)
    yield "CSV of 299,000 rows of 13 cells", fullest_table()
    yield "1,000 files of 20 rows", bodies.files(1000)
    yield "100 workbooks of 20 rows", bodies.files(100, bodies.as_workbook)
    yield "label image of 950 by 1024 by 1024", bodies.label_image(950)
    yield "100,000 simulated cuts of 20 sections", bodies.simulation(100_000)
    yield "the largest simulation", bodies.simulation(6_000_000)
    yield "draw on 1000 by 1000", bodies.draw(1000)
    yield "the same, composite", bodies.draw(1000, design="composite")
    yield "draw on 2048 by 2048", bodies.draw(2048)
    for side, rows, method in ((135, 3, "exact"), (750, 10, "10,000 draws")):
        pilot = {"values": guide(side), "auxiliary": guide(side), "size": [rows, rows]}
        name = f"compare {rows} by {rows} fields on {side} by {side}, {method}"
        yield name, call("/v1/sampling/compare", **pilot, draws=10_000)


def all_lanes_full():
    """Megabytes when idle, idle with both children, and with the hungriest request of each lane."""
    rows = b"Animal,Area\n" + b"".join(b"%d,5\n" % (k // 30) for k in range(290_000))
    small = [bodies.study(700), bodies.simulation(1_000_000)] * 2
    with capped_worker() as worker, ThreadPoolExecutor(6) as pool:
        idle = worker.megabytes()
        worker.warm()
        with_children = worker.megabytes()
        for _, reply in pool.map(worker.timed, [fullest_table(), table(rows), *small]):
            reply.raise_for_status()
        return idle, with_children, worker.megabytes("VmHWM")


def main():
    head("request", "MiB", "seconds", "MB above idle")
    for name, request in cases():
        with capped_worker() as worker:
            idle = worker.megabytes()
            # A refusal of the same size starts the child that this request will use.
            worker.timed(request._replace(body=bytes(len(request.body))))
            seconds, _, reply, _ = worker.measured(request)
            reply.raise_for_status()
            above = worker.megabytes("VmHWM") - idle
            row(name, f"{len(request.body) / MIB:.1f}", f"{seconds:.2f}", f"{above:.0f}")
    head("MB idle", "with both children", "with every lane full")
    row(*(f"{megabytes:.0f}" for megabytes in all_lanes_full()))


if __name__ == "__main__":
    main()
