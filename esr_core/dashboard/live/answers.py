"""The scenes, and the bytes that answer a request for a part of one."""

from esr_core.dashboard.explore.scene import Explore
from esr_core.dashboard.learn.scenes import SCENES as LEARN_SCENES
from esr_core.dashboard.live.links import State, write_link
from esr_core.dashboard.live.scene import Scene
from esr_core.dashboard.live.wire import Frames, pack

SCENES: dict[str, type[Scene]] = {"explore": Explore, **LEARN_SCENES}


def answer(
    kind: type[Scene],
    part: str,
    state: State,
    notices: list[str],
    upload: str,
    hurried: bool = False,
) -> bytes:
    """A `hurried` sweep may have fewer frames. All else stays exact."""
    scene = kind(dict(state), upload=upload)
    if part == "late":
        return pack(scene.late_panels())
    if part in kind.documents:
        return pack(scene.document(part))
    if part != "picture":
        scene.rough = hurried
        return pack({key: Frames(rows) for key, rows in scene.sweep(part).items()})
    picture = scene.picture()
    link = write_link(scene.state, kind.fields)
    return pack({**vars(picture), "link": link, "notices": notices + scene.notices})
