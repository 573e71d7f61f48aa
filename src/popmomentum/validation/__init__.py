"""What every table must satisfy before it is published."""
