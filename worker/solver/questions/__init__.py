"""Questions that take several runs: the best few answers, the trade-off curve, and why there is no answer."""
