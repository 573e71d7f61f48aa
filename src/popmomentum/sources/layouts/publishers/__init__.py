"""What the HMD, the UN, Eurostat, Statistics Canada and the SDMX standard mean by their tables."""
