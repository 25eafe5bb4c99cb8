"""One compiled depth-first Wave Function Collapse that answers small questions of every kind."""
