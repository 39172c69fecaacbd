"""The law that data are tested against, and the form in which data and simulations are compared."""

from typing import Any

import numpy as np

from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.observation import COMPONENTS
from discunion.models.base.conditional import Conditional, given_margin
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.model import Model
from discunion.models.base.probing import allowed_items
from discunion.models.conditional_on_components import ConditionalOnComponents
from discunion.models.reference.items import joined, refuse
from discunion.samplers.core.starts import checked_model
from discunion.samplers.independent import Source


class Hypothesis:
    """That `data` come from `law`. The points on which that is conditioned are in every pattern."""

    def __init__(self, model: Model | Fit, data: Any) -> None:
        law = model.model if isinstance(model, Fit) else checked_model(model)
        data = law.reference.pattern(law.reference.checked(data))
        if isinstance(model, Fit) and model.border == COMPONENTS:
            assert isinstance(law, DiscModel)
            law = ConditionalOnComponents(law, law.reference.window, data)
        if isinstance(law, Conditional) and data == law.observed:
            data = law.inner
        items = law.reference.items(data, "the data")
        if isinstance(law, Conditional):
            refuse(
                ~allowed_items(law.potential, items),
                items,
                "the data cannot be inner discs of the model",
            )
        self._given = law.given if isinstance(law, Conditional) else None
        self.law, self.window = law, law.reference.window
        self.data = self._whole(data)
        # Left free, the border would feel an empty outside, which the data need not have had.
        if isinstance(model, Fit) and model._seen.width and law.reference.counts is None:
            self.law = given_margin(law, model._seen.width, items)
            self._given = self.law.given

    def draw(self, source: Source, rng: np.random.Generator) -> Any:
        """A pattern like `data`, from a source of the law."""
        return self._whole(source.draw(rng))

    def _whole(self, pattern: Any) -> Any:
        if self._given is None:
            return pattern
        return self.law.reference.pattern(
            joined(self.law.reference.unpack(pattern), self.law.reference.unpack(self._given))
        )
