"""What a program that embeds the engine relies on."""

import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import gearwise
from support import job

JOBS = [job(peak=peak, ratio=ratio) for peak in (5, 9) for ratio in (5, 10, 20)]


def test_one_engine_serves_many_threads_from_its_first_call(engine):
    expected = [engine.select(data, "apex-af").to_dict() for data in JOBS]
    fresh = gearwise.Engine(["apex"])
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda data: fresh.select(data, "apex-af").to_dict(), JOBS * 4))
    assert results == expected * 4


def test_results_pickle_before_and_after_they_are_read(engine):
    selection, screening = engine.select(job(peak=9), "apex-af"), engine.screen(JOBS, "apex-af")
    for _ in range(2):
        copy, arrays = pickle.loads(pickle.dumps((selection, screening)))
        assert copy.to_dict() == selection.to_dict()
        assert np.array_equal(arrays.verdicts, screening.verdicts)


def test_an_error_pickles():
    with pytest.raises(gearwise.GearwiseError) as caught:
        gearwise.load_job(job(peak=-1))
    assert pickle.loads(pickle.dumps(caught.value)).faults == caught.value.faults


def test_a_process_pool_takes_engines_jobs_and_results_as_they_are():
    engine, jobs = gearwise.Engine(["apex"]), [gearwise.load_job(data) for data in JOBS[:2]]
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        remote = [selection.to_dict() for selection in pool.map(engine.select, jobs)]
    assert remote == [engine.select(loaded).to_dict() for loaded in jobs]


QUIET = """
import sys
import gearwise
assert "numpy" not in sys.modules, "importing the package is not lazy"
events = []
sys.addaudithook(lambda event, _: event.startswith("socket.") and events.append(event))
import logging, numpy
before = numpy.geterr(), numpy.getbufsize()
engine = gearwise.Engine()
engine.select({job}).to_dict()
engine.screen([{job}]).best
assert (numpy.geterr(), numpy.getbufsize()) == before
assert not logging.getLogger().handlers and not events
assert not {{"rich", "click", "matplotlib", "jinja2", "starlette"}} & sys.modules.keys()
"""


def test_the_library_prints_nothing_and_changes_no_setting():
    done = subprocess.run([sys.executable, "-c", QUIET.format(job=job())], capture_output=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
