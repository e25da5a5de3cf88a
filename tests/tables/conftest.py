import shutil

import pytest

from tests.tables.files import TINY


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(TINY, tmp_path / "mill")
