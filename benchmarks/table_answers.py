"""Reads the tables on standard input with whichever release is on the path, for table_releases."""

import json
import pickle
import sys

import cavalieri


def answer(files, options):
    """Return a reply's trapezoid volumes with their names, its doubts and its errors."""
    found = {"volumes": [], "unit": None, "names": [], "doubts": [], "errors": []}
    source = files if len(files) > 1 else next(iter(files.values()))
    try:
        reply = cavalieri.estimate_table(source, **options).model_dump()
    except cavalieri.InputError as error:
        return found | {"errors": [f"{f['type']}: {f['msg']}" for f in error.detail]}
    except Exception as error:  # the first release took one file, and raised TypeError for more
        return found | {"errors": ["crash", repr(error)]}
    results = [result for result in reply["results"] if "error" not in result]
    warnings = [w for part in (reply["reading"], *results) for w in part["warnings"]]
    faults = [fault for result in reply["results"] for fault in result.get("error", ())]
    return {
        "volumes": [result["estimates"]["trapezoid"]["volume"] for result in results],
        "unit": reply["reading"]["volume_unit"],
        "names": [result["id"] for result in results],
        "doubts": sorted({w["code"] for w in warnings if w.get("may_change_volume")}),
        "errors": list(dict.fromkeys(f"{f['type']}: {f['msg']}" for f in faults)),
    }


if __name__ == "__main__":
    print(json.dumps([answer(*case) for case in pickle.load(sys.stdin.buffer)]))
