"""What follows an instruction: its confirmation, and the reconciliation of the two."""
