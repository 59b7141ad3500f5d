"""CPU time of the methods from lengths, beside what the reference programs recorded."""

from functools import partial
from pathlib import Path

from measuring import cpu_seconds, markdown_table
from support import lengths as cases

from donghai.methods.lengths.lbb import lbb
from donghai.methods.lengths.lbra import lbra
from donghai.methods.lengths.lbspr import lbspr
from donghai.methods.lengths.lime import lime


def run(data: Path) -> str:
    runs = [("LBSPR", lbspr, cases.lbspr_case(data, name), "settings") for name in cases.LBSPR_CASES]
    for name in cases.LBB_CASES:
        record = "settings_long_chain" if name in cases.LBB_LONG_CHAINS else "settings"
        runs.append(("LBB", lbb, cases.lbb_case(data, name), record))
    runs += [("LIME", lime, cases.lime_case(data, name), "settings") for name in cases.LIME_CASES]
    runs.append(("LBRA", lbra, cases.lbra_case(data), "settings"))
    rows = []
    for label, method, case, record in runs:
        ours, theirs = cpu_seconds(partial(case.fit, method), repeats=3), case.values(record)["cpu_seconds"]
        rows.append((label, case.folder.name, f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.0f}"))
    return (
        "### Methods from lengths\n\n"
        "CPU seconds of a whole fit, after imports. Ours include the further fits behind the intervals.\n\n"
        + markdown_table(["Method", "Case", "Ours", "Reference", "Times less"], rows)
    )
