"""The output formats of `mt54x validate`."""
