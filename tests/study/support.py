"""Stacks of a chosen volume."""

import numpy as np

SHAPE = np.array([0, 3, 11, 18, 22, 21, 16, 7, 2, 0]) / 100


def stack(specimen, volume, condition=None, **fields):
    areas = (SHAPE * volume).tolist()
    return {"specimen": specimen, "condition": condition, "areas": areas, "spacing": 1} | fields


def group(condition, volumes, **fields):
    return [stack(f"{condition}{i}", v, condition, **fields) for i, v in enumerate(volumes)]


def codes(result):
    return [warning.code for warning in result.warnings]


def answered(answer):
    """The cure of an answer, as keyword arguments."""
    return {s.option: [s.value] if s.option == "accept" else s.value for s in answer.cure}
