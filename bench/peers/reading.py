"""Reading a 2014 JSON Lines file on all cores, for the peers."""
import os

CORES = os.cpu_count()


def bucket_of(helpful, total):
    ratio = helpful / total
    return 0 if ratio < 0.33 else 1 if ratio < 0.67 else 2


def lines_between(path, start, end):
    """Yields (offset, line) for each line that starts in [start, end)."""
    with open(path, "rb") as file:
        if start:
            file.seek(start - 1)
            start += len(file.readline()) - 1
        for line in file:
            if start >= end:
                return
            yield start, line
            start += len(line)


def byte_ranges(path, count):
    edges = [os.path.getsize(path) * index // count for index in range(count + 1)]
    return [(path, start, end) for start, end in zip(edges, edges[1:])]
