"""A guessed layout, written out as the `blocks` that state it."""
