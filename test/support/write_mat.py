#!/usr/bin/env python3
"""Usage: write_mat.py FILE 'NAME=VALUE, ...'

Writes a compressed MATLAB file of version 7 without matio, which is what reads it. A value is a
Python expression: a number, a list (one column), a list of columns, Rows(list of rows), a dict (a
struct) or Zeros(count). T, RED and IR are 20 s at 100 Hz of a pulse of 72 bpm with an R of 0.5.
"""
import math
import struct
import sys
import zlib
from dataclasses import dataclass
from typing import Any

INT8, UINT8, INT32, UINT32, DOUBLE, MATRIX, COMPRESSED = 1, 2, 5, 6, 9, 14, 15
STRUCT_CLASS, DOUBLE_CLASS = 2, 6
FIELD_NAME_SIZE = 32

T = [i / 100 for i in range(2000)]
VOLUME = [math.exp(-((t * 1.2 % 1 - 0.25) / 0.12) ** 2) + 0.4 * math.exp(-((t * 1.2 % 1 - 0.55) / 0.2) ** 2)
          for t in T]
RED = [2 * math.exp(-0.01 * volume) for volume in VOLUME]
IR = [3 * math.exp(-0.02 * volume) for volume in VOLUME]


@dataclass
class Rows:
    rows: list[list[float]]


@dataclass
class Zeros:
    count: int


def element(kind: int, data: bytes) -> bytes:
    return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)


def matrix(name: str, value: Any) -> bytes:
    kind = DOUBLE_CLASS
    if isinstance(value, dict):
        kind, shape = STRUCT_CLASS, (1, 1)
        body = struct.pack("<HHi", INT32, 4, FIELD_NAME_SIZE)
        body += element(INT8, b"".join(key.encode().ljust(FIELD_NAME_SIZE, b"\0") for key in value))
        body += b"".join(matrix("", member) for member in value.values())
    elif isinstance(value, Zeros):
        shape, body = (value.count, 1), element(UINT8, bytes(value.count))
    else:
        columns = ([list(column) for column in zip(*value.rows)] if isinstance(value, Rows) else
                   [[value]] if not isinstance(value, list) else
                   value if isinstance(value[0], list) else [value])
        shape = (len(columns[0]), len(columns))
        body = element(DOUBLE, b"".join(struct.pack(f"<{len(column)}d", *column) for column in columns))
    return element(MATRIX, element(UINT32, struct.pack("<II", kind, 0)) + element(INT32, struct.pack("<ii", *shape))
                   + element(INT8, name.encode()) + body)


def main() -> None:
    with open(sys.argv[1], "wb") as file:
        file.write(b"MATLAB 5.0 MAT-file".ljust(116) + bytes(8) + b"\0\1IM")
        for name, value in eval(f"dict({sys.argv[2]})").items():
            packed = zlib.compress(matrix(name, value))
            file.write(struct.pack("<II", COMPRESSED, len(packed)) + packed)


main()
