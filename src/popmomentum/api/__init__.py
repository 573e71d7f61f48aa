"""The Python interface: the pipeline's tables from DataFrames, with no files written."""
