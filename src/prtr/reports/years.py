"""A year as a user gives it to a command."""

from prtr.intake.dates import BUDDHIST_ERA_OFFSET, FIRST_BUDDHIST_YEAR


def common_era(year: int | None) -> int | None:
    return year - BUDDHIST_ERA_OFFSET if year and year >= FIRST_BUDDHIST_YEAR else year
