"""The differences between two contracts that would break a program written against the older."""

from math import inf

_LOWER = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
_UPPER = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
_EXACT = ("pattern", "multipleOf", "uniqueItems", "format")
_BY_POSITION = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def breaks(old, new):
    schemas = Schemas(old["schemas"], new["schemas"])
    found = [f"schema {name}: is gone" for name in old["schemas"] if name not in new["schemas"]]
    found += _each(old["routes"], new["routes"], "", schemas.route)
    found += _each(old["names"], new["names"], "cavalieri.", _name)
    found += _each(old["flags"], new["flags"], "cavalieri ", _command)
    found += schemas.request(old["settings"], new["settings"], "settings")
    found += _each(old["columns"], new["columns"], "CSV of ", _columns)
    found += [f"warning {code}: is gone" for code in _codes(old) if code not in _codes(new)]
    return found


def _codes(contract):
    """A program may send any released code in `accept`, even one that is no longer raised."""
    return contract["schemas"]["Notice"]["properties"]["code"].get("x-extensible-enum", [])


def _each(old, new, prefix, compare):
    for key in old:
        if key in new:
            yield from compare(old[key], new[key], f"{prefix}{key}")
        else:
            yield f"{prefix}{key}: is gone"


def _columns(old, new, at):
    if new[: len(old)] != old:
        yield f"{at}: the released columns must come first, in their order"


def _name(old, new, at):
    yield from (f"{at}: `{name}` is gone" for name in old["members"] if name not in new["members"])
    before, after = ({name: rest for name, *rest in side["parameters"]} for side in (old, new))
    for name, (kind, *default) in before.items():
        if name not in after:
            yield f"{at}({name}): is gone"
        elif default and default != after[name][1:]:
            yield f"{at}({name}): has another default"
        elif after[name][0] not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{at}({name}): is passed in another way"
        elif kind in _BY_POSITION and list(before).index(name) != list(after).index(name):
            yield f"{at}({name}): has moved"
    for name, (kind, *default) in after.items():
        if name not in before and not default and not kind.startswith("VAR_"):
            yield f"{at}({name}): is newly required"


def _command(old, new, at):
    def flag(before, after, at):
        for key in ("action", "nargs", "default"):
            if before[key] != after[key]:
                yield f"{at}: has another {key}"
        if after["type"] not in (before["type"], None):
            yield f"{at}: has another type"
        if after["choices"] and not set(before["choices"] or [None]) <= set(after["choices"]):
            yield f"{at}: has fewer choices"
        if (set(after["excludes"]) - set(before["excludes"])) & set(old):
            yield f"{at}: excludes another flag"

    yield from _each(old, new, f"{at} ", flag)
    for name, after in new.items():
        if after["required"] or after["or_else"]:
            # It or its alternatives must be given, so a choice that was compulsory must lie within.
            choice = {name, *after["or_else"]}
            compulsory = [
                {n, *f["or_else"]} for n, f in old.items() if f["required"] or f["or_else"]
            ]
            if not any(before <= choice for before in compulsory):
                yield f"{at} {name}: is newly required"


