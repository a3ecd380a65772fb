"""Writes a small recording of each kind into a folder, after the byte that chooses its reader."""

import bz2
import io
import sqlite3
import struct
import sys
from pathlib import Path

import rosbag  # type: ignore[import]
from sensor_msgs.msg import PointCloud2, PointField  # type: ignore[import]

FIELDS = [PointField(name, 4 * i, 7, 1) for i, name in enumerate("xyz")]
CLOUD = PointCloud2(None, 2, 1, FIELDS, False, 12, 16, bytes(range(32)), True)


def serialized() -> bytes:
    """The cloud as a ROS 1 message."""
    buffer = io.BytesIO()
    CLOUD.serialize(buffer)
    return buffer.getvalue()


def bag(compression: str) -> bytes:
    """A ROS 1 bag, without the definition of its message."""
    with rosbag.Bag("seed.bag", "w", compression) as file:
        header = {"topic": "/p", "type": "sensor_msgs/PointCloud2", "md5sum": ""}
        header["message_definition"] = ""
        file.write("/p", CLOUD, connection_header=header, t=CLOUD.header.stamp)
    return Path("seed.bag").read_bytes()


def mcap(compression: str) -> bytes:
    """An MCAP file of one chunk."""

    def text(value: str) -> bytes:
        return struct.pack("<I", len(value)) + value.encode()

    def record(kind: int, content: bytes) -> bytes:
        return struct.pack("<BQ", kind, len(content)) + content

    records = (
        record(3, b"\1\0" + text("sensor_msgs/PointCloud2"))
        + record(4, b"\1\0\1\0" + text("/p") + text("ros1"))
        + record(5, b"\1\0" + bytes(20) + serialized())
    )
    packed = bz2.compress(records) if compression else records
    sizes = struct.pack("<16xQ4x", len(records))
    chunk = record(6, sizes + text(compression) + struct.pack("<Q", len(packed)) + packed)
    return b"\x89MCAP0\r\n" + chunk + b"\x89MCAP0\r\n"


def db3() -> bytes:
    """A rosbag2 file of small pages, with a CDR message."""
    message = struct.pack("<2B2x3I4x3I", 0, 1, 5, 0, 1, 1, 1, 3)
    for field in FIELDS:
        message += struct.pack("<I2s2xIB3xI", 2, field.name.encode(), field.offset, 7, 1)
    message += struct.pack("<4x3I13x", 12, 12, 12)
    Path("seed.db3").unlink(missing_ok=True)
    with sqlite3.connect("seed.db3") as database:
        database.executescript(
            "PRAGMA page_size = 512;"
            "CREATE TABLE topics(id INTEGER PRIMARY KEY, name, type, serialization_format);"
            "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);"
            "INSERT INTO topics VALUES(1, '/p', 'sensor_msgs/msg/PointCloud2', 'cdr');"
        )
        database.execute("INSERT INTO messages VALUES(1, 1, 5, ?)", [message])
    return Path("seed.db3").read_bytes()


if __name__ == "__main__":
    SEEDS = [b"\x08" + bag(kind) for kind in ("none", "bz2", "lz4")]
    SEEDS += [b"\x09" + mcap(""), b"\x09" + mcap("bz2"), b"\x0a" + db3()]
    for number, seed in enumerate(SEEDS):
        (Path(sys.argv[1]) / f"recording_{number}").write_bytes(seed)
