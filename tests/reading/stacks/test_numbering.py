"""Section numbers: their step, their holes, and runs that stand twice."""

import pytest

from tests.reading.tables.support import AREAS, OTHERS, TOTAL, codes, followed, outcome, read, rows

BIG = rows(lambda k, a: f"big,{k},{a}", AREAS * 2)


def beside_a_big_one(numbers, header="Trace", **options):
    """The volume and the doubts of an object with an area of 1 on those sections."""
    small = "".join(f"small,{number},1\n" for number in numbers)
    table = read(f"{header},Section,Area\n{BIG}{small}", group_by=header, **options)
    big, small = table.results
    assert "steps_differ" not in {warning.code for warning in big.warnings}
    return small.estimates.trapezoid.volume, {w.code: w for w in small.warnings}


@pytest.mark.parametrize("header", ["Trace", "Animal", "Region"])
@pytest.mark.parametrize("numbers", [(2, 11), (2, 182), (2, 5, 11), (3, 7, 11, 13)])
def test_a_small_object_has_the_step_of_its_specimen(header, numbers):
    volume, _ = beside_a_big_one(numbers, header, cut_thickness=0.05, missing="empty")
    assert volume == pytest.approx(0.05 * len(numbers))


def test_the_sections_between_are_asked_about():
    assert "sections_left_out" in beside_a_big_one((2, 11), cut_thickness=0.05)[1]


@pytest.mark.parametrize(
    ("header", "numbers", "doubted"),
    [
        ("Animal", (2, 11), True),
        ("Trace", (2, 11, 20), True),
        ("Trace", (2, 11, 20, 29), True),
        ("Trace", (2, 11, 20, 29, 38), False),
    ],
)
def test_an_animal_or_a_regular_series_keeps_its_own_step(header, numbers, doubted):
    volume, warnings = beside_a_big_one(numbers, header, cut_thickness=1)
    assert volume == pytest.approx(9 * len(numbers))
    assert ("steps_differ" in warnings) == doubted
    if doubted:
        cure = warnings["steps_differ"].answers[0].model_dump()["cure"]
        small = "".join(f"small,{number},1\n" for number in numbers)
        options = followed({"cut_thickness": 1, "group_by": header}, cure)
        assert outcome(f"{header},Section,Area\n{BIG}{small}", **options).gives(
            2 * TOTAL, len(numbers)
        )


def numbered(numbers):
    return "Section,Area\n" + "".join(f"{number},1\n" for number in numbers)


@pytest.mark.parametrize(("step", "spacing"), [(3, 1), (4, None)])
def test_neighbours_set_the_step_only_in_a_dense_series(step, spacing):
    (stack,) = read(numbered([1, 2, *range(2 + step, 20, step)]), cut_thickness=1).stacks
    assert (None in stack.areas) == bool(spacing)


@pytest.mark.parametrize(("every", "placed"), [(4, False), (5, True), (8, True), (9, False)])
def test_irregular_numbers_must_be_near_every(every, placed):
    assert (
        bool(outcome(numbered([1, 7, 13, 20, 26]), cut_thickness=1, every=every).volumes) == placed
    )


@pytest.mark.parametrize(
    ("numbers", "doubted"),
    [
        ([1, 2, 4, 5, 6, 7, 8, 9], False),
        ([1, 2, 5, 6, 7, 8, 9, 10], True),
        ([1, 2, 4, 5, 6, 8, 9], False),
        ([1, 2, 4, 5, 7, 8], True),
    ],
)
def test_a_long_hole_or_many_holes_are_doubted(numbers, doubted):
    assert ("sections_left_out" in codes(read(numbered(numbers), spacing=1))) == doubted
    assert "sections_left_out" not in codes(read(numbered(numbers), spacing=1, missing="lost"))


@pytest.mark.parametrize(
    ("positions", "code"),
    [
        ([0, 1, 2, 3.95, 4.95, 5.95], "lost_sections"),
        ([0, 1, 2, 3.85, 4.85, 5.85], None),
        ([0, 0.985, 1.985, 3, 3.985, 6.985], "sections_left_out"),
        ([0, 0.97, 1.97, 3, 3.97, 6.97], None),
    ],
)
def test_a_hole_in_positions_needs_room_and_a_regular_series(positions, code):
    table = read("Position,Area\n" + "".join(f"{p},1\n" for p in positions))
    assert codes(table) & {"lost_sections", "sections_left_out"} == {code} - {None}


def runs(*each, header="Section,Area", form="{k},{a}"):
    lines = [(run, k, a) for run, areas in enumerate(each) for k, a in enumerate(areas, 1)]
    return "\n".join(
        [header, *(form.format(n=n, run=run, k=k, a=a) for n, (run, k, a) in enumerate(lines, 1))]
    )


@pytest.mark.parametrize("each", [[AREAS] * 2, [AREAS] * 3, [AREAS[:3], AREAS], [AREAS, AREAS[:3]]])
def test_a_run_appended_again_counts_once(each):
    table = read(runs(*each, header=" ,Area,Slice", form="{n},{a},{k}"), spacing=1)
    assert table.results[0].estimates.trapezoid.volume == pytest.approx(TOTAL)
    assert [warning.code for warning in table.reading.warnings] == ["run_repeated"]
    assert table.reading.rows_skipped == sum(map(len, each)) - len(AREAS)


@pytest.mark.parametrize(
    ("text", "total"),
    [
        (runs(AREAS, OTHERS), TOTAL + sum(OTHERS)),
        (runs(AREAS, [*AREAS[:-1], 1.9]), 2 * TOTAL + 1),
        (runs(AREAS, AREAS[:2]), TOTAL + sum(AREAS[:2])),
        (runs(AREAS, AREAS, header="Section,Area,Mean", form="{k},{a},9{run}"), 2 * TOTAL),
    ],
)
def test_runs_that_differ_anywhere_add_up(text, total):
    assert outcome(text, spacing=1).gives(total)
    assert "run_repeated" not in codes(read(text, spacing=1))


def test_only_the_specimen_that_was_appended_twice_is_doubted():
    text = "Animal,Section,Area\n" + "".join(rows(lambda k, a, m=m: f"{m},{k},{a}") for m in "aba")
    table = read(text, spacing=1)
    assert outcome(text, spacing=1).gives(TOTAL, TOTAL)
    assert ["run_repeated" in {w.code for w in r.warnings} for r in table.results] == [True, False]


@pytest.mark.parametrize(("count", "doubted"), [(3, False), (4, True)])
def test_without_section_numbers_a_repeated_run_is_kept_and_doubted(count, doubted):
    text = runs(AREAS[:count], AREAS[:count], header=" ,Area", form="{n},{a}")
    assert outcome(text, spacing=1).gives(2 * sum(AREAS[:count]))
    assert ("run_repeated" in codes(read(text, spacing=1))) == doubted


@pytest.mark.parametrize(
    ("length", "shared", "doubted"), [(4, 2, 0), (4, 3, 1), (6, 3, 1), (7, 3, 0)]
)
def test_numbering_restarts_where_two_runs_share_enough(length, shared, doubted):
    table = read(runs(AREAS[:length], OTHERS[:shared]), spacing=1)
    assert ("numbering_restarts" in codes(table)) == doubted
