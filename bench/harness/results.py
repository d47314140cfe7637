"""What comes of running a library on a job."""

from dataclasses import dataclass
from enum import Enum

from harness.jobs import Job

QUALITY_MARGIN = 0.003


class Status(str, Enum):
    DONE = "done"
    STOPPED = "stopped"  # at the time limit; its fit time and memory are lower bounds
    SKIPPED = "skipped"
    FAILED = "failed"


@dataclass(frozen=True)
class Result:
    library: str
    status: Status
    reason: str = ""
    fit_seconds: float | None = None
    extra_mb: float | None = None
    quality: float | None = None
    batch_ms: float | None = None
    row_us: float | None = None
    disturbed: bool = False  # other programs used the cores during the fit


@dataclass(frozen=True)
class Race:
    """The results of one job."""

    job: Job
    results: list[Result]

    def result_of(self, library: str) -> Result | None:
        return next((r for r in self.results if r.library == library and r.status is Status.DONE), None)

    def counts(self, result: Result) -> bool:
        """Whether a result's quality is good enough for its times to count. With no reference, any is."""
        reference = self.result_of(self.job.reference)
        if result.quality is None or reference is None or reference.quality is None:
            return result.status is Status.DONE
        return result.quality >= reference.quality - QUALITY_MARGIN
