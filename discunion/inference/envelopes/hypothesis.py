"""The law that data are tested against, and the form in which data and simulations are compared."""

from typing import Any

import numpy as np

from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.observation import COMPONENTS
from discunion.models.base.conditional import Conditional
from discunion.models.base.disc_model import UnionModel
from discunion.models.base.model import Model
from discunion.models.conditional_on_components import ConditionalOnComponents
from discunion.models.reference.items import joined, refuse
from discunion.samplers.core.starts import checked_model
from discunion.samplers.independent import Source


class Hypothesis:
    """That `data` come from `law`. The points on which that is conditioned are in every pattern."""

    def __init__(self, model: Model | Fit, data: Any) -> None:
        law = model.model if isinstance(model, Fit) else checked_model(model)
        data = law._pattern(law._unpack_given(data))
        if isinstance(model, Fit) and model.border == COMPONENTS:
            assert isinstance(law, UnionModel)
            law = ConditionalOnComponents(law, law._window, data)
        if isinstance(law, Conditional) and data == law.observed:
            data = law.inner
        items = law._items(data, "the data")
        if isinstance(law, Conditional):
            refuse(~law._allowed(items), items, "the data cannot be inner discs of the model")
        self._given = law.given if isinstance(law, Conditional) else None
        self.law, self.window = law, law._window
        self.data = self._whole(data)
        # Left free, the border would feel an empty outside, which the data need not have had.
        if isinstance(model, Fit) and model._seen.width and law._counts is None:
            self.law = law._given_margin(model._seen.width, items)
            self._given = self.law._fixed

    def draw(self, source: Source, rng: np.random.Generator) -> Any:
        """A pattern like `data`, from a source of the law."""
        return self._whole(source.draw(rng))

    def _whole(self, pattern: Any) -> Any:
        if self._given is None:
            return pattern
        return self.law._pattern(joined(self.law._unpack(pattern), self.law._unpack(self._given)))
