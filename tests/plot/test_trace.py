import io

import numpy as np
import pytest
from matplotlib.figure import Figure

import discunion as du
from tests.samplers.laws import means_of_short

MODEL = du.TInteraction(du.Rectangle(0, 0, 4, 4), 0.8, 0.5, {"area": 0.3})


def drawn(chain, *statistic):
    return du.plot_trace(chain, *statistic, ax=Figure().subplots())


def test_the_trace_is_drawn_by_step_with_its_mean():
    chain = du.metropolis_hastings(MODEL, 1000, thin=10, burn_in=300, rng=1)
    trace, mean = drawn(chain, "area").lines
    np.testing.assert_array_equal(trace.get_xdata(), range(10, 1001, 10))
    np.testing.assert_array_equal(trace.get_ydata(), chain.trace["area"])
    np.testing.assert_allclose(mean.get_xydata()[0], (300, means_of_short(chain)["area"].mean))


def test_a_long_trace_is_thinned_but_keeps_its_extremes():
    chain = du.metropolis_hastings(MODEL, 50_000, thin=1, rng=1)
    steps, values = drawn(chain, "area").lines[0].get_data()
    assert len(values) <= 8000
    np.testing.assert_array_equal(values, chain.trace["area"][steps - 1])
    assert np.ptp(values) == np.ptp(chain.trace["area"])


def test_an_empty_trace_draws():
    ax = drawn(du.metropolis_hastings(MODEL, 0))
    ax.figure.savefig(io.BytesIO(), dpi=20)
    assert ax.get_ylabel() == "n_discs"


def test_bad_arguments_are_named():
    with pytest.raises(du.InputError, match="no statistic 'volume'; use n_discs, area"):
        drawn(du.metropolis_hastings(MODEL, 0), "volume")
    with pytest.raises(du.InputError, match="chain must be"):
        drawn([1, 2, 3])
