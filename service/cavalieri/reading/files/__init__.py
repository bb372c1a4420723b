"""Several files as one study: a file per specimen, or a file per section."""
