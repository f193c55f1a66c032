#!/usr/bin/env python3
# SPDX-License-Identifier: MIT OR GPL-2.0-only
"""usage: same-tracks.py IMAGE IMAGE: as cmp for plain images, but only up to each end marker."""
import struct
import sys
from pathlib import Path


def tracks(path: str) -> list[bytes]:
    """The header, then each track."""
    image = Path(path).read_bytes()
    slot_size, = struct.unpack_from("<I", image, 12)
    found = [image[:512]]
    for start in range(512, len(image), slot_size):
        end = start + 5
        while image[end:end + 8] != b"\xff" * 8:
            end += 8 + sum(struct.unpack_from(">BH", image, end + 5))
        found.append(image[start:end])
    return found


for track, (one, other) in enumerate(zip(tracks(sys.argv[1]), tracks(sys.argv[2]), strict=True), -1):
    if one != other:
        sys.exit(f"track {track} differs" if track >= 0 else "the headers differ")
