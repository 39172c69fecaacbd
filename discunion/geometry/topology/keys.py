"""Which site each key of a `PowerDiagram` has, and which sites are free.

It is a hash table in compiled code, so that one call changes it and the engine together. Neither
Ctrl-C nor another thread can come between the two.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Record, Records, entry, inlined, record_type
from discunion.geometry.triangulation.mesh import N_FRAME

_ROW = record_type(
    key=np.int64,  # of the disc in the site with this number, or NONE
    following=np.int32,  # the next site in the same bucket, or the next free one
    first=np.int32,  # the first site in the bucket with this number
)
_HEAD = record_type(next_key=np.int64, free=np.int64)


class Keys(NamedTuple):
    """A row for each site, and what the next disc will get."""

    rows: Records
    head: Records


def new_keys(keys: Integers, sites: Integers, n_sites: int, next_key: int) -> Keys:
    """`keys` for `sites`, which are the first after the frame. The others are free."""
    rows, first_free = np.empty(n_sites, _ROW), N_FRAME + len(sites)
    rows["key"] = rows["first"] = rows["following"] = NONE
    rows["key"][sites] = keys
    rows["following"][first_free + 1 :] = np.arange(first_free, n_sites - 1)
    _link_all(rows)
    return Keys(rows, np.array([(next_key, n_sites - 1 if first_free < n_sites else NONE)], _HEAD))


def in_order(keys: Keys) -> tuple[Integers, Integers]:
    """The keys in ascending order, and their sites."""
    column = keys.rows["key"]
    sites = np.flatnonzero(column != NONE)
    sites = sites[np.argsort(column[sites])]
    return column[sites], sites


@inlined(negative_indices=False)
def site_of(rows: Records, key: int) -> int:
    """The site of a key that is not negative, or NONE."""
    site = _bucket(rows, key).first
    while site != NONE and rows[site].key != key:
        site = rows[site].following
    return site


@inlined(negative_indices=False)
def take(keys: Keys) -> None:
    """Give the next free site the next key."""
    head = keys.head[0]
    site, key = head.free, head.next_key
    head.free, head.next_key = keys.rows[site].following, key + 1
    keys.rows[site].key = key
    _link(keys.rows, site)


@inlined(negative_indices=False)
def release(keys: Keys, site: int) -> None:
    """Free a site, and drop its key."""
    rows, head, row = keys.rows, keys.head[0], keys.rows[site]
    bucket = _bucket(rows, row.key)
    if bucket.first == site:
        bucket.first = row.following
    else:
        before = bucket.first
        while rows[before].following != site:
            before = rows[before].following
        rows[before].following = row.following
    row.key, row.following, head.free = NONE, head.free, site


@entry(negative_indices=False)
def _link_all(rows: Records) -> None:
    for site in range(len(rows)):
        if rows[site].key != NONE:
            _link(rows, site)


@inlined(negative_indices=False)
def _link(rows: Records, site: int) -> None:
    bucket = _bucket(rows, rows[site].key)
    rows[site].following, bucket.first = bucket.first, site


@inlined(negative_indices=False)
def _bucket(rows: Records, key: int) -> Record:
    # Successive keys get successive buckets, which are in the processor's cache. Each lap of the
    # table is shifted by a hash of its number, or keys that are a lap apart would all collide.
    lap = key // len(rows) & 0x7FFFFFFF
    return rows[(key + (lap * 0x9E3779B1 >> 8)) % len(rows)]
