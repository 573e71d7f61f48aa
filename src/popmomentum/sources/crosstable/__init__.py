"""The one reader of tables in which any key may stand anywhere."""
