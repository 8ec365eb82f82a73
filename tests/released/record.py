"""Records what a release promises: `python -m tests.released.record`, on the release itself."""

import json
import re
from pathlib import Path

import esr_core
from esr_core.cli.main import main
from esr_core.dashboard.live.service import SCENES
from esr_core.methods import METHODS
from tests.dashboard.test_scenes import ask, readouts
from tests.released.surface import flags, public_names
from tests.workbench.files import write_edf

LINKS = [
    ("explore", "v=1"),
    ("explore", "signal=blocks&snr=1&alpha=0.9&hard=1"),
    ("explore", "v=1&signal=bumps&n=512&seed=7&beta=40&lam=0.2&sigma=mad&soft=1&eta=5"),
    ("explore", "v=1&n=1024&lam=0.1&j0=2&wavelet=sym8&boundary=symmetric&pin=v%3D1%26beta%3D30"),
    ("explore", "v=1&signal=heavisine&n=256&method=bams&strength=1.2&variant=original"),
    ("explore", "v=1&n=512&view=posterior&d=9&level=6&law=laplace"),
    ("explore", "v=1&n=512&beta=6:30,-1:12&lam_factor=2&alpha_shift=0.5&noise=correlated"),
    ("prior", "v=1&d=2&alpha=0.8"),
    ("sparsity", "v=1&signal=bumps&k=40"),
    ("levels", "v=1&signal=blocks&gamma=3&ell=2"),
]
SETTINGS = esr_core.Settings(
    method="esr", strength=1.1, options={"j0": 3, "beta": 40}, notch=50, channels=["Fp1"]
)
CLEANING = esr_core.Cleaning(
    artefacts="strong", highpass=1, bad=["Fp1"], undo=[esr_core.Undo(kind="blink", at=1.5)]
)
STUDY = "--methods esr,sure,bams --functions blocks --n 128 --snr 1,3 --replications 4 --seed 5"


def record(folder):
    folder.mkdir(exist_ok=True)
    promise = {
        "names": public_names(),
        "flags": {
            command: flags(command) for command in ("serve", "denoise", "clean", "info", "study")
        },
        "methods": {name: list(method.options) for name, method in METHODS.items()},
        "link parameters": {name: list(scene.fields) for name, scene in SCENES.items()},
        "links": [[scene, link, readouts(ask(link, scene=scene))] for scene, link in LINKS],
    }
    text = json.dumps(promise, indent=1, ensure_ascii=False)
    one_line_lists = re.sub(r"\[[^][{}]*\]", lambda flat: " ".join(flat[0].split()), text)
    (folder / "promise.json").write_text(one_line_lists + "\n", encoding="utf-8")

    source = write_edf(folder / "recording.edf", seconds=2)
    for name, settings in (("esr", SETTINGS), ("default", esr_core.Settings())):
        (folder / f"{name}.json").write_text(settings.to_json())
        esr_core.denoise_file(source, folder / f"{name}.edf", settings, overwrite=True)
    (folder / "clean.json").write_text(esr_core.Settings(cleaning=CLEANING).to_json())
    for name, noise in (("study", "gaussian"), ("study-noise", "changing")):
        output = f"-o{folder / name}.csv"
        main(["study", *STUDY.split(), f"--noise={noise}", "--jobs=1", "--overwrite", output])


if __name__ == "__main__":
    record(Path(__file__).with_name(esr_core.__version__))
