"""A ward workbook file, opened."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from nrpwf.reading.files import Upload, load, read_grids
from nrpwf.reading.grid import Grid
from nrpwf.reading.ward_book.planned import read_planned_roster
from nrpwf.reading.ward_book.ward import read_ward
from nrpwf.ward import Roster, Ward


@dataclass(frozen=True)
class WardBook:
    """The file as it was when read, so that results go into the very workbook that they came from."""

    file: Upload
    grids: list[Grid] = field(repr=False)
    ward: Ward

    def planned(self) -> tuple[Ward, Roster]:
        """The ward, with any warnings about its Roster sheet, and the roster on that sheet."""
        roster, warnings = read_planned_roster(self.grids, self.ward)
        return replace(self.ward, warnings=(*self.ward.warnings, *warnings)), roster


def open_ward_book(source: Path | Upload, *, for_planning: bool = True) -> WardBook:
    file = load(source)
    grids = read_grids(file)
    return WardBook(file, grids, read_ward(grids, for_planning=for_planning))
