"""Parses formulas of regions, checks their units, and evaluates them with their slopes.

A formula's text is never run. It becomes a list of steps, in which an operator follows its two
operands:

>>> share = parse_formula("Share = Lesion / [Left side]")
>>> share.evaluate({"Lesion": 3.0, "Left side": 4.0})
(0.75, {'Lesion': 0.25, 'Left side': -0.1875})
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

from cavalieri.common.errors import InputError
from cavalieri.common.messages import Name, say
from cavalieri.study.moments import subtract

MAX_DEPTH = 20
# Beyond these sizes a value's square, or its ratio to another, could overflow.
_SMALLEST, _LARGEST = 1e-75, 1e75
_TOKEN = re.compile(
    r"\[(?P<bracketed>(?:[^\]]|\]\])*)\]"
    r"|(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?!\w))"
    r"|(?P<word>\w+)|\S"
)
_BRACKETS = "A region's name with spaces or signs stands in square brackets, as in [Left side]."

Slopes = dict[str | None, float]
"""By region, the derivative with respect to its volume."""


class Operand(NamedTuple):
    """A region in a formula."""

    region: str | None


@dataclass(frozen=True)
class Formula:
    """An outcome that is computed from the regions of each specimen."""

    name: str | None
    text: str
    steps: tuple[Operand | float | str, ...]
    ratio: bool
    """Whether it gives a pure number, and not a volume or a number of cells."""

    @classmethod
    def fraction(cls, region: str | None, reference: str) -> Self:
        """Return the formula of a region over the reference region."""
        return cls(region, "", (Operand(region), Operand(reference), "/"), True)

    @cached_property
    def regions(self) -> list[str | None]:
        return list(dict.fromkeys(s.region for s in self.steps if isinstance(s, Operand)))

    @cached_property
    def lowest(self) -> float:
        """The least value that it could have."""
        return -float("inf") if "-" in self.steps else 0.0

    def evaluate(self, volumes: Mapping[str | None, float]) -> tuple[float, Slopes]:
        """Return its value and slopes. Raises ZeroDivisionError, or OverflowError."""
        stack: list[tuple[float, Slopes]] = []
        for step in self.steps:
            if isinstance(step, Operand):
                stack.append((volumes[step.region], {step.region: 1.0}))
            elif isinstance(step, float):
                stack.append((step, {}))
            else:
                (b, of_b), (a, of_a) = stack.pop(), stack.pop()
                value, by_a, by_b = _operate(step, a, b)
                slopes = {k: by_a * of_a.get(k, 0) + by_b * of_b.get(k, 0) for k in of_a | of_b}
                stack.append((value, slopes))
        value, slopes = stack.pop()
        sizes = [abs(value), *(abs(slope * (volumes[k] or 1)) for k, slope in slopes.items())]
        if 0 < abs(value) < _SMALLEST or not all(size < _LARGEST for size in sizes):
            raise OverflowError
        return value, slopes


def _operate(operator: str, a: float, b: float) -> tuple[float, float, float]:
    """Return the result, and its derivatives with respect to `a` and `b`."""
    if operator == "+":
        return subtract(a, -b), 1.0, 1.0
    if operator == "-":
        return subtract(a, b), 1.0, -1.0
    if operator == "*":
        return a * b, b, a
    return a / b, 1 / b, -a / b / b


def parse_formula(given: str) -> Formula:
    """Read `Name = formula`, or raise an InputError that says what to change."""
    name, equals, text = (part.strip() for part in given.partition("="))
    if name.startswith("[") and name.endswith("]"):
        name = name[1:-1].strip()
    if not (name and equals and text):
        raise _refusal('Write a name, an equals sign and a formula, as in "Both = Left + Right".')
    parser = _Parser(text)
    power = parser.sum(0)
    if parser.tokens:
        raise parser.unexpected("one of + - * /")
    formula = Formula(name, text, tuple(parser.steps), power == 0)
    if not formula.regions:
        raise _refusal("It uses no region. A region that is named by a number is written as [1].")
    if power not in (0, 1):
        message = (
            "Its unit would be that of a region to the power {}. It must give a pure number, as "
            '"A / B" does, or have the unit of a region, as "A * B / C" does.'
        )
        raise _refusal(say(message, power), "wrong_unit")
    return formula


class _Parser:
    """Collects a formula's steps. Each method reads one part, and returns the power of its unit."""

    def __init__(self, text: str) -> None:
        self.tokens = list(_TOKEN.finditer(text))[::-1]
        self.steps: list[Operand | float | str] = []

    def sum(self, depth: int) -> int:
        power = self.product(depth)
        while operator := self.take("+", "-"):
            if self.product(depth) != power:
                message = (
                    "It adds or subtracts things whose units differ, such as a region and a pure "
                    "number. Check its parentheses. A region whose name is a number or has a sign "
                    "in it stands in square brackets, as in [1] or [CA1-2]."
                )
                raise _refusal(message, "wrong_unit")
            self.steps.append(operator)
        return power

    def product(self, depth: int) -> int:
        power = self.factor(depth)
        while operator := self.take("*", "/"):
            power += self.factor(depth) * (1 if operator == "*" else -1)
            self.steps.append(operator)
        return power

    def factor(self, depth: int) -> int:
        if depth > MAX_DEPTH:
            message = say("The limit is {} levels of parentheses and signs: use fewer.", MAX_DEPTH)
            raise _refusal(message, "too_long")
        if sign := self.take("+", "-"):
            self.steps.append(0.0)
            power = self.factor(depth + 1)
            self.steps.append(sign)
            return power
        if self.take("("):
            power = self.sum(depth + 1)
            if not self.take(")"):
                raise self.unexpected("a closing parenthesis")
            return power
        if not self.tokens or not (kind := self.tokens[-1].lastgroup):
            raise self.unexpected("a region or a number")
        text = self.tokens.pop()[kind]
        if kind != "number":
            self.steps.append(Operand(text.replace("]]", "]").strip()))
            return 1
        if float(text) >= _LARGEST:
            raise _refusal(say("The number {} is too large: correct it.", Name(text)))
        self.steps.append(float(text))
        return 0

    def take(self, *signs: str) -> str | None:
        """Consume the next token and return it, if it is one of these."""
        return self.tokens.pop()[0] if self.tokens and self.tokens[-1][0] in signs else None

    def unexpected(self, wanted: str) -> InputError:
        if not self.tokens:
            return _refusal(say("It ends where {} should follow: complete it.", wanted))
        token = self.tokens[-1]
        # Two operands in a row are also what is left of A+B in a query string.
        cure = _BRACKETS + " In a URL, write + as %2B." * bool(token.lastgroup)
        return _refusal(say("It has {} where {} should be. {}", Name(token[0]), wanted, cure))


def _refusal(message: str, kind: str = "formula") -> InputError:
    return InputError.at([], message, kind)