class Schemas:
    """A request's schema may only widen. A reply's may gain fields and named values."""

    def __init__(self, old, new):
        self._old, self._new = old, new

    def route(self, old, new, at):
        def content(compare):
            def check(before, after, at):
                def media(before, after, at):
                    return compare(before["schema"], after["schema"], at)

                return _each(before.get("content", {}), after.get("content", {}), f"{at} ", media)

            return check

        for key in ("operationId", "tags"):
            if old[key] != new[key]:
                yield f"{at}: has another {key}"
        yield from self.request(_parameters(old), _parameters(new), f"{at} parameters")
        yield from content(self.request)(old.get("requestBody", {}), new.get("requestBody", {}), at)
        yield from _each(old["responses"], new["responses"], f"{at} ", content(self.reply))

    def request(self, old, new, at):
        if "default" in old and old["default"] != new.get("default"):
            yield f"{at}: has another default"
        offered = _forms(new, self._new)
        for before in _forms(old, self._old):
            tried = [list(self._takes(before, f, at)) for f in offered if _within(before, f)]
            yield from min(tried, key=len, default=[f"{at}: no longer takes {_type(before)}"])

    def reply(self, old, new, at):
        known, sent = _forms(old, self._old), _forms(new, self._new)
        for after in sent:
            tried = [list(self._gives(f, after, at)) for f in known if _within(after, f)]
            yield from min(tried, key=len, default=[f"{at}: may now be {_type(after)}"])
        if all(_values(form) for form in sent if _type(form) == "string"):
            kept = [value for form in sent for value in _values(form)]
            lost = [value for form in known for value in _values(form) if value not in kept]
            yield from (f"{at}: is never {value!r}" for value in lost)

    def _takes(self, old, new, at):
        if _values(new) and any(v not in _values(new) for v in _values(old) or [None]):
            yield f"{at}: has fewer choices"
        yield from (f"{at}: has a narrower {key}" for key in _narrower(new, old))
        for name in set(new.get("required", ())) - set(old.get("required", ())):
            yield f"{at}.{name}: is newly required"
        yield from self._parts(old, new, at, self.request)

    def _gives(self, old, new, at):
        yield from (f"{at}: has a wider {key}" for key in _narrower(old, new))
        for name in set(old.get("required", ())) - set(new.get("required", ())):
            yield f"{at}.{name}: may now be absent"
        yield from self._parts(old, new, at, self.reply)

    def _parts(self, old, new, at, compare):
        yield from _each(old.get("properties", {}), new.get("properties", {}), f"{at}.", compare)
        for key in ("items", "additionalProperties"):
            if isinstance(old.get(key), dict) or isinstance(new.get(key), dict):
                yield from compare(_schema(old.get(key)), _schema(new.get(key)), f"{at}[]")
        before, after = (dict(enumerate(side.get("prefixItems", ()))) for side in (old, new))
        yield from _each(before, after, f"{at}.", compare)


def _parameters(route):
    """As the fields of one object."""
    named = {f"{p['in']}.{p['name']}": p for p in route.get("parameters", ())}
    return {
        "properties": {name: p["schema"] for name, p in named.items()},
        "required": [name for name, p in named.items() if p.get("required")],
    }


def _forms(schema, components):
    """The alternatives of a schema, with references followed."""
    if "$ref" in schema:
        return _forms(components[schema["$ref"].rpartition("/")[2]], components)
    if options := schema.get("anyOf", schema.get("oneOf")):
        return [form for option in options for form in _forms(option, components)]
    if "enum" in schema and "type" not in schema:  # named values of several types
        kinds = {"string": str, "integer": int}
        split = {name: [v for v in schema["enum"] if type(v) is t] for name, t in kinds.items()}
        return [{"type": name, "enum": values} for name, values in split.items() if values]
    return [schema]


def _schema(part):
    return part if isinstance(part, dict) else {}


def _type(form):
    return form.get("type", "anything")


def _values(form):
    return [form["const"]] if "const" in form else form.get("enum", [])


def _within(inner, outer):
    kinds = _type(inner), _type(outer)
    return kinds[1] in (kinds[0], "anything") or kinds == ("integer", "number")


def _narrower(form, than):
    """The constraints of `form` that shut out something which `than` allows."""
    for sign, keys in ((1, _LOWER), (-1, _UPPER)):
        for key in keys:
            # An exclusive bound is at least as tight as an inclusive one of the same value.
            rivals = keys[:2] if key == keys[0] else [key]
            if key in form and all(
                sign * form[key] > sign * than.get(k, -sign * inf) for k in rivals
            ):
                yield key
    yield from (key for key in _EXACT if key in form and form[key] != than.get(key))
