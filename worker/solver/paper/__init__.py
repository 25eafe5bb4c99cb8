"""The algorithms of Oprea and Perkins, as printed."""
