"""The limits on a problem's size. Every method holds at least one n × n matrix."""

from explicit._base.errors import LimitError
from explicit._base.memory import available_bytes

MAX_CITIES = 50_000
MAX_EXACT = 2**53  # a float holds every whole number below this
MAX_DISTANCE = 1e150


def check_size(cities: int, where: str, *, needed: int | None = None, advice: str = "") -> None:
    """Refuse too many cities, or `needed` bytes (by default a matrix's) that are not free."""
    if cities > MAX_CITIES:
        raise LimitError(f"{where}: {cities:,} cities pass the limit of {MAX_CITIES:,}.")
    needed = 9 * cities**2 if needed is None else needed
    free = available_bytes()
    if needed > free:
        raise LimitError(
            f"{where}: {cities:,} cities need {needed / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB are free. {advice or 'Split the problem, or free some memory.'}"
        )
