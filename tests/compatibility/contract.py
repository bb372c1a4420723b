"""What programs may rely on, as plain data. Run as a script, it prints a record of the release.

PYTHONPATH=RELEASE/service python -P tests/compatibility/contract.py > VERSION.json
"""

import contextlib
import inspect
import io
import json
import re
import tempfile
from argparse import ArgumentParser
from pathlib import Path
from unittest import mock

from pydantic import BaseModel

import cavalieri
from cavalieri import cli
from cavalieri.api.app import create_app
from cavalieri.api.settings import Settings

_PROSE = {"description", "title", "summary", "example", "examples"}


def contract():
    spec = _without_prose(create_app(Settings()).openapi())
    found = {
        "routes": {
            f"{method.upper()} {path}": operation
            for path, item in spec["paths"].items()
            for method, operation in item.items()
        },
        "schemas": spec["components"]["schemas"],
        "names": {name: _public(getattr(cavalieri, name)) for name in cavalieri.__all__},
        "flags": {name: _flags(name) for name in _commands()},
        "settings": _without_prose(Settings.model_json_schema()),
        "columns": {"one file": _columns(1), "several files": _columns(2)},
    }
    return json.loads(json.dumps(found))


def _without_prose(node, names=False):
    """`names` says that the keys are fields, which may well be called `summary`."""
    if isinstance(node, list):
        return [_without_prose(item) for item in node]
    if not isinstance(node, dict):
        return node
    return {
        key: _without_prose(value, not names and key == "properties")
        for key, value in node.items()
        if names or key not in _PROSE
    }


def _public(thing):
    if inspect.isfunction(thing):
        return {"parameters": _parameters(thing), "members": _members(_returned(thing))}
    if inspect.isclass(thing):
        own = [] if issubclass(thing, BaseModel) else _parameters(thing)
        return {"parameters": own, "members": _members(thing)}
    return {"parameters": [], "members": []}


def _returned(function):
    return inspect.get_annotations(function, eval_str=True)["return"]


def _parameters(function):
    """Name, kind and default; no default for one that is required."""
    return [
        [p.name, p.kind.name, *([] if p.default is p.empty else [repr(p.default)])]
        for p in inspect.signature(function).parameters.values()
    ]


def _members(kind):
    own = {name for name in dir(kind) if not name.startswith("_")}
    own -= {*dir(BaseModel), *dir(BaseException)}
    bases = {f"is {base.__name__}" for base in kind.__mro__ if base.__module__ == "builtins"}
    return sorted({*own, *bases, *getattr(kind, "model_fields", ())})


def _parser_of(*words):
    """The parser that answers --help after these words."""
    with (
        mock.patch.object(ArgumentParser, "print_help", autospec=True) as shown,
        contextlib.redirect_stderr(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        cli.main([*words, "--help"])
    return shown.call_args.args[0]


def _commands():
    return ["", *next(a.choices for a in _parser_of()._actions if isinstance(a.choices, dict))]


def _flags(command):
    parser = _parser_of(*command.split())
    groups = parser._mutually_exclusive_groups
    return {
        flag: {
            "action": re.sub(r"^_|Action$", "", type(action).__name__),
            "nargs": action.nargs,
            "default": action.default,
            "type": getattr(action.type, "__name__", None),
            "choices": action.choices and list(action.choices),
            "required": action.required,
            "excludes": _rivals(action, groups),
            "or_else": _rivals(action, [group for group in groups if group.required]),
        }
        for action in parser._actions
        for flag in action.option_strings or [action.metavar or action.dest]
    }


def _rivals(action, groups):
    members = [g._group_actions for g in groups if action in g._group_actions]
    return [a.option_strings[-1] for group in members for a in group if a is not action]


def _columns(files):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{k}.csv") for k in range(files)]
        for path in paths:
            path.write_text("Position,Area\n0,1\n1,4\n2,2\n")
        with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO())) as printed:
            cli.main(["estimate", *map(str, paths), "--format", "csv"])
    return printed.buffer.getvalue().decode("utf-8-sig").splitlines()[0].split(",")


def _one_entry_a_line(part):
    lines = (f'"{key}":{json.dumps(value, separators=(",", ":"))}' for key, value in part.items())
    return "{\n" + ",\n".join(lines) + "\n}"


if __name__ == "__main__":
    parts = (f'"{name}": {_one_entry_a_line(part)}' for name, part in contract().items())
    print("{\n" + ",\n".join(parts) + "\n}")
