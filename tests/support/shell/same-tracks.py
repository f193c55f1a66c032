#!/usr/bin/env python3
# SPDX-License-Identifier: MIT OR GPL-2.0-only
"""usage: same-tracks.py IMAGE IMAGE: as cmp for plain images, but only up to each end marker."""
import struct
import sys
from collections.abc import Iterator


def tracks(path: str) -> Iterator[bytes]:
    """The header, then each track."""
    with open(path, "rb") as image:
        header = image.read(512)
        yield header
        while slot := image.read(struct.unpack_from("<I", header, 12)[0]):
            end = 5
            while slot[end:end + 8] != b"\xff" * 8:
                end += 8 + sum(struct.unpack_from(">BH", slot, end + 5))
            yield slot[:end]


pairs = zip(tracks(sys.argv[1]), tracks(sys.argv[2]), strict=True)
for track, (one, other) in enumerate(pairs, -1):
    if one != other:
        sys.exit(f"track {track} differs" if track >= 0 else "the headers differ")
