"""How the strategies share the work. Nothing is inferred from the instance: only results count.

With w for a strategy's work so far, g for its gains, and t for the work of a trial,

    share = base + (t / (t + w))^2 + best_share * sqrt(pace / highest pace) * (t + w at its latest gain) / (t + w)
    pace  = g / (t + w)

So an untried strategy gets about 1, and one that gains fast gets up to `best_share` more, which fades while it gains
nothing. One whose gain comes all at once, with a proof, also gets `proving_share * (close_gap / (close_gap + gap))^2`.
Each slice is charged as its work divided by the share, and the next goes to the strategy that has been charged least.
"""

import math
from dataclasses import dataclass


@dataclass(frozen=True)
class ShareParams:
    """The values did best on the suites `weighted`, `field` and `tight`."""

    trial_share: float = 0.004  # Of the horizon. Small, since most strategies do not suit a given problem.
    best_share: float = 2.5  # Half of what the local search gets anyway on a plain cover.
    least_share: float = 0.01  # So that a strategy which pays late is not shut out.
    proving_share: float = 4.0
    close_gap: float = 0.005  # Within about this gap, answers have little left to gain, and a proof is due.
    fading: float = 0.8  # Each better answer leaves this much of all earlier gains, which were easier to make.
    least_gain: float = 0.005  # A better answer counts for this much, however wide the gap is...
    most_gain: float = 0.05  # ...and one lucky answer for no more than this.
    bound_weight: float = 0.2  # A better bound is worth less than a better answer.


PARAMS = ShareParams()


@dataclass(eq=False)
class Account:
    """The work and the gains of one strategy."""

    base_share: float = PARAMS.least_share
    proves: bool = False
    work: int = 0
    gain: float = 0.0
    gained_at: int = 0  # Its work at its latest gain.
    next_work: int = 0  # If its next slice is a long one, it waits until its share would cover that.
    charged: float = 0.0


class Shares:
    def __init__(self, accounts: list[Account], horizon: int) -> None:
        self.accounts = accounts
        self._trial = 1 + PARAMS.trial_share * horizon

    def of(self, account: Account, gap: float) -> float:
        """Work out a strategy's share by the formula above."""
        share = account.base_share + (self._trial / (self._trial + account.work)) ** 2
        if account.proves:
            share += PARAMS.proving_share * (PARAMS.close_gap / (PARAMS.close_gap + max(0.0, gap))) ** 2
        if account.gain:
            pace = self._pace(account) / max(map(self._pace, self.accounts))
            freshness = (self._trial + account.gained_at) / (self._trial + account.work)
            share += PARAMS.best_share * math.sqrt(pace) * freshness
        return share

    def next_of(self, waiting: list[Account], gap: float) -> Account:
        """Pick the strategy that will have been charged least once its next slice begins."""
        return min(waiting, key=lambda account: self._charge_at_next_slice(account, gap))

    def charge(self, account: Account, work: int, gap: float, closed: float, has_improved: bool) -> None:
        """Record a slice that began at this gap, and `closed` this share of the distance between answer and bound."""
        account.charged += (work + 1) / self.of(account, gap)
        account.work += work
        if has_improved:
            for each in self.accounts:
                each.gain *= PARAMS.fading
            account.gain += min(PARAMS.most_gain, max(PARAMS.least_gain, closed))
        else:
            account.gain += PARAMS.bound_weight * closed
        if has_improved or closed:
            account.gained_at = account.work

    def _charge_at_next_slice(self, account: Account, gap: float) -> float:
        if not account.next_work:
            return account.charged
        return account.charged + account.next_work / self.of(account, gap)

    def _pace(self, account: Account) -> float:
        return account.gain / (self._trial + account.work)
