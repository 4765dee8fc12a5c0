"""Open3D's read, remove_duplicated_points and write. Its start-up is left out of the time."""

import json
import resource
import sys
import time

import open3d

start = time.perf_counter()
cloud = open3d.io.read_point_cloud(sys.argv[1]).remove_duplicated_points()
open3d.io.write_point_cloud(sys.argv[2], cloud)
print(json.dumps({
    "seconds": time.perf_counter() - start,
    "kept": len(cloud.points),
    "peak": 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss,
}))
