"""A seeded sample without repeats, from a range too large to hold."""

import hashlib

_ROUNDS = 8


def shuffled(index: int, count: int, seed: int) -> int:
    """The image of `index` under a pseudo-random permutation of range(count).

    It is a Feistel network, applied again while it lands outside the range. That needs no memory
    of earlier draws, does not depend on Python's version, and makes a larger sample extend a
    smaller one.
    """
    half = max(4, (count.bit_length() + 1) // 2)
    mask, size = (1 << half) - 1, (half + 7) // 8
    while True:
        left, right = index >> half, index & mask
        for step in range(_ROUNDS):
            digest = hashlib.shake_128(f"{seed:x} {step} {right:x}".encode()).digest(size)
            left, right = right, left ^ (int.from_bytes(digest) & mask)
        index = left << half | right
        if index < count:
            return index
