"""Units of work that actors can import."""

import os
import signal


def nothing(instance):
    pass


def process_and_instance(bench):
    return os.getpid(), bench.instance


def die_once(marker, bench):
    if not marker.exists():
        marker.touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return "survived"


def die(bench):
    os.kill(os.getpid(), signal.SIGKILL)


def fail(bench):
    raise ZeroDivisionError("the unit's own fault")


def append_to(items, bench):
    items.append(1)
    return items
