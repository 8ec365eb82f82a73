"""One visitor's study: starting it, following it and stopping it."""

from dataclasses import dataclass, field
from uuid import uuid4

import streamlit as st

from esr_core.dashboard.compare.budget import estimated_seconds
from esr_core.dashboard.compare.queue import QUEUE, Progress
from esr_core.study import Study

_MOST_STAGES = 4
_SECONDS_IN_A_STAGE = 3


@dataclass
class Session:
    study: Study
    progress: Progress | None = None
    stopped: bool = False
    name: str = field(default_factory=lambda: uuid4().hex)

    def look(self, *, wait: float = 0.0) -> Progress:
        """The latest results. Looking is what keeps the study running."""
        if self.progress is None or self.running:
            self.progress = QUEUE.watch(self.study, self.name, wait=wait)
        return self.progress

    @property
    def running(self) -> bool:
        return not self.stopped and not (self.progress and self.progress.is_over)

    def stage(self, progress: Progress) -> int:
        """Plots are dear, so they are drawn only as this rises from 0: in a short study, once."""
        stages = min(1 + int(estimated_seconds(self.study) / _SECONDS_IN_A_STAGE), _MOST_STAGES)
        return stages if progress.is_over or self.stopped else int(progress.share * stages)

    def start(self, study: Study) -> None:
        self.stop()
        self.study, self.progress, self.stopped = study, None, False

    def stop(self) -> None:
        QUEUE.leave(self.study, self.name)
        self.stopped = True

    def resume(self) -> None:
        self.stopped = False


def current_session(opening: Study) -> Session:
    if "compare_session" not in st.session_state:
        st.session_state.compare_session = Session(opening)
    return st.session_state.compare_session
