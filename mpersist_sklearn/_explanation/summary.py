"""An explanation in plain words."""

import math

from .._arrays import Floats
from .._distance.reports.result import MatchingResult
from .tracing import Trace

NOUNS = {
    "part": "a distinct part (such as a limb, a spot or a cluster)",
    "piece": "a whole connected piece",
    "peak": "a place of highest values",
    "apex": "a place of highest values",
    "loop": "a loop (around a hole or a handle)",
    "path": "a path between two places of high values",
    "cavity": "an enclosed cavity",
    "hole": "a hole of higher dimension",
}


def summarize(
    distance: MatchingResult,
    names: tuple[str, str],
    units: list[str],
    traces: list[Trace],
    bars: list[Floats | None],
    redirected: bool,
) -> str:
    """Say how far apart the samples are, and what the traced `bars` stand for."""
    both, sides = " and ".join(names), [i for i, bar in enumerate(bars) if bar is not None]
    if not sides:
        return (
            f"No difference was found between {both}: their distance is {ceiling(distance)}. "
            "They may still differ in ways that these values do not show."
        )
    lines = [f"The distance between {both} is {amount(distance)}."]
    first, second = bars
    if first is None or second is None:
        [i] = sides
        lines.append(
            f"The main difference is {NOUNS[traces[i].kind]} of {names[i]} that has no "
            f"counterpart in {names[1 - i]}."
        )
    else:
        nouns = [NOUNS[trace.kind] for trace in traces]
        what = f"{nouns[0]} of {names[0]} and the one of {names[1]} that it was paired with"
        if nouns[0] != nouns[1]:
            what = f"{nouns[0]} of {names[0]} and {nouns[1]} of {names[1]}"
        lines.append(f"The main difference is between {what}.")
        if not redirected:
            lines.append(_contrast(first, second, names, traces[0].kind == "peak"))
    shares = (
        f"{traces[i].region.sum():,} of the {len(traces[i].region):,} {units[i]} of {names[i]}"
        for i in sides
    )
    lines.append(f"It covers {', and '.join(shares)}.")
    if redirected:
        lines.append(
            "Another part decides the distance, but this one matches the other side worst."
        )
    if distance.lower == math.inf:
        lines.append('For a finite distance, pass infinity_values="max".')
    return "\n".join(lines)


def amount(distance: MatchingResult) -> str:
    """Return a distance in words, to follow "is"."""
    if distance.lower == math.inf:
        return "infinite, since they differ in their number of pieces or holes"
    lower, upper = f"{distance.lower:.3g}", f"{distance.upper:.3g}"
    return lower if lower == upper else f"between {lower} and {upper}"


def ceiling(distance: MatchingResult) -> str:
    """Return the same for a distance whose lower end is 0."""
    return f"at most {distance.upper:.3g}" if distance.upper else "0"


def _contrast(first: Floats, second: Floats, names: tuple[str, str], is_peak: bool) -> str:
    births, deaths = (0.0 if x == y else y - x for x, y in zip(first, second, strict=True))
    if abs(births) >= abs(deaths):
        earlier = names[int(births < 0)]
        return f"As the values rise, it appears {abs(births):.3g} earlier in {earlier}."
    later = names[int(deaths > 0)]
    if is_peak:
        return f"It is {abs(deaths):.3g} higher in {later}."
    return f"As the values rise, it disappears {abs(deaths):.3g} later in {later}."
