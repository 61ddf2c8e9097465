"""The examination of a tracker's output: what it holds, what looks wrong, and what to set."""

import json
import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from fsr_obstacles.base.arrays import Floats
from fsr_obstacles.messages import InputSettings, MessageReader
from fsr_obstacles.messages.relevance import REASONS
from fsr_obstacles.prediction.settings import Settings, named_classes
from fsr_obstacles.prediction.status import Status, misplacement
from fsr_obstacles.predictor import Predictor
from fsr_obstacles.recordings.naming import named, without_ids
from fsr_obstacles.recordings.track_units import speed_doubts, speeds
from fsr_obstacles.tracking.classes import PEOPLE, Categories, model_index
from fsr_obstacles.tracking.recording import Recording, instants

TRIALS = ("header", "body", "world", "relative")  # the velocity frames to try, in this order

_MOST_INSTANTS, _MOST_FORECASTS = 10_000, 500
_NODE_FRAME, _NODE_TRACKS = "odom", 300  # the node's defaults
_ONE_PER_MESSAGE = ("nav_msgs/msg/Odometry", "visualization_msgs/msg/Marker")
_OTHER_CLOCK = 30.0  # s of delay
_PROMPT = 0.005  # s; no sensor and tracker together are this quick
_FLOOR = 2.5  # m
_WIDEST, _WIDEST_PERSON = 25.0, 2.0  # m


