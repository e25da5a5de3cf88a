import threading

import pytest

from distopt.core.errors import InputError
from distopt.core.packing import pack, seal, unpack


def test_a_closure_travels_by_value():
    factor = 3
    assert unpack(pack({"cost": lambda x: factor * x}))["cost"](2) == 6


def test_a_sealed_value_does_not_follow_later_changes():
    sealed = seal(items := [1])
    items.append(2)
    assert sealed.open() == [1] and sealed.open() is not sealed.open()


def test_what_cannot_be_sent_is_named():
    guard = threading.Lock()

    def cost(x):
        with guard:
            return x

    with pytest.raises(InputError, match=r"`guard` of `cost` \(a lock\) cannot be sent"):
        pack({"tasks": [cost]})
