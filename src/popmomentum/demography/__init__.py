"""The mathematics: arrays in and out, ages on the last axis, a batch of region-years before it."""
