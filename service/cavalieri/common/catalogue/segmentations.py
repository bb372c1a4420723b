"""The warnings of reading label images and outlines."""

from cavalieri.common.catalogue.kinds import Topics

TOPICS: Topics = {}
