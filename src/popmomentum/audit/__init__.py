"""The audit trail: manifests and their PROV export, and explaining, verifying and comparing results."""
