"""Bytes to FIN messages and back: framing, envelope, fields and the sequence tree. It knows no rule."""
