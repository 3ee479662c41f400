"""A small solver for binary constraints: arc consistency, with bounded backtracking.

A variable's remaining values are the bits of one integer, the preferred value lowest.
"""

import numpy as np

from ..._arrays import Ints
from ..._jit import step

_MAX_DEAD_ENDS = 32


def new_stack(n_variables: int) -> Ints:
    """Make room for `solve`: the domains, a row for each decision, and one for the last copy."""
    return np.empty((n_variables + 2, n_variables), np.int64)


@step
def _propagate(ends: Ints, allowed: Ints, domains: Ints) -> bool:
    """Remove values that some constraint leaves no partner for. Returns whether all keep one."""
    changed = True
    while changed:
        changed = False
        for c in range(len(ends)):
            i, j = ends[c, 0], ends[c, 1]
            left = right = value = 0
            while domains[i] >> value:
                partners = allowed[c, value] & domains[j] if domains[i] >> value & 1 else 0
                if partners:
                    left, right = left | 1 << value, right | partners
                value += 1
            if not left:
                return False
            changed = changed or left != domains[i] or right != domains[j]
            domains[i], domains[j] = left, right
    return True


@step
def solve(ends: Ints, allowed: Ints, stack: Ints) -> bool:
    """Is there a value for each variable that meets all constraints? False may mean "gave up".

    Constraint c joins two different variables ``ends[c]``; ``allowed[c, v]`` has the values of the
    second that go with value v of the first. ``stack[0]`` holds the domains, none empty. True
    is only returned once every variable has one value left and every constraint has been checked
    against these.
    """
    depth = n_dead_ends = 0
    while depth >= 0 and n_dead_ends <= _MAX_DEAD_ENDS:
        domains = stack[depth]
        if not _propagate(ends, allowed, domains):
            depth, n_dead_ends = depth - 1, n_dead_ends + 1
            continue
        undecided = -1
        for i in range(len(domains)):
            stack[depth + 1, i] = domains[i]
            if undecided < 0 and domains[i] & (domains[i] - 1):
                undecided = i
        if undecided < 0:
            return True
        best = domains[undecided] & -domains[undecided]
        stack[depth + 1, undecided] = best
        domains[undecided] ^= best
        depth += 1
    return False
