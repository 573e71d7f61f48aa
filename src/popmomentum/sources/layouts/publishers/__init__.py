"""What the HMD, the UN, Eurostat and Statistics Canada mean by their tables."""
