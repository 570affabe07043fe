"""A small shop, with faults that only types reveal."""
