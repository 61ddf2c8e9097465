"""The predictor that users make: the prediction cycle, joined to the reader of model files."""

from fsr_obstacles.files.model_file import load_models
from fsr_obstacles.prediction.cycle import Cycle
from fsr_obstacles.prediction.settings import Settings


class Predictor(Cycle):
    """A predictor, which turns a tracker's reports into keep-out sets.

    Call `update` with what the tracker has said, then `predict`. Use it from one thread.
    """

    def __init__(self, settings: Settings | None = None) -> None:
        super().__init__(Settings() if settings is None else settings, load_models)
