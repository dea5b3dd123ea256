"""Drawings, text, reports and the gallery. Nothing here prints or writes a file. Internal."""
