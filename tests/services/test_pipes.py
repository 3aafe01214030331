import multiprocessing

import pytest

from services.pipes import ready_pipes


def test_an_ended_process_is_heard_out_and_then_noticed_though_its_pipe_stays_open():
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    with ours, theirs:
        assert ready_pipes([ours], [], 0) == []
        process = context.Process()
        process.start()
        process.join()
        theirs.send("last words")
        assert ready_pipes([ours], [process], 1) == [ours]
        assert ours.recv() == "last words"
        with pytest.raises(EOFError):
            ready_pipes([ours], [process], 0)
