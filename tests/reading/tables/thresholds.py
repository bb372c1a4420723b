"""Doubles and halves each threshold of the rules and checks, and lists those that no test notices.

    python -m pytest -p tests.reading.tables.thresholds -q tests/reading/tables/test_edges.py

A threshold is any number in the source but 0 and 1, indices, powers, dimensions, and the limits on
how much is searched, sampled or listed. Each becomes a call that looks up its factor, so that one
process can try them all, each with the tests that reached it.
"""

import ast
import builtins
import re
from collections import defaultdict
from importlib.machinery import SourceFileLoader

import pytest

FILES = re.compile(r"cavalieri/reading/tables/((locate/|roles/|rows/|checks/)?\w+\.py)$")
LIMITS = re.compile(r"SAMPLED|SEARCHED|LISTED|PREVIEW|MAX_|_ROWS_BELOW")
NO_THRESHOLDS = re.compile(r"(\S*has_unit|\S*dimension|lru_cache|round|range|_unit|_doubts)\(")
thresholds, factors, reached, running = {}, {}, defaultdict(dict), [None]


def look_up(place):
    reached[place][running[0]] = None
    return thresholds[place] * factors.get(place, 1)


class Rewriter(ast.NodeTransformer):
    def __init__(self, file):
        self.file, self.named = file, {}

    def call(self, node):
        place = f"{self.file}:{node.lineno}:{node.col_offset}"
        thresholds[place] = node.value
        return ast.parse(f"_threshold({place!r})", mode="eval").body

    def visit_Constant(self, node):
        counts = type(node.value) in (int, float) and node.value not in (0, 1)
        return self.call(node) if counts else node

    def visit_Name(self, node):
        return self.visit(self.named[node.id]) if node.id in self.named else node

    def visit_Assign(self, node):
        if node.col_offset:
            return self.generic_visit(node)
        target = node.targets[0]
        several = isinstance(target, ast.Tuple)
        pairs = (
            zip(target.elts, node.value.elts, strict=True) if several else [(target, node.value)]
        )
        for name, value in pairs:
            if isinstance(value, ast.Constant) and not LIMITS.search(name.id):
                self.named[name.id] = value
        return node

    def visit_FunctionDef(self, node):
        """Drop any cache, and look up a default at each call instead of once."""
        node.decorator_list = [d for d in node.decorator_list if "lru_cache" not in ast.unparse(d)]
        node.body, defaults = list(map(self.visit, node.body)), node.args.defaults
        for k in range(-len(defaults), 0):
            if isinstance(getattr(defaults[k], "value", None), float):
                name, default = node.args.args[k].arg, ast.unparse(self.call(defaults[k]))
                node.body[:0] = ast.parse(f"{name} = {name} or {default}").body
                defaults[k] = ast.Constant(None)
        return node

    def visit_Subscript(self, node):
        node.value = self.visit(node.value)
        return node

    def visit_BinOp(self, node):
        return node if isinstance(node.op, ast.Pow) else self.generic_visit(node)

    def visit_Compare(self, node):
        return node if re.search("dimension|MAX_C", ast.unparse(node)) else self.generic_visit(node)

    def visit_Call(self, node):
        return node if NO_THRESHOLDS.match(ast.unparse(node)) else self.generic_visit(node)


def rewritten(loader, name, original=SourceFileLoader.get_code):
    if not (found := FILES.search(loader.path)):
        return original(loader, name)
    tree = Rewriter(found[1]).visit(ast.parse(loader.get_source(name)))
    return compile(ast.fix_missing_locations(tree), loader.path, "exec")


builtins._threshold, SourceFileLoader.get_code = look_up, rewritten


def fails(item):
    running[0] = item
    try:
        item.obj(**getattr(getattr(item, "callspec", None), "params", {}))
    except (Exception, pytest.fail.Exception):
        return True
    return False


def pytest_runtestloop(session):
    assert not [item.nodeid for item in session.items if fails(item)]
    users = {place: list(filter(None, reached[place])) for place in thresholds}
    missed = defaultdict(list)
    for place, items in users.items():
        for factor in (2, 0.5):
            factors[place] = factor
            if not any(map(fails, items)):
                missed[place].append(f"times {factor}")
        del factors[place]
    for place, ways in missed.items():
        print(f"{place}: {thresholds[place]} {' and '.join(ways)}")
    print(f"{len(users) - len(missed)} of {len(users)} thresholds fail a test in both directions")
    session.testsfailed = len(missed)
    return True
