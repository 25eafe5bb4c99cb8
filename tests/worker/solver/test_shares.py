"""The rule that shares out work, with no solver behind it."""

import pytest

from worker.solver.auto.shares import Account, Shares

HORIZON, SLICE = 10**9, 10**5


def play(accounts, slices, gains=lambda _: False, gap=0.5):
    """Returns each account's part of the work in these slices."""
    shares, before = Shares(accounts, HORIZON), [account.work for account in accounts]
    for _ in range(slices):
        account = shares.next_of(accounts, gap)
        shares.charge(account, SLICE, gap, closed=0.01 * gains(account), has_improved=gains(account))
    return [(account.work - work) / (slices * SLICE) for account, work in zip(accounts, before, strict=True)]


def test_every_strategy_gets_a_trial_and_then_its_base_share():
    accounts = [Account(0.5), Account(1.5), Account()]
    assert min(play(accounts, 30)) > 0.15
    play(accounts, 5000)
    assert play(accounts, 5000) == pytest.approx([0.25, 0.74, 0.01], abs=0.02)


def test_work_follows_the_gains_and_leaves_when_they_end():
    accounts = [Account(0.5), Account(0.5)]
    assert play(accounts, 500, gains=lambda account: account is accounts[0])[0] > 0.7
    assert play(accounts, 5000, gains=lambda account: account is accounts[1])[1] > 0.8


def test_of_two_that_gain_the_one_that_gains_more_for_its_work_gets_more():
    often, seldom = Account(), Account()
    shares = play([often, seldom], 2000, gains=lambda account: account is often or account.work % (20 * SLICE) == 0)
    assert shares[0] > 2 * shares[1] > 0.1


@pytest.mark.parametrize(("gap", "is_due"), [(0.2, False), (0.001, True)])
def test_a_proof_is_due_once_the_gap_is_small(gap, is_due):
    assert (play([Account(proves=True), Account(1.0)], 5000, gap=gap)[0] > 0.5) == is_due


def test_a_long_slice_waits_until_its_share_would_cover_it():
    assert play([Account(1.0, next_work=1000 * SLICE), Account(1.0)], 300)[0] == 0
