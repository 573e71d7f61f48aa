"""Tidy frames in, tables out. A module with `run(inputs, settings, notes)` is the stage of that name."""
