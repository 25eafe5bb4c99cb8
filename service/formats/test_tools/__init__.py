"""What coverage and mutation tools write. Tests are the sets."""
