"""Showing how a single search is getting on."""

from collections.abc import Generator

from ..._arrays import Floats
from ..._progress import progress_bar
from ..loop.batch import Round
from ..loop.branch_and_bound import LOWER, N_LINES
from ..pair.search import Outcome


def with_progress(
    search: Generator[Round, Floats, Outcome], delay: float = 0.0
) -> Generator[Round, Floats, Outcome]:
    """Pass a search's rounds on, and after `delay` seconds show its lines, bound and open cells."""
    with progress_bar(unit=" lines", delay=delay) as progress:
        try:
            request = next(search)
            while True:
                before = request.state[N_LINES]
                cells = yield request
                note = f"distance >= {request.state[LOWER]:.4g}, {len(cells):,} cells open"
                progress.set_postfix_str(note, refresh=False)
                progress.update(int(request.state[N_LINES] - before))
                request = search.send(cells)
        except StopIteration as end:
            found: Outcome = end.value
        progress.set_postfix_str(f"[{found.lower:.4g}, {found.upper:.4g}]", refresh=False)
    return found
