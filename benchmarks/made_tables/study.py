"""A made-up study: its sections, its true volumes, and the options that its owner would give."""

import math
import random
from itertools import pairwise
from typing import NamedTuple

from benchmarks.made_tables import wordings

MICRONS = {"um": 1, "mm": 1e3, "cm": 1e4}
SHAPES = [
    lambda x: math.sin(math.pi * x),
    lambda x: math.sin(math.pi * x) ** 2,
    lambda x: 4 * x * (1 - x) * (1.6 - x),
    lambda x: 1.1 - x,
    lambda x: 0.1 + x,
    lambda x: 1,
]


class Case(NamedTuple):
    name: str
    files: dict
    options: dict
    volumes: list | None
    """The true trapezoid volumes, where they are known."""
    length: str | None = None
    """The volumes are in this unit, cubed."""
    traits: list = ()
    """What is unusual about it."""
    total: float | None = None
    """The sum of the true volumes, where only that is known."""


class Study:
    def __init__(self, seed):
        self.chance, self.traits, self.options, self.volumes = random.Random(seed), [], {}, []
        self.words = wordings.LANGUAGES[self.pick("language", "English", wordings.LANGUAGES, 0.2)]
        self.length = self.chance.choice(["mm", "mm", "um", "um", "cm"])
        self.unit_form = self.pick("unit as", "{} ({})", wordings.UNIT_FORMS)
        self.count = self.chance.randint(5, 14)
        self.step = self.chance.choice([1, 1, 2, 4, 5, 6, 10])
        cut = self.chance.choice([30, 40, 50]) * (20 if self.length == "cm" else 1)
        self.cut = cut / MICRONS[self.length]
        self.spacing = round(self.cut * self.step, 9)
        self.shape = self.chance.choice(SHAPES)
        self.digits = 0 if self.length == "um" and self.chance.random() < 0.5 else 4

    def pick(self, what, usual, others, rate=0.25):
        """Return the usual choice, or now and then another, which is noted as a trait."""
        if self.chance.random() >= rate:
            return usual
        choice = self.chance.choice(list(others))
        self.traits.append(f"{what}: {choice}")
        return choice

    def maybe(self, what, rate):
        return bool(self.pick(what, "", ["yes"], rate))

    def word(self, role):
        return self.pick(role, self.words[role][0], self.words[role], 0.4)

    def with_unit(self, name, power):
        """Return a header with the study's unit. Without one, the options give the unit."""
        if self.unit_form == "{}":
            self.options["area_unit"] = f"{self.length}2"
        unit = self.chance.choice(["um", "µm", "μm"]) if self.length == "um" else self.length
        square = self.chance.choice(["2", "²", "^2"]) if power == 2 else ""
        return self.unit_form.format(name, unit + square)

    def specimens(self, least, most):
        form = self.pick("specimens", "M{}", wordings.SPECIMENS, 0.5)
        return [form.format(k + 1) for k in range(self.chance.randint(least, most))]

    def regions(self, least, most):
        names = self.chance.sample(wordings.REGIONS, self.chance.randint(least, most))
        place = self.chance.randrange(len(names))
        names[place] = self.pick("region", names[place], wordings.ODD_REGIONS, 0.35)
        return names

    def numbers(self, first=1):
        return [first + self.step * k for k in range(self.count)]

    def areas(self, lost=None, gaps=None):
        """Return one object's areas, and note its volume. A lost area is bridged by a line."""
        size = (self.count * self.spacing * self.chance.uniform(0.5, 1.2)) ** 2
        heights = [self.shape((k + 0.5) / self.count) for k in range(self.count)]
        areas = [round(size * h * self.chance.uniform(0.93, 1.07), self.digits) for h in heights]
        if gaps:
            areas[0] = areas[-1] = 0
            pairs = zip(gaps, pairwise(areas), strict=True)
            self.volumes.append(sum(gap * (a + b) / 2 for gap, (a, b) in pairs))
            return areas
        bridged = areas.copy()
        if lost:
            areas[lost], bridged[lost] = None, (areas[lost - 1] + areas[lost + 1]) / 2
        self.volumes.append(self.spacing * sum(bridged))
        return areas

    def give_distance(self, numbered_as_cut):
        """Set the options that say how far apart the sections are."""
        name, value = "spacing", self.spacing
        if self.chance.random() < 0.4 and (numbered_as_cut or self.chance.random() < 0.3):
            name, value = "cut_thickness", self.cut
            self.options |= {} if numbered_as_cut else {"every": self.step}
        microns = round(value * MICRONS[self.length], 6)
        with_unit = [{name: microns, "length_unit": "um"}, {name: f"{microns:g}um"}]
        self.options |= self.chance.choice([{name: value}, {name: value}, *with_unit])
