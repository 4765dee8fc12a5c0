"""Runs one job with scipy on one thread: scipy_peer.py JOB PARAMETER < input.

The input is float64 3-D points, or int32 pairs for a graph. The output is JSON: the milliseconds that
the job took, including building its trees or its matrix, and a number that pointset must also give.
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


def within(points, radius):
    queries, targets = map(cKDTree, np.split(points, 2))
    return queries.sparse_distance_matrix(targets, radius, output_type="ndarray")["j"]


def matrix(edges, vertex_count):
    return coo_matrix((np.ones(len(edges), dtype=bool), edges.T), shape=(int(vertex_count),) * 2)


def components(edges, vertex_count):
    _, labels = connected_components(matrix(edges, vertex_count), directed=False)
    return labels


def adjacency(edges, vertex_count):
    return matrix(edges, vertex_count).tocsr().indptr


def clusters(points, tolerance):
    return components(pairs(points, tolerance), len(points))


jobs = [nearest, pairs, within, clusters, components, adjacency]
job = next(job for job in jobs if job.__name__ == sys.argv[1])
dtype, width = (np.int32, 2) if job in (components, adjacency) else (np.float64, 3)
rows = np.frombuffer(sys.stdin.buffer.read(), dtype).reshape(-1, width)
start = time.perf_counter()
result = job(rows, float(sys.argv[2]))
elapsed = 1000 * (time.perf_counter() - start)
print(json.dumps({"elapsed": elapsed, "answer": int(result.sum(dtype=np.int64))}))
