"""What `mt54x guide check` does: it reads all of a guide, and proves that its rules can pass and fail."""
