"""Works out, without a message, what a profile's patterns, conditions and rules can never do.

Each step errs on one side: where it cannot tell, the thing counts as possible. So a "cannot" is a proof.
"""
