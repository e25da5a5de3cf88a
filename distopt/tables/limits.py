"""How much is read. Beyond this a file is refused before it can fill the memory."""

MOST_BYTES = 100 * 10**6  # of one file
MOST_UNPACKED_BYTES = 250 * 10**6  # of a workbook or a Parquet file
MOST_ROWS = 1_000_000  # of one table
MOST_CELLS = 10_000_000
LONGEST_NAME = 255


class UnreadableError(Exception):
    """A file that gives no cells at all."""


def require_at_most(count: int, most: int, what: str) -> None:
    if count > most:
        raise UnreadableError(
            f"it is too large: it has {count:,} {what}, and the limit is {most:,}. "
            "Remove what the plan does not need."
        )
