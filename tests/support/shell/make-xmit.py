#!/usr/bin/env python3
# SPDX-License-Identifier: MIT OR GPL-2.0-only
"""usage: make-xmit.py FILE... >OUT: text files as a transmitted PDS, which dasdload can load."""
import struct
import sys
from pathlib import Path

LRECL, BLKSIZE, HEADS, CYLINDERS = 80, 3120, 15, 100
ENTRIES_IN_A_BLOCK = 20


def ebcdic(text: str, width: int = 0) -> bytes:
    return text.ljust(width).encode("cp037")


def segments(record: bytes, control: bool = False) -> bytes:
    """One record, in the segments of a transmission."""
    out = b""
    for at in range(0, len(record), 253):
        flags = 0x80 * (at == 0) | 0x40 * (at + 253 >= len(record)) | 0x20 * control
        piece = record[at:at + 253]
        out += bytes([len(piece) + 2, flags]) + piece
    return out


def unit(key: int, value: bytes) -> bytes:
    return struct.pack(">HHH", key, 1, len(value)) + value


def block(track: int, number: int, data: bytes, key: bytes = b"") -> bytes:
    """A record of the volume that the PDS came from, as IEBCOPY unloads it."""
    return struct.pack(">4xHHBBH", *divmod(track, HEADS), number, len(key), len(data)) + key + data


def headers(directory_blocks: int) -> bytes:
    units = [(0x003C, 0x0200), (0x0049, 0x9000), (0x0042, LRECL), (0x0030, BLKSIZE),
             (0x000C, directory_blocks)]
    description = unit(0x1028, ebcdic("IEBCOPY")) + unit(0x0002, ebcdic("PDS"))
    description += b"".join(unit(key, struct.pack(">H", value)) for key, value in units)
    copyr1 = struct.pack(">IHHHB5xIIHH28x", 0xCA6D0F, 0x0200, BLKSIZE, LRECL, 0x90, 0x3030200F,
                         32760, CYLINDERS, HEADS)
    copyr2 = struct.pack(">B21x5H244x", 1, 0, 0, CYLINDERS - 1, HEADS - 1, CYLINDERS * HEADS)
    return (segments(ebcdic("INMR01"), True) +
            segments(ebcdic("INMR02") + b"\0\0\0\1" + description, True) +
            segments(ebcdic("INMR03"), True) + segments(copyr1) + segments(copyr2))


def main() -> None:
    files = sorted(map(Path, sys.argv[1:]), key=lambda path: ebcdic(path.name.upper(), 8))
    entries: list[bytes] = []
    members = b""
    for track, path in enumerate(files, 1):
        entries.append(ebcdic(path.name.upper(), 8) + struct.pack(">HBx", track, 1))
        data = b"".join(ebcdic(line, LRECL) for line in path.read_text().splitlines())
        blocks = [data[at:at + BLKSIZE] for at in range(0, len(data), BLKSIZE)] + [b""]
        members += b"".join(segments(block(track, *pair)) for pair in enumerate(blocks, 1))
    entries.append(b"\xff" * 8 + bytes(4))

    groups = [b"".join(entries[at:at + ENTRIES_IN_A_BLOCK])
              for at in range(0, len(entries), ENTRIES_IN_A_BLOCK)]
    out = headers(len(groups))
    for number, group in enumerate(groups, 1):
        data = (struct.pack(">H", len(group) + 2) + group).ljust(256, b"\0")
        end = bytes(12) if number == len(groups) else b""
        out += segments(block(0, number, data, group[-12:-4]) + end)
    out += members + segments(ebcdic("INMR06"), True)
    sys.stdout.buffer.write(out + b"\x40" * (-len(out) % 80))


main()
