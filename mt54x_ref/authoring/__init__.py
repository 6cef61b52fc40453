"""For whoever writes a guide: a guide to start from, and the schemas of its files."""
