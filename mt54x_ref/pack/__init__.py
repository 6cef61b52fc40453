"""The conformance pack: its cases, the adapter protocol, results and reports."""
