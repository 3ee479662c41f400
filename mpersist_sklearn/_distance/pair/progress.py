"""Showing how a single search is getting on."""

from ..._progress import progress_bar
from .rounds import Search
from .search import Outcome


def with_progress(search: Search[Outcome], delay: float = 0.0) -> Search[Outcome]:
    """Pass a search's rounds on, and after `delay` seconds show its lines, bound and open cells."""
    with progress_bar(unit=" lines", delay=delay) as progress:
        try:
            request = next(search)
            while True:
                tally, cells, _ = reply = yield request
                note = f"distance >= {tally.lower:.4g}, {len(cells.records):,} cells open"
                progress.set_postfix_str(note, refresh=False)
                progress.update(int(tally.n_lines - request.tally.n_lines))
                request = search.send(reply)
        except StopIteration as end:
            found: Outcome = end.value
        progress.set_postfix_str(f"[{found.lower:.4g}, {found.upper:.4g}]", refresh=False)
    return found
