"""The site: pure functions from rules and fixtures to pages, joined to MkDocs in hook.py."""
