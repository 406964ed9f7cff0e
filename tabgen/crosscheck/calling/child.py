"""The child process: load the user's function, and answer the parent's requests in turn."""

import os
import pickle
import signal
from io import BufferedReader
from typing import BinaryIO

from tabgen._common.errors import TabgenError
from tabgen._common.workers.lifetime import end_with_parent
from tabgen.crosscheck.calling.user_code import quietly

_INPUT, _OUTPUT, _ERRORS = 0, 1, 2


def serve() -> None:
    # Ctrl-C is the parent's to handle.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    requests, replies = _private_pipes()
    parent, target = pickle.load(requests)
    end_with_parent(parent)

    def reply(message: object) -> None:
        pickle.dump(message, replies)
        replies.flush()

    try:
        title, answer = target.start(reply)
    except TabgenError as error:
        reply(error)
        return
    reply(title)

    with quietly():
        while requests.peek(1):
            answer(pickle.load(requests))


def _private_pipes() -> tuple[BufferedReader, BinaryIO]:
    """Take over stdin and stdout. The user's function then reads nothing, and prints to stderr."""
    requests, replies = os.fdopen(os.dup(_INPUT), "rb"), os.fdopen(os.dup(_OUTPUT), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), _INPUT)
    os.dup2(_ERRORS, _OUTPUT)
    if hasattr(os, "register_at_fork"):
        # A worker that the function forks must not keep the pipe open after a crash.
        null = os.open(os.devnull, os.O_WRONLY)
        os.register_at_fork(after_in_child=lambda: os.dup2(null, replies.fileno()))
    return requests, replies
