"""Reads users' files and tables. Each kind of fault in saving a file is mended once, here."""
