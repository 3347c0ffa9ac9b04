"""Which files a retention period lets go."""

from vtsguard.journal.layout import DayFile


def expired(files: list[DayFile], keep_days: int) -> list[DayFile]:
    """The oldest files, up to the first that must stay.

    A file must be old both by its date and by the count of days recorded since, so that a clock which jumps years
    ahead cannot wipe the journal.
    """
    later_days: set[int] = set()
    stays = len(files)
    for index in reversed(range(len(files))):
        day = files[index].day
        if files[-1].day - day <= keep_days or len(later_days - {day}) <= keep_days:
            stays = index
        later_days.add(day)
    return files[:stays]
