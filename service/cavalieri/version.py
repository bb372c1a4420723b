"""The release number, which every reply carries."""

__version__ = "0.3.0"
