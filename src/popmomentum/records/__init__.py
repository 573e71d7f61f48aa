"""The record of a result: checksums, manifests, PROV documents and publishers' credits."""
