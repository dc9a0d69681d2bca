"""`interspace import`: converts a world of the Diku family, and reports what was kept."""

import json
import shlex
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import redirect_stdout

from rich.progress import track

from server.cli.failure import Failure
from server.text.english import counted
from server.tools.importer.pipeline import Step, import_world
from server.tools.importer.report import ImportAborted, ImportReport

_STEPS_BETWEEN_LINES = 25


def main(options: Namespace) -> int:
    report = ImportReport()
    with redirect_stdout(sys.stderr if options.json else sys.stdout):
        _import(options, report)
    if options.json:
        print(json.dumps(report.as_json(), indent=2))
    else:
        print(report.summary())
        if report.damage:
            print(f"{counted(len({fault.file for fault in report.damage}), 'damaged file')}: see above.")
        print(f"To play it: interspace --rooms {shlex.quote(str(options.out))}")
    return 1 if report.damage else 0


def _import(options: Namespace, report: ImportReport) -> None:
    try:
        import_world(options.paths, options.out, report, _bar if sys.stdout.isatty() else _lines)
    except ImportAborted as reason:
        raise Failure(str(reason)) from None
    finally:
        for warning in report.warnings:
            print(f"{warning.file}:{warning.line}: warning: {warning.message}")
        for fault in report.damage:
            print(fault)


def _bar(steps: Sequence[Step], doing: str, noun: str) -> Iterable[Step]:
    return track(steps, f"{doing} {counted(len(steps), noun)}")


def _lines(steps: Sequence[Step], doing: str, noun: str) -> Iterator[Step]:
    print(f"{doing} {counted(len(steps), noun)}", flush=True)
    for done, step in enumerate(steps):
        if done and done % _STEPS_BETWEEN_LINES == 0:
            print(f"  {done:,} of {len(steps):,}", flush=True)
        yield step
