"""One background thread runs everybody's studies, so that a class takes at most one core.

Students who ask for the same study share it. The study that has had the least time goes next, so a
small one never waits for a large one. A study that nobody is watching pauses.
"""

import threading
import time
from dataclasses import dataclass, field

from esr_core.dashboard.messages import explain
from esr_core.study import Study, StudyResults
from esr_core.study.simulation import Batch, Errors, collect, simulate, split

# A page must look again within this time, or it is taken to be closed.
WATCH_SECONDS = 10.0
_KEPT_WHEN_IDLE = 32


@dataclass(frozen=True, eq=False)
class Progress:
    """A study at one moment."""

    results: StudyResults
    share: float = 0.0
    error: str | None = None

    @property
    def is_over(self) -> bool:
        return self.share == 1 or self.error is not None


@dataclass(eq=False)
class _Job:
    batches: list[Batch]
    progress: Progress
    outcomes: list[Errors] = field(default_factory=list)
    seconds: float = 0.0
    watched_until: dict[str, float] = field(default_factory=dict)

    @property
    def watchers(self) -> int:
        now = time.monotonic()
        return 0 if self.progress.is_over else sum(t > now for t in self.watched_until.values())

    def advance(self) -> None:
        started, before = time.thread_time(), self.progress
        try:
            self.outcomes.append(simulate(self.batches[len(self.outcomes)]))
            results = collect(before.results.study, self.outcomes)
            self.progress = Progress(results, len(self.outcomes) / len(self.batches))
        except Exception as error:
            self.progress = Progress(before.results, before.share, explain(error))
        self.seconds += time.thread_time() - started


class StudyQueue:
    def __init__(self) -> None:
        self._jobs: dict[Study, _Job] = {}
        self._changed = threading.Condition()
        self._working = False

    def watch(self, study: Study, watcher: str, *, wait: float = 0.0) -> Progress:
        """Start `study` or keep it going, and wait up to `wait` seconds for its end."""
        with self._changed:
            # The most recently watched are last.
            job = self._jobs.pop(study, None) or _Job(split(study), Progress(collect(study, ())))
            self._jobs[study] = job
            if not job.progress.is_over:
                job.watched_until[watcher] = time.monotonic() + WATCH_SECONDS
                self._start_work()
            self._forget_old_jobs()
            self._changed.wait_for(lambda: job.progress.is_over, wait)
            if job.progress.error and self._jobs.get(study) is job:
                del self._jobs[study]
            return job.progress

    def leave(self, study: Study, watcher: str) -> None:
        with self._changed:
            if study in self._jobs:
                self._jobs[study].watched_until.pop(watcher, None)

    @property
    def watchers(self) -> int:
        """How many pages are waiting for results."""
        with self._changed:
            return sum(job.watchers for job in self._jobs.values())

    def _start_work(self) -> None:
        if not self._working:
            threading.Thread(target=self._work, name="esr-studies", daemon=True).start()
            self._working = True

    def _work(self) -> None:
        while job := self._next_job():
            job.advance()

    def _next_job(self) -> _Job | None:
        with self._changed:
            self._changed.notify_all()
            wanted = [job for job in self._jobs.values() if job.watchers]
            self._working = bool(wanted)
            return min(wanted, key=lambda job: job.seconds, default=None)

    def _forget_old_jobs(self) -> None:
        idle = [study for study, job in self._jobs.items() if not job.watchers]
        for study in idle[:-_KEPT_WHEN_IDLE]:
            del self._jobs[study]


QUEUE = StudyQueue()
