import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path

import pytest
import sdg


def test_an_unknown_answer_is_neither_true_nor_false(endless):
    decision = endless.decide(1, time_limit=timedelta(milliseconds=100), memory_limit="8G")
    assert (decision.status, decision.answer, decision.max, decision.limit) == ("unknown", None, None, "time")
    with pytest.raises(sdg.LimitError):
        bool(decision)


def test_other_threads_run_during_a_call_and_ctrl_c_ends_it(endless):
    # A background job inherits SIGINT as ignored, and Python then installs no handler.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer needs the interpreter lock to send its signal.
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt):
        endless.max()


def test_an_exception_from_progress_ends_the_call_after_a_save(stones):
    def stop(progress):
        if progress.states > 1000:
            raise StopIteration(progress.states)

    game = sdg.generate.random(nonterminals=28, seed=4)
    with pytest.raises(StopIteration) as caught:
        game.explore(checkpoint="saved", progress=stop)
    assert Path("saved/states.log").stat().st_size > caught.value.value
    with pytest.raises(sdg.CheckpointError, match="another grammar"):
        stones.explore(checkpoint="saved")


def test_two_calls_make_a_cluster(stones):
    port = 11000 + os.getpid() % 1000
    Path("hosts").write_text(f"127.0.0.1:{port}\n127.0.0.1:{port + 1}\n")
    with ThreadPoolExecutor() as pool:
        parts = list(pool.map(lambda rank: stones.explore(cluster="hosts", rank=rank), [0, 1]))
    assert parts[0].states == parts[0].own_states + parts[1].own_states == 10


HUGE = "re:(a{1000}){2400}"


def test_the_limits_hold_while_the_operands_are_read():
    assert sdg.include("re:a", HUGE, time_limit=0.05).limit == "time"
    verdict = sdg.include("re:a", HUGE, memory_limit="100M")
    assert (verdict.status, verdict.answer, verdict.limit) == ("unknown", None, "memory")


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_the_interpreter_outlives_memory_that_the_system_refuses():
    script = f"""
import resource
resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
import sdg
print(sdg.include("re:a", "{HUGE}", memory_limit="8G").limit)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout == "memory\n"


def test_a_certificate_does_not_replace_the_grammar(stones):
    Path("stones.rlg").write_text(str(stones))
    with pytest.raises(sdg.InputError, match="would replace an input"):
        sdg.read("stones.rlg").max(certificate="stones.rlg")
    assert Path("stones.rlg").read_text() == str(stones)
