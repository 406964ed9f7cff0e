"""Test vectors as JSON."""

import json
import math
from collections.abc import Iterable

from tabgen.engine.number_formats import Held
from tabgen.tabulation.layout import FORMAT_VERSION
from tabgen.vectors.sets import Vectors
from tabgen.vectors.writing.records import Record, argument_names, hex_text

_ERROR_IN_ULP = "|(got - nearest) - residual| / ulp"


def as_json(vectors: Vectors, records: Iterable[Record]) -> str:
    function, form = vectors.function, vectors.format

    def number(value: Held) -> float | str | None:
        """Give a number for JSON. A wide one is text, which a reader will not round."""
        if not isinstance(value, float):
            return form.text(value)
        if math.isinf(value):
            return "Infinity" if value > 0 else "-Infinity"
        return None if math.isnan(value) else value

    lines = []
    for x, region, parts in records:
        members: dict[str, object] = {}
        for name, each in zip(argument_names(vectors), x, strict=True):
            members |= {name: number(each), f"{name}_hex": hex_text(each)}
        members["region"] = region
        for name, part in zip(function.parts, parts, strict=True):
            members[name] = part.text or None
            members[f"{name}_nearest"] = number(part.nearest)
            members[f"{name}_residual"] = number(part.residual)
            members[f"{name}_ulp"] = number(part.ulp)
        lines.append(json.dumps(members, allow_nan=False))

    about = {
        "format_version": FORMAT_VERSION,
        "function": function.name,
        "definition": function.definition,
        "precision": form.name,
        "unit": function.name_of_unit(vectors.unit),
        "error_in_ulp": _ERROR_IN_ULP,
    }
    head = "".join(f" {json.dumps(key)}: {json.dumps(value)},\n" for key, value in about.items())
    return "{\n" + head + ' "vectors": [\n  ' + ",\n  ".join(lines) + "\n ]\n}\n"
