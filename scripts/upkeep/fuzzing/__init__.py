"""What must hold of each reader for any input, and the inputs from which to start."""
