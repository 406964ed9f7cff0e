"""Write the answers of the self-tests, by the exact path. `make tables` runs this."""

import json
from collections.abc import Iterator

from tabgen._common.files import replacing, same_bytes
from tabgen.engine.arguments import (
    L_OVER_LAMBDA,
    RADIANS,
    Argument,
    Unit,
    complex_argument,
    parse_exact,
)
from tabgen.engine.complex_plane import INTEGRALS
from tabgen.engine.dense.fast_paths import FAST_PATHS
from tabgen.engine.fast.trusted import as_key, self_test_arguments
from tabgen.engine.fast.values import has_fast_steps
from tabgen.engine.functions import FUNCTIONS, Function, find_function, of_complex
from tabgen.engine.pointwise import split_value
from tabgen.engine.self_test import ANSWER_DIGITS, ANSWERS, answer_key


def questions() -> Iterator[tuple[Function, Unit, str]]:
    """Yield each function, unit and argument that a self-test asks for."""
    for function in filter(has_fast_steps, FUNCTIONS):
        for unit in (RADIANS, L_OVER_LAMBDA):
            yield from ((function, unit, as_key(x)) for x in self_test_arguments(function, unit))
    for function in map(of_complex, map(find_function, INTEGRALS)):
        yield from ((function, RADIANS, as_key(z)) for z in self_test_arguments(function, RADIANS))
    for test in (test for path in FAST_PATHS for test in path.self_tests):
        for function in test.functions:
            yield from ((function, test.unit, argument) for argument in test.arguments)


def main() -> None:
    answers = {}
    for function, unit, text in questions():
        if function.takes_complex:
            argument = complex_argument(complex(text))
        else:
            argument = Argument(parse_exact(text), unit)
        parts = split_value(function, argument, ANSWER_DIGITS)
        answers[answer_key(function, unit, text)] = [part.text for part in parts]
    lines = (f"{json.dumps(key)}: {json.dumps(texts)}" for key, texts in answers.items())
    with replacing(ANSWERS, same_bytes) as file:
        file.write(("{\n" + ",\n".join(lines) + "\n}\n").encode())


if __name__ == "__main__":
    main()
