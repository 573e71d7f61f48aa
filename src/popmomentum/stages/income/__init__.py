"""Immigration and income per head."""
