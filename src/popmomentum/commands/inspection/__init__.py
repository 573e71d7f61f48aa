"""The parts of what `popmomentum inspect` prints."""