@dataclass
class Examination:
    """The examination of one tracker, as `fsr-obstacles doctor` prints it.

    Attributes:
        facts: What was understood, by heading.
        problems: What looks wrong and can spoil the sets.
        remarks: What has been dealt with, or is worth knowing.
        parameters: For each of the node's parameters to set, the value and the reason.
    """

    facts: dict[str, str] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    parameters: dict[str, tuple[str, str]] = field(default_factory=dict)
    _reader: MessageReader | None = None

    def add_messages(
        self, type_name: str, frame_id: str, reader: MessageReader, timeout: float
    ) -> None:
        """What only messages can tell. `reader` has read them, into the frame `frame_id`."""
        self._reader = reader
        frames = ", ".join(f"'{frame}'" for frame in sorted(reader.frames)) or "none seen"
        moved = f", transformed to '{frame_id}'" if reader.frames - {frame_id} else ""
        self.facts |= {"type": type_name, "frame": frames + moved}
        if frame_id != _NODE_FRAME:
            self.parameters["frame_id"] = (frame_id, f"if world-fixed; or give tf to {_NODE_FRAME}")
        for name, value in vars(reader.settings).items():
            if value != getattr(InputSettings, name):
                self.parameters[name] = (json.dumps(value), "as given here")
        if type_name in _ONE_PER_MESSAGE:
            self.parameters["input_timeout"] = ("0.0", "if it sends nothing in an empty room")
        self.remarks += [d.advice for d in reader.descriptions.get(type_name, ()) if d.advice]
        for reason, count in reader.left_out.items():
            self.remarks.append(f"{count:,} report(s) were left out {REASONS[reason]}")
        if reader.samples:
            received, stamps, heights = np.array(reader.samples).T
            self._add_delay((received - stamps)[stamps != 0], timeout)
            self.facts["heights"] = _spread(heights, "m") + " as the positions' z"
            if np.fmax.reduce(heights) - np.fmin.reduce(heights) > _FLOOR:
                self.parameters["max_height"] = ("2.0", "if the high ones are on another floor")

    def add_tracks(self, recording: Recording, settings: Settings) -> None:
        """What the reports themselves tell, and the findings of the predictor's own checks."""
        seconds = float(recording.stamps[-1] - recording.stamps[0])
        self.facts["reports"] = f"{len(recording):,} over {seconds:,.1f} s"
        if len(stamps := np.unique(recording.stamps)) > _MOST_INSTANTS:
            recording = recording.select(recording.stamps < stamps[_MOST_INSTANTS])
            seconds = float(recording.stamps[-1] - recording.stamps[0])
            self.remarks.append(f"only the first {seconds:,.1f} s were examined")
        status, most = _screened(recording, settings, _MOST_FORECASTS)
        self._add_findings(status, len(recording), settings)
        mixed = [each for each in status.findings if each.key.startswith(("renumbered", "shared"))]
        misnamed = sum(each.reports for each in mixed) > 0.01 * len(recording)
        linking = "not to be believed" if misnamed else ""
        if all(not id or id.startswith("unnamed/") for id in recording.ids):
            linking = "none given"
        if misnamed or len(set(recording.columns.get("source", ()))) > 1:
            recording = without_ids(recording)
        if self._reader:  # A file's reader has done this, and knows more.
            for doubt in speed_doubts(recording, settings.model, stated=False):
                self.problems.append(f"{doubt} The tracker's unit must be metres.")
        self._add_ids(recording := named(recording), most, linking)
        self._add_classes(recording, settings)
        self._add_sizes(recording, settings)
        self._add_motion(recording, settings)

    def _add_delay(self, delays: Floats, timeout: float) -> None:
        delay = float(np.median(delays)) if len(delays) else 0.0
        self.facts["delay"] = f"{delay:.3g} s from stamp to receipt" if len(delays) else "no stamps"
        if delay > _OTHER_CLOCK or delay < -0.25:
            self.problems.append(
                f"the stamps are on another clock, {delay:.3g} s from the receiver's"
            )
            self.parameters["use_sim_time"] = ("true", "if the tracker runs on a simulated clock")
        elif delay < _PROMPT:
            self.remarks.append(
                "stamps seem to give the time of sending and not of sensing. Nothing here can see "
                "the delay between the two: measure it, and set latency"
            )
        else:
            late = float(np.quantile(delays, 0.95))
            if late > timeout:
                self.problems.append("reports are older than track_timeout when they come")
            self._need_timeout(late, timeout, "reports come this late")

    def _need_timeout(self, seconds: float, timeout: float, why: str) -> None:
        """It should outlast one lost report."""
        enough = math.ceil(22 * seconds) / 10
        if enough > max(timeout, float(self.parameters.get("track_timeout", (0,))[0])):
            self.parameters["track_timeout"] = (f"{enough:.1f}", f"{why}: {seconds:.2g} s")
            if enough > 2 and "input_timeout" not in self.parameters:
                self.parameters["input_timeout"] = (f"{enough:.1f}", "likewise")

    def _add_findings(self, status: Status, reports: int, settings: Settings) -> None:
        for finding in status.findings:
            (self.problems if finding.serious else self.remarks).append(finding)
        if _doubts_velocities(status):
            self.parameters["velocity_frame"] = ("ignore", "until the velocities are put right")
            for axes, tracks in self._reader.trials.items() if self._reader else ():
                tried = Recording.of(tracks).in_order()
                moved = "velocity" in tried.columns
                if moved and not _doubts_velocities(_screened(tried, settings)[0]):
                    self.parameters["velocity_frame"] = (axes, "then they agree with the positions")
                    break
        if status.repaired or status.set_aside:
            self.problems.append(
                f"{status.repaired:,} report(s) were repaired and {status.set_aside:,} set aside; "
                f"the last: {status.last_problem}"
            )
        if status.misplaced:
            self.problems.append(misplacement(status))
        if status.calibration_saturated:
            self.problems.append("calibration is at its limit: fit a model to this site")
        if status.jumps > 0.02 * reports:
            self.problems.append(
                f"tracks jump {status.jumps:,} time(s): check the units, and that the frame is "
                "world-fixed"
            )

    def _add_ids(self, recording: Recording, most: int, linking: str) -> None:
        how = linking and f"{linking}; linked by position into "
        self.facts["ids"] = f"{how}{len(recording.ids):,} track(s), up to {most:,} at once"
        if most > _NODE_TRACKS:
            self.parameters["max_tracks"] = (str(math.ceil(1.2 * most)), "or some are left out")

    def _add_motion(self, recording: Recording, settings: Settings) -> None:
        earlier, later = recording.successive_rows()
        gaps = recording.stamps[later] - recording.stamps[earlier]
        self.facts["rate"] = "not known, as nothing is reported twice"
        if len(gaps):
            period = float(np.median(gaps))
            self.facts["rate"] = f"{1 / period:.3g} Hz for each track"
            self._need_timeout(period, settings.track_timeout, "reports come this far apart")
        self.facts["speeds"] = _spread(speeds(recording), "m/s") + " by the positions"
        self.facts["velocities"] = "not stated"
        if (stated := recording.columns.get("velocity")) is not None:
            self.facts["velocities"] = _spread(np.hypot(*stated.T), "m/s") + " as stated"

    def _add_classes(self, recording: Recording, settings: Settings) -> None:
        kinds = Counter(filter(None, recording.columns.get("kind", ())))
        shown = [
            f"{kind[:40]} ({count / len(recording):.0%})" for kind, count in kinds.most_common(8)
        ]
        self.facts["classes"] = ", ".join(shown) or f"none, so all get the model {settings.model}"
        categories = Categories(named_classes(settings))
        if settings.class_models:
            self.parameters["class_models"] = (json.dumps(settings.class_models), "as given here")
        if unknown := [kind[:40] for kind, _ in kinds.most_common() if not categories.index(kind)]:
            self.remarks.append(
                f"the class(es) {', '.join(unknown[:8])} are unknown, and get the model "
                f"{settings.model} unless class_models names them, as in '{unknown[0]}=car'"
            )

    def _add_sizes(self, recording: Recording, settings: Settings) -> None:
        columns, nothing = recording.columns, np.full((len(recording), 2), np.nan)
        radii = columns.get("radius", nothing[:, 0])
        widths = np.fmax(columns.get("size", nothing).max(axis=1), 2 * radii)
        self.facts["sizes"] = _spread(widths, "m across")
        if np.isnan(widths).all():
            radius = f"{settings.obstacle_radius:g}"
            self.parameters["obstacle_radius"] = (radius, "no size is given: raise it if too small")
        kinds = columns.get("kind", [None] * len(recording))
        people = np.array([model_index(str(kind)) == PEOPLE for kind in kinds])
        if (widths > np.where(people, _WIDEST_PERSON, _WIDEST)).mean() > 0.2:
            self.problems.append("many bodies are too large for their class: are sizes in metres?")


def _screened(recording: Recording, settings: Settings, forecasts: int = 0) -> tuple[Status, int]:
    """The predictor's status after these reports, and the most tracks that it held at once.

    Sets are made, and so judged by calibration, at the last `forecasts` instants.
    """
    predictor, most = Predictor(settings), 0
    first = len(np.unique(recording.stamps)) - forecasts
    for number, (stamp, reports) in enumerate(instants(recording)):
        predictor.update(reports)
        predictor.predict(stamp or 0.0, ids=None if number >= first else ())
        most = max(most, predictor.status.tracks)
    return predictor.status, most


def _doubts_velocities(status: Status) -> bool:
    return any(finding.key.startswith("velocity") for finding in status.findings)


def _spread(values: Floats, unit: str) -> str:
    """The median, and the range without its outer hundredths."""
    known = values[np.isfinite(values)]
    if not len(known):
        return "not known"
    low, middle, high = (f"{value:.3g}" for value in np.quantile(known, [0.01, 0.5, 0.99]).round(2))
    return f"{middle} {unit}" + (f" ({low} to {high})" if low != high else "")
