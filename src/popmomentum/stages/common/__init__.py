"""What the stages of several topics share."""
