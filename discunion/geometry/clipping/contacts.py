"""The discs that meet each edge of a window, and the chords that they cut from it."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats, Integers
from discunion.geometry.clipping import incidence
from discunion.geometry.clipping.filtered import value
from discunion.geometry.clipping.outline import Outline

_NEARLY_COLLINEAR = 2.0**-40


class Contacts(NamedTuple):
    """A column for each disc and edge that meet, in order of edge and then of disc."""

    edge: Integers
    site: Integers
    start: Floats
    end: Floats
    disc: Floats
    length: Floats
    covers_start: Booleans
    covers_end: Booleans
    center_is_left: Booleans
    height: Floats  # of the centre, to the left of the edge
    half_chord: Floats  # on the edge's whole line


def find_contacts(
    outline: Outline, discs: Floats, edge: Integers, site: Integers
) -> tuple[Contacts, Integers]:
    """The given pairs that meet, and the sites too near an edge for floats to tell the side."""
    start, end, disc = outline.start[:, edge], outline.end[:, edge], discs[:, site]
    length = outline.length[edge]
    height = value(incidence.cross, start, end, disc) / length
    borderline = site[abs(height) <= _NEARLY_COLLINEAR * length]

    chord = value(incidence.chord, start, end, disc)
    covers = incidence.covers(disc, start), incidence.covers(disc, end)
    meet = covers[0] | covers[1] | ((chord >= 0) & incidence.passes_over(start, end, disc))
    left, half_chord = incidence.is_left(start, end, disc), np.sqrt(abs(chord)) / length
    columns = edge, site, start, end, disc, length, *covers, left, height, half_chord
    return Contacts._make(column[..., meet] for column in columns), borderline


def common_length(contacts: Contacts, members: Integers) -> Floats:
    """The length of the edge inside all the discs, for each column of contacts with one edge."""
    start, end = contacts.start[:, members[0]], contacts.end[:, members[0]]
    length = common = contacts.length[members[0]]
    # The least of every end less every beginning, so that no long distance is rounded.
    for i, member in enumerate(members):
        disc, half = contacts.disc[:, member], contacts.half_chord[member]
        from_start = value(incidence.advance, start, end, start, disc) / length
        to_end = value(incidence.advance, start, end, disc, end) / length
        common = np.minimum(common, half + np.minimum(half, np.minimum(from_start, to_end)))
        for other in members[:i]:
            apart = abs(incidence.advance(start, end, disc, contacts.disc[:, other])) / length
            common = np.minimum(common, half + contacts.half_chord[other] - apart)
    return np.maximum(common, 0.0)
