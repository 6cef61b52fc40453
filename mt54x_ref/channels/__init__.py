"""One settlement as each of a custodian's channels takes it: as a message, or as a filled-in form."""
