"""The `mt54x` command: argument parsing and output formats."""
