"""Tables known by their content."""

import hashlib

from distopt.core.types import Tables
from distopt.tables.write import csv_bytes

DIGITS = 20


def digest_of(tables: Tables) -> str:
    content = hashlib.sha256()
    for name, table in sorted(tables.items()):
        content.update(f"{name}\0".encode() + csv_bytes(table) + b"\0")
    return content.hexdigest()[:DIGITS]
