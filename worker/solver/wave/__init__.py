"""Wave Function Collapse for every question: observe, collapse, propagate, and go back on a contradiction."""
