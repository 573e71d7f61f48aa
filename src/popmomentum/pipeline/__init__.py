"""What stands behind workflow/rules/: fingerprints, logs and publishing. Nothing here imports pandas."""
