"""Runs one job with scipy's cKDTree on one thread: scipy_peer.py JOB PARAMETER < points.

The input is float64 3-D points. The output is JSON: the milliseconds that the job took, including
building the tree, and a number that pointset's answer must also give.
"""

import json
import sys
import time

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree


def nearest(points, count):
    queries, targets = np.split(points, 2)
    _, index = cKDTree(targets).query(queries, k=int(count), workers=1)
    return index


def pairs(points, tolerance):
    return cKDTree(points).query_pairs(tolerance, output_type="ndarray")


def clusters(points, tolerance):
    ends = pairs(points, tolerance).T
    graph = coo_matrix((np.ones(ends.shape[1], dtype=bool), ends), shape=(len(points),) * 2)
    _, labels = connected_components(graph, directed=False)
    return labels


job = {"nearest": nearest, "pairs": pairs, "clusters": clusters}[sys.argv[1]]
cloud = np.frombuffer(sys.stdin.buffer.read()).reshape(-1, 3)
start = time.perf_counter()
result = job(cloud, float(sys.argv[2]))
elapsed = 1000 * (time.perf_counter() - start)
print(json.dumps({"elapsed": elapsed, "answer": int(result.sum(dtype=np.int64))}))
