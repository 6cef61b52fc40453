"""ISO 20022: sese.023 and sese.025 as a tree, checked and written."""
