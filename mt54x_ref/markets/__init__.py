"""Market profiles: their language, their loader and one checker for both syntaxes."""
