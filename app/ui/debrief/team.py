"""Who was in a drill's team, and the list of what it did."""

from collections.abc import Iterator

from app.review.care_history import is_synchronised
from app.review.debrief import Debrief
from app.review.drill_log import DrillLog
from app.review.roles import name_at, role_for, turns_in
from app.ui.debrief.blocks import Paragraph, ReportBlock, Row, Text, heading
from app.ui.debrief.care_timeline import shock_text
from app.wording.care import ROLES
from app.wording.deeds import deed_text
from app.wording.figures import clock_text, isolated
from devices.care import Role
from devices.events import Action

BY_ROLE = "Each deed is put down to whoever had its role at that time. Nothing observed who really did it."
NOT_THE_TEAMS = (Action.PAUSED, Action.STEP_BACK, Action.ROLE)


def leader_blocks(log: DrillLog) -> Iterator[ReportBlock]:
    if turns := [turn for turn in turns_in(log) if turn.role is Role.LEADER]:
        told = (
            isolated(name) + (f" from {clock_text(span.start_s)}" if span.start_s >= 1 else "")
            for _, name, span in turns
        )
        yield Text(f"Led by {', then '.join(told)}", 14, bold=True)


def team_blocks(log: DrillLog) -> Iterator[ReportBlock]:
    widths = (2, 3.5, 1.5)
    if turns := turns_in(log):
        yield from (heading("The team"), Row(("Role", "Who", "When"), widths))
    for role, name, (start_s, stop_s) in turns:
        is_whole = start_s < 1 and stop_s >= log.whole.stop_s
        when = "throughout" if is_whole else f"{clock_text(start_s)}–{clock_text(stop_s)}"
        yield Row((ROLES[role], isolated(name), when), widths, start_s)


def deed_blocks(debrief: Debrief) -> Iterator[ReportBlock]:
    log = debrief.log
    turns = turns_in(log)
    listed = [deed for deed in log.deeds if deed_text(deed) and (deed.action is not Action.ROLE or deed.time_s >= 1)]
    if all(deed.action in NOT_THE_TEAMS for deed in listed):
        return
    shocks = [(one.time_s, shock_text(log, one.time_s, is_synchronised(log, one))) for one in log.all_shocks]
    done: list[tuple[float, str, Role | None]] = [(time_s, text, Role.DEFIBRILLATOR) for time_s, text in shocks]
    done += [(deed.time_s, deed_text(deed), role_for(deed)) for deed in listed]
    widths = (1, 3.5, 2.5) if turns else (1, 6)
    yield heading("What the team did")
    if turns:
        yield (remark := Paragraph(BY_ROLE))
        remark.keeps_with_next = True
    yield Row(("At", "Action", "By role")[: len(widths)], widths)
    for time_s, text, role in sorted(done, key=lambda one: one[0]):
        yield Row((clock_text(time_s), text, isolated(name_at(turns, role, time_s)))[: len(widths)], widths, time_s)
