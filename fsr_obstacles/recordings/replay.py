"""The replay of a recording through a predictor, as if it were live."""

from collections.abc import Iterable, Iterator

from fsr_obstacles.prediction.forecast import Forecast
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.tracking.recording import instants
from fsr_obstacles.tracking.track import Track


def replay(
    tracks: Iterable[Track], predictor: Predictor | Settings | None = None
) -> Iterator[Forecast]:
    """Yield a forecast at each distinct stamp, for the tracks reported at it.

    No forecast depends on a later report. Pass a `Predictor` to read its `status` afterwards.
    """
    if not isinstance(predictor, Predictor):
        predictor = Predictor(predictor)
    for stamp, reports in instants(tracks):
        ids = predictor.update(reports)
        if stamp is not None:
            yield predictor.predict(stamp, ids=ids)
