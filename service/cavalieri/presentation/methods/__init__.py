"""The methods paragraph of a study, for a paper."""
