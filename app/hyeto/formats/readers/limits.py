"""How much a file may hold. A century of 1-minute data is 52.6 million rows."""

from hyeto.core.errors import Refusal

MAX_UNPACKED_BYTES = 4 * 2**30
MAX_DOCUMENT_BYTES = 2**29
"""The limit for JSON and workbooks, which take many times their size in memory."""
MAX_ROWS = 80_000_000
MAX_STEPS = 80_000_000
MAX_COLUMNS = 2000
MAX_SHEET_CELLS = 100_000_000
FIRST_YEAR, LAST_YEAR = 1600, 2999


def require_size(size: int, max_bytes: int, what: str) -> None:
    if size > max_bytes:
        raise Refusal(f"{what} is over {max_bytes / 2**20:,.0f} MB.", "Send it in parts.")


def require_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise Refusal(f"The file has over {MAX_ROWS:,} rows.", "Send it in parts.")


def require_steps(count: int) -> None:
    if count > MAX_STEPS:
        raise Refusal(
            f"The file spans over {MAX_STEPS:,} steps.",
            "Check its first and last times, or set a longer step_minutes.",
        )
