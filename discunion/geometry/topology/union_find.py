"""Union–find, on any records that have a field `parent`. A root is its own parent."""

from discunion._jit import Records, inlined


@inlined
def root(forest: Records, index: int) -> int:
    """The record that stands for the whole tree of `index`. The path to it is halved."""
    while forest[index].parent != index:
        forest[index].parent = forest[forest[index].parent].parent
        index = forest[index].parent
    return index
