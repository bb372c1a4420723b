"""Label images. Each format's reader returns a `Raster`, and `measure` makes a drawing of it."""
