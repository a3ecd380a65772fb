"""Writes serialized clouds, a file each, to ROS 1 bags of every compression, by rosbag itself."""

import shutil
import sys
from pathlib import Path

import rosbag  # type: ignore[import]
from sensor_msgs.msg import PointCloud2  # type: ignore[import]


def write_bag(compression: str, messages: "list[bytes]") -> None:
    """Writes COMPRESSION.bag, and of a plain one also what a crash would have left."""
    name = f"{compression}.bag"
    with open(name, "w+b", buffering=0) as file:
        with rosbag.Bag(file, "w", compression, chunk_threshold=200_000) as bag:
            for message in messages:
                cloud = PointCloud2().deserialize(message)
                bag.write("/points", cloud, cloud.header.stamp)
                bag.write("/header", cloud.header, cloud.header.stamp)
            if compression == "none":
                shutil.copy(name, "open.bag.active")


if __name__ == "__main__":
    for kind in ("none", "bz2", "lz4"):
        write_bag(kind, [Path(path).read_bytes() for path in sys.argv[1:]])
