"""The rules of the source's layout, as docs/development.md states them."""

import ast
import re
from collections import defaultdict
from graphlib import TopologicalSorter

from tests.support import ROOT

SOURCE = ROOT / "service"
TREES = {
    ".".join(path.relative_to(SOURCE).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text("utf-8")
    )
    for path in SOURCE.rglob("*.py")
}


def imported(tree):
    """The project's modules that are imported anywhere, inside functions too."""
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "imports are absolute"
            whole = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in TREES else node.module for name in whole)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


IMPORTS = {name: set(imported(tree)) & set(TREES) for name, tree in TREES.items()}


def test_imports_run_in_no_circle():
    assert set(TopologicalSorter(IMPORTS).static_order()) == set(TREES)


def test_a_package_imports_only_those_above_it_in_the_docs():
    page = (ROOT / "docs/development.md").read_text("utf-8")
    table = page.partition("## Layout")[2].partition("\n#")[0]
    order = ["version", *re.findall(r"^\| `(\w+)/` \|", table, re.MULTILINE), "__main__"]
    rank = {name: order.index(name.split(".")[1]) for name in TREES if "." in name}
    rank["cavalieri"] = len(order)
    upward = [(a, b) for a, targets in IMPORTS.items() for b in targets if rank[b] > rank[a]]
    assert upward == []


def test_a_class_name_stands_for_one_thing():
    places = defaultdict(list)
    for module, tree in TREES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                places[node.name].append(module)
    assert {name: where for name, where in places.items() if len(where) > 1} == {}
