# Regions as one system.
