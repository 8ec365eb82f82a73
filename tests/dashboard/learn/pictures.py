"""A lesson's picture at a link, read as a student would read it."""

import numpy as np

from esr_core.dashboard.learn.scenes import SCENES
from esr_core.dashboard.live.links import read_link


class Seen:
    def __init__(self, lesson, **values):
        link = "&".join(f"{name}={value}" for name, value in values.items() if value is not None)
        state, notices = read_link(link, SCENES[lesson].fields)
        assert not notices
        self.picture = SCENES[lesson](state).picture()
        self.panels = {panel.key: panel for panel in self.picture.panels}

    def __getitem__(self, label):
        return {each.label: float(each.value) for each in self.picture.readouts}[label]

    def trace(self, panel, name):
        return next(trace for trace in self.panels[panel].traces if trace.name == name)

    def at(self, panel, name, x):
        trace = self.trace(panel, name)
        return np.interp(x, trace.x, trace.y)
