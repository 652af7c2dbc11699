"""`cprscope audit`: totals and trends over many cases."""

import argparse
import sys
from dataclasses import replace
from datetime import date
from pathlib import Path

from app.cli import BAD_INPUT, complain
from app.cli.analyze import MOST_JOBS, expanded
from app.cli.options import AddParser, add_import_options, add_method_options, methods_from, number, request_from
from app.cli.progress import progress_bar
from app.resuscitation.guidelines import guidelines
from devices.drafts import drafts_for
from devices.errors import InputError


def add_parser(add: AddParser) -> None:
    text = "Write the totals and trends of many cases as audit.pdf, audit.csv and audit-totals.csv."
    parser = add("audit", help="sum up many cases as a PDF and CSV files", description=text)
    parser.add_argument("inputs", type=Path, nargs="+", metavar="INPUT", help="a case, or a folder of cases")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="an earlier audit in here is replaced")
    parser.add_argument("--jobs", type=number(1, MOST_JOBS, int), default=1, metavar="N", help="cases analysed at once")
    parser.add_argument("--guideline", type=str.lower, choices=guidelines(), help="the patients' group")
    group = parser.add_argument_group("which cases (a day is written as 2026-03-31)")
    group.add_argument("--since", type=_day, metavar="DAY", help="those on this day and later")
    group.add_argument("--until", type=_day, metavar="DAY", help="those on this day and earlier")
    group.add_argument("--place", default="", help="those in this place")
    group.add_argument("--team", default="", help="those of this team")
    add_import_options(parser)
    add_method_options(parser)
    parser.set_defaults(run=run)


def run(options: argparse.Namespace) -> int:
    from PyQt6.QtGui import QGuiApplication

    from app.review.audit_cases import Selection, gather_audit
    from app.review.summaries import AuditOptions
    from app.ui.audit.report import save_audit
    from app.ui.audit.words import overview

    if options.since and options.until and options.until < options.since:
        raise InputError("--until", f"{options.until} is before {options.since}, so no case can lie between them")
    if getattr(options, "beside", ()):
        raise InputError("--join", "a file cannot belong to every case; give each case's tables a folder")
    with drafts_for(options.out, options.out):
        pass  # a folder that cannot be written is better known before an hour's work
    inputs = [path for given in options.inputs for path in expanded(given)]
    how = AuditOptions(methods_from(options), request_from(options), options.guideline)
    with progress_bar("Analysing") as progress:
        audit = gather_audit(inputs, how, progress, options.jobs)
    if not audit.cases:
        raise InputError(", ".join(map(str, inputs)), "it holds no recording that cprscope reads")
    audit = replace(audit, selection=Selection(options.since, options.until, options.place, options.team))
    for case in audit.listed:
        if case.problem or case.copy_of:
            complain(f"{case.path}: {case.why_not_counted}")
    no_display = ["-platform", "offscreen"] if sys.platform == "linux" else []
    _fonts: object = QGuiApplication.instance() or QGuiApplication(["cprscope", *no_display])
    save_audit(audit, options.out)
    print(*overview(audit), sep="\n")
    return BAD_INPUT if any(case.problem for case in audit.cases) else 0


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a day such as 2026-03-31") from None
