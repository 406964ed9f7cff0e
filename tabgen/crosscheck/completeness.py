"""Notice results that end before they should."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tabgen.crosscheck.selection import Selection, find_regions, formats_of_vectors, vectors_of
from tabgen.crosscheck.subject import Subject
from tabgen.engine.number_formats import FLOAT64
from tabgen.tabulation.vectors.hard_arguments import ROWS
from tabgen.tabulation.vectors.regions import by_priority

# Arguments that were printed with six digits still follow the vectors.
_PRINTED = 1e-5


def missing_rows(subject: Subject, x: NDArray[Any], selection: Selection) -> str | None:
    """A sentence, if the arguments begin as the test vectors or a subset do, and then stop."""
    if len(x) >= ROWS:
        return None
    doubles = np.array([float(FLOAT64.nearest(held)) for held in x])
    if len(x) < 3 and not doubles.any():
        # A file may well hold the one argument 0.
        return None
    as_doubles = subject._replace(
        format=subject.format if subject.format.fits_a_double else FLOAT64
    )

    for form in formats_of_vectors(subject.format):
        vectors = vectors_of(subject.function, form)
        whole = np.array(list(vectors))
        places = np.searchsorted(whole, doubles).clip(max=len(whole) - 1)
        # The smallest subset that could hold these arguments.
        ranks = {point: rank for rank, point in enumerate(by_priority(vectors), 1)}
        size = max(len(set(vectors.values())), *map(ranks.__getitem__, whole[places].tolist()))
        least = np.array([point for point in vectors if ranks[point] <= size])
        for points, what in ((whole, "the test vectors"), (least, "a subset of the test vectors")):
            points = as_doubles.format.as_array(points, keep_finite=True)
            if len(x) < len(points) and np.allclose(doubles, points[: len(x)], _PRINTED, 0):
                rest = points[len(x) :]
                wanted, _ = selection.apply(as_doubles, rest, find_regions(as_doubles, rest))
                if not wanted.any():
                    return None
                count = f"at least {wanted.sum()}" if len(points) < len(whole) else wanted.sum()
                return (
                    f"The results follow {what} but stop after {len(x)} rows: {count} are "
                    f"missing. If that is meant, give --expect-rows {len(x)}."
                )
    return None
