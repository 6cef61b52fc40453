"""The open reference for SWIFT MT540-547 securities settlement messages."""
