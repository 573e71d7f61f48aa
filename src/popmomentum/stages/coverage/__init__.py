"""Which region-years have results, and why others have none."""
