"""Seeded damage to bytes, JSON and arrays."""

import copy
import random

import numpy as np

from workbench.errors import WorkbenchError

SPLINTERS = [
    *(b"nan", b"inf", b"-", b"1e400", b"9" * 30, b"0x" + b"f" * 4000, b"9" * 5000, b"[" * 600, b".a" * 1200),
    *(b'"', b"'", b"\n", b" ", b"\t", b"#", b"\n.\n", b"[2]", b"///", b"\\", b"(", b")", b",", b"=", b"{}", b"[]"),
    *(b"\0", b"\xff", b"\xff" * 4, bytes(4), b"\x0b", "あ".encode(), "²".encode()),
]
ODD_VALUES = [None, True, -1, 0, 3, 300, 2**70, 0.5, float("nan"), float("inf"), "", "zz", "\ud800", [], [[]], {}]


def damaged_bytes(data, chance, reach=None):
    """With one to three stretches cut out, overwritten or put in, within the first `reach` bytes."""
    data = bytearray(data)
    for _ in range(chance.randint(1, 3)):
        at, splinter = chance.randrange(min(len(data), reach or len(data)) + 1), chance.choice([b"", *SPLINTERS])
        splinter = chance.randbytes(1) if chance.random() < 0.2 else splinter
        data[at : at + chance.choice([0, 1, 5, 1000, len(splinter), len(splinter)])] = splinter
    return bytes(data)


def count_read(read, seed, folder, rounds, reach=None, name=""):
    """How many damaged copies of `seed` gave a result. If the file is given a name, each error must say it."""
    (path := folder / (name or "damaged")).write_bytes(seed)
    read(path)
    chance, count = random.Random(rounds), 0
    for _ in range(rounds):
        path.write_bytes(damaged_bytes(seed, chance, reach))
        try:
            read(path)
            count += 1
        except WorkbenchError as error:
            assert "\n" not in str(error) and name in str(error)
    return count


def damaged_json(value, chance):
    """With one part, at any depth, dropped or replaced."""
    if not (isinstance(value, dict | list) and value) or chance.random() < 0.1:
        return chance.choice(ODD_VALUES)
    value = copy.copy(value)
    key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    if chance.random() < 0.1:
        del value[key]
    else:
        value[key] = damaged_json(value[key], chance)
    return value


def damaged_arrays(array, rng):
    """Of other sizes, shapes and types, and with wild values."""
    yield from (array[: len(array) // 2], array[:0], array.ravel(), array[..., :1], array.astype("<f2"))
    yield rng.permutation(array.ravel()).reshape(array.shape)
    for wild in (0, -1, 30_000, *((np.nan, 1e30, -1e30) if array.dtype.kind == "f" else (2**31 - 1,))):
        yield np.where(rng.random(array.shape) < 0.5, np.array(wild).astype(array.dtype), array)
