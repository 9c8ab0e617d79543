"""Tells the truth test inside `add(x != y != z)` from the one in `if x != y`.

Python calls `__bool__` alike for both. The second must get an answer. The first must not, since
Python would drop half of the rule. Only the caller's instructions differ.
"""

import dis
import functools
from types import CodeType, FrameType

_FILLERS = ("EXTENDED_ARG", "NOT_TAKEN")
_ARGUMENTS = ("LOAD_CONST", "LOAD_SMALL_INT", "KW_NAMES", "EXTENDED_ARG")
_CALLS = ("PRECALL", "CALL", "CALL_KW")


def drops_operand(frame: FrameType | None) -> bool:
    """Whether the truth that `frame` asks for chooses between two halves of a rule.

    That is so in a chained comparison whose value is kept, and in an `and` or `or` whose value goes
    straight to a call. Instructions that are not recognised give False.
    """
    return frame is not None and frame.f_lasti in _choices(frame.f_code)


@functools.lru_cache(maxsize=256)
def _choices(code: CodeType) -> frozenset[int]:
    every = list(dis.get_instructions(code))
    called, next_is_call = set(), False
    for step in reversed(every):
        next_is_call = step.opname in _CALLS or (next_is_call and step.opname in _ARGUMENTS)
        if next_is_call:
            called.add(step.offset)

    steps = [step for step in every if step.opname not in _FILLERS]
    names, found = [step.opname for step in steps], set()
    for at, jump in enumerate(steps):
        if "JUMP_IF_FALSE" not in jump.opname and "JUMP_IF_TRUE" not in jump.opname:
            continue
        test = at - (names[at - 1] == "TO_BOOL")
        # Python 3.11 keeps the value by the kind of jump, and later ones by a copy.
        copied = names[test - 1] == "COPY"
        if copied or jump.opname.endswith("OR_POP"):
            chained = names[test - copied - 3 : test - copied] == ["SWAP", "COPY", "COMPARE_OP"]
            if chained or jump.argval in called:
                found.add(steps[test].offset)
    return frozenset(found)
