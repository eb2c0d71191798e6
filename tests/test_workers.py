import pickle

import pytest

from logview.workers import Pool


def test_a_job_that_cannot_be_sent_fails_and_the_next_one_runs():
    pool = Pool(1)
    try:
        with pytest.raises((AttributeError, pickle.PicklingError)):
            pool.submit(lambda: 1).result(timeout=60)
        assert pool.submit(abs, -3).result(timeout=60) == 3
    finally:
        pool.close()
