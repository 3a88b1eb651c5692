"""What a method or a family gives to `rates`: one method for each N."""

import os
import re
from typing import NamedTuple, TypeGuard

from pepit_hinv import limits
from pepit_hinv.errors import InputError, TooLargeError
from pepit_hinv.methods.method import Method, scheme_of, with_notes
from pepit_hinv.methods.registry import MethodLike, get_method
from pepit_hinv.pep.evidence import check_sdp_size
from pepit_hinv.studies.bounds import Bounds, refusal

#: The letter N as a whole argument of a name, as in "rdo:N,period=3" or "rdo:period=3,N=N".
_SIZE = re.compile(r"([:,]\s*(?:n\s*=\s*)?)n(?=\s*(?:,|$))", re.IGNORECASE)
#: A family and its named arguments, but no size, as in "ohm" or "km:alpha=1/2".
_SIZELESS = re.compile(r"(?P<family>(?:dual:)*[\w-]+):?(?:[:,](?P<arguments>\w+=.*))?")
#: A size that every family has, and that is quick to build.
_TRIAL_SIZE = 2


class Series(NamedTuple):
    """The methods in the order of N. `refused` stands for their bounds if none can be proved."""

    name: str
    methods: list[Method]
    refused: Bounds | None = None


def is_family(given: MethodLike) -> TypeGuard[str]:
    """Return whether this is a name with the letter N for its size."""
    return isinstance(given, str) and bool(_SIZE.search(given)) and not os.path.exists(given)


def single_method(given: MethodLike) -> Method:
    """Return `get_method(given)`. The error for a family with no size says where N goes."""
    if callable(given):
        raise InputError(
            'To use a function of N, give it a name with register("mine", function), and then '
            'pass "mine:N".'
        )
    try:
        return get_method(given)
    except InputError:
        family = _with_letter_for_size(given)
        if family is None:
            raise
    raise InputError(f"{given} has no size. Write {family}, to build it anew for each N.")


def _with_letter_for_size(given: MethodLike) -> str | None:
    match = _SIZELESS.fullmatch(given.strip()) if isinstance(given, str) else None
    if match is None:
        return None
    family = f"{match['family']}:N"
    if match["arguments"]:
        family += f",{match['arguments']}"
    try:
        _member(family, _TRIAL_SIZE)
    except InputError:
        return None
    return family


def series(given: MethodLike, up_to: int, exact: bool) -> Series:
    """Return a family's members, or one method's first steps, for each N that is at most `up_to`.

    With `exact`, the first steps keep their rationals, as a proof needs them.
    """
    if is_family(given):
        return Series(given, _members(given, up_to))
    whole = single_method(given)
    last = min(up_to, whole.N)
    check_sdp_size(last)
    H = whole.H
    refused = None
    if exact:
        try:
            H = scheme_of(whole).rationals[: limits.MAX_SDP_N, : limits.MAX_SDP_N]
        except TooLargeError as error:  # a proof for its floats would be of another method
            refused = refusal(error)
    beginnings = [Method(H[:steps, :steps], whole.name, whole.gamma) for steps in range(last)]
    name = given if isinstance(given, str) else whole.name
    return Series(name, [with_notes(method, whole.notes) for method in beginnings], refused)


def _member(family: str, size: int) -> Method:
    return get_method(_SIZE.sub(rf"\g<1>{size}", family))


def _members(family: str, up_to: int) -> list[Method]:
    check_sdp_size(up_to)
    members: dict[int, Method] = {}
    fault = f"each has N above {up_to}."
    for size in range(1, up_to + 1):
        try:
            member = _member(family, size)
        except TooLargeError:
            raise
        except InputError as error:
            fault = str(error)
            continue
        if up_to >= member.N:  # a user's family may count its steps, and not the evaluations
            members.setdefault(member.N, member)
    if not members:
        raise InputError(f"{family} gives no method for any N up to {up_to}: {fault}")
    return [members[N] for N in sorted(members)]
