"""What the terminal says of member design: the governing check of each group, and what would cure the worst."""

from cadlink.design.checked import CheckedResults
from cadlink.design.members import Designed, Group
from cadlink.export.verdict import cures, share
from cadlink.terminal.lines import Line, figure, table
from cadlink.text import say

MOST_BARS = 3  # groups whose bars are named
MOST = 20  # groups in the table; the files hold them all
# Bold, since the add-ins raise a dialog with each line that is plain red or yellow, and the verdict says it shorter.
_STYLES = {"fail": "bold red", "open": "bold yellow", "pass": ""}


def of_design(results: CheckedResults) -> list[Line]:
    found = results.design
    if not found:
        return []

    def rank(group: Group) -> tuple[int, float]:
        return list(_STYLES).index(group.status), -round(found.members[group.governing].utilisation or 0.0, 9)

    ranked = sorted(found.groups, key=rank)
    shown, (unit, size) = ranked[:MOST], results.model.report.values.shown("length")

    def row(group: Group) -> list[str]:
        m = found.members[group.governing]
        place = [str(group.governing + 1), "-" if m.x is None else figure(round(m.x / size, 3))]
        used = "-" if m.utilisation is None else share(m.utilisation)
        return [group.layer, used, m.clause or "-", m.result or "-", *place, say(f"status-{group.status}")]

    heading = [say(f"book-{key}") for key in ("layer", "utilisation", "clause", "combination", "member")]
    first, *rows = table([[*heading, f"x [{unit}]", say("book-status")], *map(row, shown)], "<><<>><")
    lines = [first, *((text, _STYLES[group.status]) for (text, _), group in zip(rows, shown))]
    if rest := ranked[MOST:]:
        lines.append((say("cli-more-groups", count=len(rest), failing=sum(g.status == "fail" for g in rest)), ""))
    lines += _bars(found, shown)
    cured = cures(results)
    layers = [group.layer for group in ranked if group.layer in cured]
    lines += [(f"{layer}: {cured[layer]}", "") for layer in layers[:1]]
    return lines + [(say("cli-more-cures", count=len(layers) - 1), "")] * (len(layers) > 1)


def _bars(found: Designed, groups: list[Group]) -> list[Line]:
    """Those of the members in the table."""
    named = [(g.governing + 1, own) for g in groups if (own := found.members[g.governing].reinforcement)]
    return [(say("cli-bars", member=number, bars=own.words), "") for number, own in named[:MOST_BARS]]
