import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from distopt import InputError
from distopt.core.files import held, new_folder

COMMANDS = 6


def at_once(work):
    barrier = threading.Barrier(COMMANDS)
    with ThreadPoolExecutor(COMMANDS) as threads:
        return list(threads.map(lambda _: (barrier.wait(), work())[1], range(COMMANDS)))


def test_commands_that_want_one_name_each_get_a_folder(tmp_path):
    def write():
        with new_folder(tmp_path / "runs" / "x") as folder:
            (folder / "plan").touch(exist_ok=False)
        return folder.name

    assert sorted(at_once(write)) == ["x", "x-2", "x-3", "x-4", "x-5", "x-6"]


def test_commands_that_fail_at_once_leave_no_folder(tmp_path):
    def fail():
        with (
            pytest.raises(KeyError),
            new_folder(tmp_path / "runs" / "x") as folder,
            held(folder),
        ):
            raise KeyError

    for _ in range(30):
        at_once(fail)
        assert not list(tmp_path.glob("runs/*"))


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "runs").symlink_to(tmp_path / "gone")
    with pytest.raises(InputError, match="x: cannot be written"), new_folder(tmp_path / "runs/x"):
        pass
