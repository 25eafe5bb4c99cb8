"""One run towards a goal: what is better, how work is counted, and when to stop."""
