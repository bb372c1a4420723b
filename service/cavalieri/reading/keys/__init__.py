"""Reads a study's key: a table of specimens' names and labels, sent among the files of data."""

from cavalieri.reading.keys.finding import Key, split_keys
from cavalieri.reading.keys.labelling import with_keys

__all__ = ["Key", "split_keys", "with_keys"]
