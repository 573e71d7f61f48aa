"""The stable model: intrinsic rates and momentum."""
