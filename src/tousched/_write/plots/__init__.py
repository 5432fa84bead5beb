"""The pictures. Importing any of these imports matplotlib."""
