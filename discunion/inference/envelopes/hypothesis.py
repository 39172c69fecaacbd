"""The law that data are tested against, and the form in which data and simulations are compared."""

from collections.abc import Callable
from typing import Any

import numpy as np

from discunion._checks import Floats
from discunion.inference.curves import Curves
from discunion.inference.envelopes.image_hypothesis import ImageHypothesis
from discunion.inference.envelopes.named_summaries import NamedSummary, chosen_terms
from discunion.inference.envelopes.resemblance import sizes_of
from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.observation import COMPONENTS
from discunion.inference.summaries.named_parts import INHOMOGENEOUS, Term
from discunion.inference.summaries.point_curves import default_distances
from discunion.models.base.conditional import Conditional, given_margin
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.model import Model
from discunion.models.base.probing import allowed_items
from discunion.models.conditional_on_components import ConditionalOnComponents
from discunion.models.reference.items import joined, refuse
from discunion.patterns.binary_image import BinaryImage
from discunion.samplers.core.starts import checked_model
from discunion.samplers.independent import Source

_N_PILOTS = 5
_LARGEST_GUESS = 2**15  # a trend or a hard core can leave far fewer points than the mass


class Hypothesis:
    """That `data` come from `law`. The points on which that is conditioned are in every pattern."""

    takes_negative_distances = False

    def __init__(self, model: Model | Fit, data: Any) -> None:
        law = model.model if isinstance(model, Fit) else checked_model(model)
        self._model = law  # a conditioned law no longer shows its kind of model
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
        if (
            isinstance(model, Fit)
            and model.border not in (0, COMPONENTS)
            and law.reference.counts is None
        ):
            self.law = given_margin(law, float(model.border), items)
            self._given = self.law.given

    def draw(self, source: Source, rng: np.random.Generator) -> Any:
        """A pattern like `data`, from a source of the law."""
        return self._whole(source.draw(rng))

    def terms(self, names: Any) -> dict[str, Term]:
        """The curves that `names` stand for."""
        return chosen_terms(names, self._model, self.data)

    def summariser(
        self,
        terms: dict[str, Term],
        distances: Floats | None,
        draw: Callable[[], Any],
        **settings: Any,
    ) -> Callable[[Any], Curves]:
        """A function from a pattern to its curves."""
        # Distances or places that followed the data would set them apart from the simulations.
        size = min(self.law.reference.mass, _LARGEST_GUESS)
        if distances is None:
            size = sum(len(draw()) for _ in range(_N_PILOTS)) / _N_PILOTS
            distances = default_distances(terms, size, self.window)
        if settings["intensity"] is None and any(
            t.function in INHOMOGENEOUS for t in terms.values()
        ):
            settings["intensity"] = self._model
        return NamedSummary(terms, distances, self.window, size, settings)

    def sizes(self, pattern: Any) -> dict[str, float]:
        """The count of a pattern, and if it stands for discs their cover."""
        return sizes_of(self._model, pattern)

    def _whole(self, pattern: Any) -> Any:
        if self._given is None:
            return pattern
        return self.law.reference.pattern(
            joined(self.law.reference.unpack(pattern), self.law.reference.unpack(self._given))
        )


def hypothesis(model: Model | Fit, data: Any) -> Any:
    """The `Hypothesis` for a pattern, or the `ImageHypothesis` for an image."""
    return (ImageHypothesis if isinstance(data, BinaryImage) else Hypothesis)(model, data)
