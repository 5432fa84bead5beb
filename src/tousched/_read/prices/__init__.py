"""Price downloads and tariffs."""
