"""What `esr denoise` and `esr clean` share: running a batch, and telling of it."""

import argparse
import sys
from collections import Counter
from collections.abc import Iterable
from contextlib import closing

from esr_core.cli.advice import for_terminal
from esr_core.cli.flags import add_choice
from esr_core.support.parallel import add_parallel_arguments
from esr_core.workbench.batch import Outcome, run_batch
from esr_core.workbench.jobs import plan_batch
from esr_core.workbench.records import plan_records, write_summaries
from esr_core.workbench.report import printable
from esr_core.workbench.settings import Settings

_BAR = "{percentage:3.0f}%|{bar}| {desc} [{elapsed}<{remaining}]"


def add_batch_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s IN... -o OUT [options]"
    add = parser.add_argument
    add("inputs", nargs="+", metavar="IN", help="recordings, or folders to search for them")
    add("-o", "--output", required=True, metavar="OUT", help="a file for one input, or a folder")
    add_choice(parser)
    add("--overwrite", action="store_true", help="replace existing outputs (never an input)")
    add("-q", "--quiet", action="store_true", help="print only failures")
    add_parallel_arguments(parser, jobs=1)


def run_files(
    arguments: argparse.Namespace, settings: Settings, *, events: bool = False, table: bool = False
) -> int:
    """With `table`, an output folder gets the summary table without being asked."""
    from tqdm import tqdm

    plan = plan_batch(arguments.inputs, arguments.output, format=settings.format)
    plan, summaries = plan_records(
        plan, arguments.report, events=events, table=table, overwrite=arguments.overwrite
    )
    tally: Counter[str] = Counter()
    rows = []
    hidden = True if arguments.quiet else None
    with tqdm(total=len(plan.jobs), bar_format=_BAR, leave=False, disable=hidden) as bar:

        def advance(share: float) -> None:
            bar.set_description_str(f"{tally.total()}/{len(plan.jobs)} files", refresh=False)
            bar.n = tally.total() + share
            bar.refresh()

        def say(lines: Iterable[str], *, failed: bool = False) -> None:
            if failed or not arguments.quiet:
                stream = sys.stderr if failed else sys.stdout
                for line in lines:
                    bar.write(line, file=stream)
                stream.flush()

        advance(0)
        say(printable(f"{path}: passed over. {why}") for path, why in plan.passed_over.items())
        outcomes = run_batch(
            plan,
            settings,
            overwrite=arguments.overwrite,
            jobs=arguments.jobs,
            scheduler=arguments.scheduler,
            progress=advance,
        )
        with closing(outcomes):
            for outcome in outcomes:
                kind, lines = _told(outcome)
                tally[kind] += 1
                rows.append(outcome.row)
                say(lines, failed=kind == "failed")
                advance(0)
        counts = [f"{tally[kind]} {kind}" for kind in ("written", "already done", "failed")]
        counts += [f"{len(plan.passed_over)} passed over"] if plan.passed_over else []
        say(printable(f"Summary: {path}") for path in write_summaries(plan, summaries, rows))
    if not arguments.quiet:
        print(", ".join(counts))
    return 1 if tally["failed"] else 0


def _told(outcome: Outcome) -> tuple[str, list[str]]:
    job, report = outcome.job, outcome.report
    if outcome.error:
        return "failed", [printable(f"{job.source}: failed. ") + for_terminal(outcome.error)]
    route = printable(f"{job.source} -> {job.destination}")
    if report is None:
        return "already done", [f"{route}: already done"]
    verdict = report.verdict
    others = [message for message in report.messages if message not in verdict.details]
    messages = [verdict.headline, *verdict.details, *others]
    if verdict.level == "warning":
        messages[1] = f"Warning: {messages[1]}"
    messages += [f"Also written: {path}" for path in job.records]
    return "written", [f"{route}: {report.summary}", *(f"  {for_terminal(m)}" for m in messages)]
