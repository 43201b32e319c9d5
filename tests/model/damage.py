"""Alters a model file as docs/model-format.md describes it, and mends the checksum so that the change gets past it.

    PYTHONPATH=tests python tests/model/damage.py FIRST_SEED LAST_SEED

loads and uses a randomly altered model for each seed, under caps on memory and time, and prints each outcome.
"""

import json
import math
import random
import signal
import struct
import sys
import tempfile
import zlib
from contextlib import suppress
from pathlib import Path

import numpy as np

import ghmm
from model.make_version_1 import MODEL, TEXTS

NUMBERS = [0, 1, -1, 2, 63, 200, 255, 0.5, 1e-30, 1e6, -1e6, 2**24, 2**31 - 1, 2**31, 2**63, 10**400, 1e300]
VALUES = [*NUMBERS, math.inf, -math.inf, math.nan, None, True, "", "x", "\ud800\x00", "os.system", [], {}, [[]], [1, 2]]


def unpack():
    """The header and the body of the sample."""
    data = MODEL.read_bytes()
    end = 32 + struct.unpack_from("<Q", data, 16)[0]
    return json.loads(data[32:end]), bytearray(data[end + -end % 64 :])


def pack(header, body, version=1):
    text = header if isinstance(header, bytes) else json.dumps(header).encode()
    rest = text + bytes(-(32 + len(text)) % 64) + body
    return b"\x89GHMM\r\n\x1a" + struct.pack("<IIQQ", version, zlib.crc32(rest), len(text), 32 + len(rest)) + rest


def view(value, body):
    dtype, shape, offset = value["$array"]
    return np.frombuffer(body, dtype, math.prod(shape), offset).reshape(shape)


def places(node):
    """The (container, key) of every value, but of only one weight."""
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if key == "weights":
            yield node[key], "change"
        elif isinstance(node[key], dict | list):
            yield from places(node[key])


def alter(rng, header, body):
    found = list(places(header))
    arrays = [node for node, key in found if key == "$array"]
    node, key = rng.choice(found)
    match rng.choice(["item", "item", "items", "value", "value", "copy", "delete", "setting", "shape"]):
        case "item" | "items" as extent:
            items = view(rng.choice(arrays), body).reshape(-1)
            start = rng.randrange(len(items) or 1)
            chosen = items[start : start + 1] if extent == "item" else items[rng.choice([0, start]) :]
            with np.errstate(all="ignore"):
                near = [chosen + 1, chosen - 1, chosen[::-1].copy(), np.roll(items, 1)[: len(chosen)]]
                noise = np.frombuffer(rng.randbytes(chosen.nbytes), chosen.dtype)
                chosen[:] = rng.choice([*near, noise, np.array(rng.choice(NUMBERS[:14])).astype(chosen.dtype)])
        case "value":
            node[key] = rng.choice(VALUES)
        case "copy":
            other, other_key = rng.choice(found)
            node[key] = json.loads(json.dumps(other[other_key]))
        case "delete":
            del node[key]
        case "setting":
            settings = rng.choice([node[key] for node, key in found if key == "settings"])
            settings[rng.choice([*settings, "limit", "longest", "reach", "margin", "least_gain", "layout"])] = (
                rng.choice(VALUES)
            )
        case "shape":
            reference = rng.choice(arrays)["$array"]
            size = math.prod(reference[1])
            retyped = reference[0].translate(str.maketrans("uif", "ifu")), reference[1]
            reference[:2] = rng.choice(
                [retyped, *((reference[0], s) for s in ([size, 1], [1, size], [max(size - 1, 0)]))]
            )


def outcome(seed, path):
    rng = random.Random(seed)
    header, body = unpack()
    alter(rng, header, body)
    if seed % 4 == 0:
        with suppress(Exception):  # the first change may have spoilt what the second looks for
            alter(rng, header, body)
    path.write_bytes(pack(header, body))
    try:
        corrector = ghmm.load(path)
        for readings in corrector.suggest_many([*TEXTS, "x" * 60 + " é ż the the"], 3):
            assert all(math.isfinite(one.score) and 0 <= one.probability <= 1 for one in readings)
        corrector.with_words(["quokka pie"]).correct("quoka pie")
    except ghmm.GhmmError as error:
        while error := error.__cause__:
            assert not isinstance(error, MemoryError)
        return "refused"
    return "works"


if __name__ == "__main__":
    import resource

    ghmm.load(MODEL)
    mapped = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (mapped + 2**29,) * 2)
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
            print(seed, end=" ", flush=True)
            signal.setitimer(signal.ITIMER_VIRTUAL, 10)
            print(outcome(seed, Path(folder, "model")))
