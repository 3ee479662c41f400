"""What may keep measured values from describing a sample, and the warnings about it."""

from collections.abc import Sequence

from .. import _validation as check

#: For each option that would mend a sample, a statement with ``{}`` in place of the sample's name.
Doubts = dict[str, str]

#: By option: the word for such samples, and the cure.
_CURES = {
    "whole_object": (
        "broken up",
        "so unlike shapes may come out alike. To describe it as one surface use "
        "MeasuringFunctions(whole_object=True) or shape_pipeline; to keep the pieces apart pass "
        "whole_object=False",
    ),
    "refine": (
        "coarse",
        "so the heat kernel describes its triangulation more than its form. To split them use "
        "MeasuringFunctions(refine=True) or shape_pipeline; to keep them use "
        "MeasuringFunctions(refine=False)",
    ),
    "normalize": (
        "round",
        "and normalize='shape' stretches that noise to [0, 1]; use normalize=None, or "
        "shape_pipeline",
    ),
}


def warn_of(doubts: Sequence[Doubts], name: object = None) -> None:
    """Warn once for each kind of doubt, of the first sample that has it."""
    for option, (word, cure) in _CURES.items():
        if places := [i for i, own in enumerate(doubts) if option in own]:
            statement = doubts[places[0]][option].replace("{}", str(name or f"sample {places[0]}"))
            others = f" ({len(places) - 1} more are {word} too)" * (len(places) > 1)
            check.warn(f"{statement}{others}, {cure}")
