"""Each kind of file as sheets."""
