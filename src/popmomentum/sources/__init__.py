"""Reading files, as their publishers or their users wrote them, into observations."""
