"""The limits on a problem's size."""

from explicit._base.errors import LimitError
from explicit._base.memory import available_bytes

MAX_CITIES = 50_000  # in a matrix
MAX_POINTS = 200_000  # as coordinates; the time of an ant's first tour grows with their square
MAX_EXACT = 2**53  # a float holds every whole number below this
MAX_DISTANCE = 1e150


def check_count(cities: int, where: str, limit: int = MAX_POINTS) -> None:
    """Refuse too many cities."""
    if cities > limit:
        raise LimitError(
            f"{where}: {cities:,} cities pass the limit of {MAX_CITIES:,} for a matrix of "
            f"distances. As coordinates, the method max-min takes up to {MAX_POINTS:,}."
        )


def check_size(cities: int, where: str, *, needed: int | None = None, advice: str = "") -> None:
    """Refuse too many cities for a matrix, or `needed` bytes (by default its) that are not free."""
    check_count(cities, where, MAX_CITIES)
    check_room(cities, where, 9 * cities**2 if needed is None else needed, advice)


def check_room(cities: int, where: str, needed: int, advice: str) -> None:
    """Refuse `needed` bytes that are not free."""
    if needed > (free := available_bytes()):
        raise LimitError(
            f"{where}: {cities:,} cities need {needed / 1e9:,.1f} GB of memory, and "
            f"{free / 1e9:,.1f} GB are free. {advice or 'Split the problem, or free some memory.'}"
        )
