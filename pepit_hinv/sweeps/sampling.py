"""A seeded sample without repeats, from a range too large to hold."""

import hashlib

_ROUNDS = 8
#: A network on fewer bits than twice this shuffles poorly.
_LEAST_HALF_BITS = 4


def shuffled(index: int, count: int, seed: int) -> int:
    """Return the image of `index` under a pseudo-random permutation of range(count).

    It is a Feistel network, applied again while it lands outside the range. That needs no memory
    of earlier draws, does not depend on Python's version, and makes a larger sample extend a
    smaller one.
    """
    half_bits = max(_LEAST_HALF_BITS, (count.bit_length() + 1) // 2)
    half_bytes = (half_bits + 7) // 8
    modulus = 1 << half_bits
    while True:
        left, right = divmod(index, modulus)
        for step in range(_ROUNDS):
            digest = hashlib.shake_128(f"{seed:x} {step} {right:x}".encode()).digest(half_bytes)
            left, right = right, left ^ (int.from_bytes(digest) % modulus)
        index = left * modulus + right
        if index < count:
            return index
