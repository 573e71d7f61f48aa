"""The frames that readers, stages and figures pass each other, and finding rows in them."""
