"""The machinery behind the Snakefile. Planning imports no pandas; tasks run in worker processes."""
