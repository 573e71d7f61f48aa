"""Figures printed in the papers, beside the ones that popmomentum gives."""
