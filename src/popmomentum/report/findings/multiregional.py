"""Where regions end as one system."""
