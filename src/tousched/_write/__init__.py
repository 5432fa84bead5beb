"""A result as text, files, frames, pictures and a report."""
