"""Find where a function of one variable is 0."""

from collections.abc import Callable

_MOST_STEPS = 200


def illinois(
    at: Callable[[float], float],
    old: float,
    old_value: float,
    new: float,
    new_value: float,
    close_enough: float = 0.0,
) -> float:
    """Find the root between two points by the Illinois form of the rule of false position.

    The values at the two points have opposite signs. The search ends when a step is shorter than
    `close_enough`, or when the bracket has no room for the next guess.
    """
    for _ in range(_MOST_STEPS):
        guess = new - new_value * (new - old) / (new_value - old_value)
        if abs(guess - new) < close_enough:
            break
        if not min(old, new) < guess < max(old, new):
            return guess
        value = at(guess)
        old, old_value = (new, new_value) if value * new_value < 0 else (old, old_value / 2)
        new, new_value = guess, value
    return new
