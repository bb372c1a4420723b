"""Turns the results of many stacks into those of a study. It knows no files, HTTP or Pydantic."""
