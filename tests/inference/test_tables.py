"""Every result has a table, and pandas makes no wrong frame of any."""

import numpy as np
import pandas as pd
import pytest

import discunion as du

UNIT = du.Rectangle(0, 0, 1, 1)
POINTS = np.random.default_rng(0).random((50, 2))
POISSON = du.Poisson(UNIT, 50)


@pytest.mark.parametrize(
    ("make", "shape"),
    [
        (lambda: du.Curves([0, 1, 2], {"K": [0, 3, 12]}), (3, 2)),
        (lambda: du.fit_pseudolikelihood(POISSON, POINTS), (1, 5)),
        (lambda: du.envelope_test(POISSON, POINTS, len, n_simulations=19, rng=0), (1, 6)),
        (lambda: du.metropolis_hastings(POISSON, 300), (3, 2)),
    ],
)
def test_pandas_is_sent_to_the_table(make, shape):
    result = make()
    with pytest.raises(TypeError, match=r"pandas\.DataFrame\(\w+\.table\(\)\)"):
        pd.DataFrame(result)
    assert pd.DataFrame(result.table()).shape == shape
    assert pd.DataFrame({"kept": [result, result]}).kept[1] is result
    assert np.array([result, result], object)[1] is result


def test_several_chains_make_one_long_table():
    chains = du.run_chains(du.metropolis_hastings, POISSON, 300, n_chains=2)
    with pytest.raises(TypeError, match="call its table method"):
        pd.DataFrame(chains)
    assert pd.DataFrame(chains.table()).to_dict("list") == {
        "chain": [0, 0, 0, 1, 1, 1],
        "step": [100, 200, 300, 100, 200, 300],
        "n_points": [*chains[0].trace["n_points"], *chains[1].trace["n_points"]],
    }


def test_named_numbers_make_one_row():
    for result in (
        du.LikelihoodRatio(3.84, 0.1, 1, 0.05),
        du.boolean_means(1, 0.5),
        du.Estimate(1.0, 0.1, 50.0),
        du.estimate_boolean(du.Discs(POINTS, 0.05), UNIT),
    ):
        assert pd.DataFrame(result.table()).to_dict("records") == [result._asdict()]
    number = du.estimate_isolated_intensity(du.Strauss(UNIT, 1, 1, 0.05), POINTS)
    assert isinstance(number, float)
    assert pd.DataFrame(number.table()).to_dict("list") == {"isolated_intensity": [number]}
