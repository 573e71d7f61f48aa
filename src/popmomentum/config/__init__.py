"""The model of config.yaml. Nothing here imports pandas, so that planning a run stays quick."""
