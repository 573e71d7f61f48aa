"""Sheets as layouts: stated by the user, a publisher's, or guessed."""
