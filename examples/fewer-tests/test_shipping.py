import pytest
from shipping import price


def test_light():
    assert price(1) == 4


def test_light_express():
    assert price(1, express=True) == 8


def test_heavy_express():
    assert price(10, express=True) == 18


def test_too_heavy():
    with pytest.raises(ValueError, match="too heavy"):
        price(31)
