"""What one round of a search works on, and what it works with."""

from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, FloatTable
from ..._persistence.barcodes.barcode import Bar, BarcodeWriter, Bars
from ..._persistence.barcodes.workspace import Workspace
from ..._records import Record
from ..bounds.pins import WriteTags
from ..bounds.sandwich import Notes, Sandwich
from ..bounds.survey import Survey, WriteSurvey
from ..line.bottleneck import Bottleneck, MatchBars, Matcher
from ..line.frame import Frame
from .goal import Goal
from .memo import Memo
from .sides import Matrices, Roles


class Tally(Record):
    """What a search has proved so far."""

    #: The distance on the best line.
    lower: float
    #: A bound on all closed cells.
    closed: float
    #: It exceeds the error of any distance on a line.
    rounding: float
    n_lines: int


class Task(Record):
    """One round of one search. The loop updates the tally and `n_cells`."""

    goal: Goal
    tally: Tally
    #: How many cells are open. With none, the search begins at the root cells.
    n_cells: int
    #: How many more the round may make.
    n_new_cells: int
    #: Whether there are rough copies, and how far the exact distance on a line can exceed theirs.
    rough: bool
    roughness: float
    #: Set if a barcode did not fit the workspace. The round's results are then void.
    cramped: bool


class Piece(Record):
    """One coordinate of a `Line`."""

    slope: float
    intercept: float
    origin: float


BestLine = NDArray[Piece]


class Parts(NamedTuple):
    """What the loop calls by address. Each is compiled once, and on its own."""

    write_survey: WriteSurvey
    write_barcode: BarcodeWriter
    write_tags: WriteTags
    match_bars: MatchBars
    bottleneck: Bottleneck
    sandwich: Sandwich


class Mixed(NamedTuple):
    """Scratch for a cell's mixed corners."""

    corners: Floats
    #: One for each side.
    surveys: NDArray[Survey]
    #: A row for each side on each corner.
    bars: Annotated[Bars, 2, "C"]


def new_mixed(n_bars: int, k: int) -> Mixed:
    bars = np.empty((4, n_bars if k > 2 else 0), Bar.layout)
    return Mixed(np.empty(4 * k), np.empty(2, Survey.layout), bars)


class Memory(NamedTuple):
    """What all rounds on a thread use in turn. All but the memo is scratch."""

    memo: Memo
    roles: Roles
    workspace: Workspace
    matcher: Matcher
    notes: Notes
    mixed: Mixed


class Run(NamedTuple):
    """One task under way."""

    task: Task
    matrices: Matrices
    frame: Frame
    best_line: BestLine
    #: Lines that this round has tried, by their hash, each followed by the role that tried it.
    measured: FloatTable
