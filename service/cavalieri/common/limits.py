"""Bounds that hold for every request, over HTTP and in Python."""

from cavalieri.common.errors import InputError

MAX_BODY_BYTES = 32 * 2**20
MAX_SECTIONS = 100_000
MAX_BATCH_ITEMS = 10_000
MAX_MAGNITUDE = 1e30
# Below this a variance, which goes with the square of area times length, would underflow.
MIN_SCALE = 1e-60
# Seeds stay exact in JavaScript, R and MATLAB, which read JSON numbers as doubles.
MAX_SEED = 2**53 - 1


def too_small(field: str) -> InputError:
    message = f"The limit is {MIN_SCALE:g}, and these values are below it: use a smaller unit."
    return InputError.at([field], message, "too_small")
