"""Before values are added across a label, such as an area or a gear, find those that would count twice."""

from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import Log
from donghai.core.receipt import Entry, Role
from donghai.core.text import say, sentences
from donghai.sheets.codes import nested, run_on
from donghai.sheets.grid import Mask
from donghai.sheets.roles import BY_WORD, is_part_of_another, line, settle
from donghai.sheets.sheet import Sheet
from donghai.sheets.sums import MOST_ROWS, by_label, find_totals
from donghai.sheets.words import hints_at_total, is_total, listed, plain

MOST_CELLS = 5_000_000  # of labels by groups; a label that nearly every row has to itself is no total


def counted_twice(
    labels: Sequence[str] | np.ndarray,
    groups: Ints,
    values: Floats,
    place: Callable[[int], tuple[str, str]],
    log: Log,
    settled: Container[str] = (),
    added: bool = True,
) -> Mask:
    """The values to leave out. Those of a group belong together; `place` gives a value's file and cell.

    `settled` holds the `plain` labels that count whatever their figures say. Labels that are not `added` to each other,
    such as stocks, are left out only on proof.
    """
    codes, distinct = pd.factorize(np.array(labels, object))
    groups = pd.factorize(groups)[0]
    if len(distinct) < 2 or len(distinct) * (groups.max() + 1) > MOST_CELLS:
        return np.zeros(len(codes), bool)
    pinned = {at for at, label in enumerate(distinct) if plain(label) in settled}
    check = _Check(list(distinct), by_label(codes, groups, values), lambda at: place(int(np.argmax(codes == at))), log)
    if added:
        check.codes_inside_others(pinned)
        check.parts_by_label(pinned)
    check.totals(pinned, added)
    if added:
        check.codes_that_run_on(pinned)
    return check.left_out[groups, codes]


def without_counted_twice(
    sheet: Sheet, at: int, labels: pd.Series, frame: pd.DataFrame, keys: list[str], amount: str, added: bool = True
) -> pd.DataFrame:
    """As `counted_twice`, by the labels of one column. Both have the sheet's row numbers as their index."""
    rows = frame.index.to_numpy()
    left = counted_twice(
        labels.loc[rows].to_numpy(),
        frame.groupby([key for key in keys if key in frame], observed=True).ngroup().to_numpy(),
        frame[amount].to_numpy(float),
        lambda place: (sheet.file, sheet.address(rows[place], at)),
        sheet.log,
        set(map(plain, sheet.spec.roles)),
        added,
    )
    return frame[~left]


def total_columns(sheet: Sheet, columns: Mapping[int, Floats], added: bool, groups: Ints | None = None) -> set[int]:
    """As `counted_twice`, among columns by position. `groups` gives each column's, where they are not all of one."""
    positions, height = list(columns), len(next(iter(columns.values()), ()))
    if len(positions) < 2 or not height:
        return set()
    labels = np.repeat(np.array([sheet.headers[at] for at in positions], object), height)
    rows = np.tile(np.arange(height), len(positions)) + (0 if groups is None else np.repeat(groups, height) * height)
    own = Log(sheet.log.issues, sheet.log.problems)
    values, settled = np.concatenate(list(columns.values())), set(map(plain, sheet.spec.roles))
    left = counted_twice(
        labels,
        rows,
        values,
        lambda at: (sheet.file, sheet.header_address(positions[at // height])),
        own,
        settled,
        added,
    )
    entries = {entry.label: entry for entry in own.receipt.values()}
    totals = {
        at
        for at, out in zip(positions, left.reshape(-1, height), strict=True)
        if out.any() and sheet.headers[at] in entries
    }
    for at in totals:
        sheet.take(at, entries[sheet.headers[at]].role, entries[sheet.headers[at]].reason)
    return totals


@dataclass
class _Check:
    labels: list[str]
    sums: Floats  # groups by labels
    place: Callable[[int], tuple[str, str]]
    log: Log
    left_out: Mask = field(init=False)

    def __post_init__(self) -> None:
        self.left_out = np.zeros(self.sums.shape, bool)

    def codes_inside_others(self, pinned: set[int]) -> None:
        """The widest code with a figure stands for all inside it, since it may hold catch that they lack."""
        unsure = run_on(self.labels)
        for outer, inner in sorted(nested(self.labels).items(), key=lambda pair: -len(pair[1])):
            if not (inner := [at for at in inner if at not in pinned or outer in pinned]):
                continue
            whole, parts = self.sums[:, outer], self.sums[:, inner]
            largest = np.nan_to_num(parts).max(axis=1)
            both = (whole > 0) & (largest > 0)
            if both.any() and np.mean(whole[both] >= 0.99 * largest[both]) < MOST_ROWS:
                self._warn(
                    outer,
                    say(
                        "“{label}” is smaller than codes inside it, so it is taken as their remainder, and added.",
                        label=self.labels[outer],
                    ),
                )
                continue
            if both.any() and np.nansum(parts[both]) < 0.5 * whole[both].sum():
                if set(inner) <= set(unsure.get(outer, ())):
                    continue
                message = say(
                    "“{inner}” is taken to lie inside “{label}”, and is not added. If it does not, set {line}.",
                    inner=self.labels[inner[0]],
                    label=self.labels[outer],
                    line=line("roles", self.labels[inner[0]], "value"),
                )
                self._warn(inner[0], message)
            stands = (whole > 0) | ((whole == 0) & (largest == 0))
            self.left_out[~stands & ~np.isnan(parts).all(axis=1), outer] = True
            for at in inner:
                if (stands & ~np.isnan(self.sums[:, at])).any():
                    self._account(at, "unused", say("It lies inside “{label}”.", label=self.labels[outer]))
                self._leave(at, stands)

    def codes_that_run_on(self, pinned: set[int]) -> None:
        """A code that holds others is at least their sum in every group. Area 1 may well exceed area 10 by chance."""
        sums, covering = np.where(self.left_out, 0, np.nan_to_num(self.sums)), dict[int, str]()
        for outer, inner in run_on(self.labels).items():
            inner = [at for at in inner if not {at, outer} & pinned and (sums[:, at] * sums[:, outer]).any()]
            direct = [at for at in inner if not any(self.labels[at][:-1] == self.labels[other] for other in inner)]
            if ((sums[:, outer] > 0) & (sums[:, outer] < 0.99 * sums[:, direct].sum(axis=1))).any():
                return
            covering |= {at: self.labels[outer] for at in inner if at not in covering}
        for at, whole in covering.items():
            label = self.labels[at]
            cause = say("“{inner}” may lie inside “{label}”, and would then count twice.", inner=label, label=whole)
            if label[-1].isdecimal() and whole[-2:].isdecimal() and len(whole) > 1:
                self.log.problem(*self.place(at), cause, settle(label))
            else:
                guess = say("It is added. If it lies inside, set {line}.", line=line("roles", label, "unused"))
                self._warn(at, sentences(cause, guess))

    def parts_by_label(self, pinned: set[int]) -> None:
        for at, label in enumerate(self.labels):
            if at not in pinned and is_part_of_another(label):
                self._account(at, "unused", say("Its label says that it is a part of another."))
                self._leave(at, np.ones(len(self.sums), bool))

    def totals(self, pinned: set[int], added: bool) -> None:
        """Leave out a total that its word or its figures prove. Refuse a likely one, and warn of a possible one."""
        free = [at for at in range(len(self.labels)) if at not in pinned]
        worded = {at for at in free if added and is_total(self.labels[at])}
        hinted = worded | {at for at in free if hints_at_total(self.labels[at])}
        found = {total.at: total for total in find_totals(self.sums, hinted, pinned)}
        unhinted = [at for at in range(len(self.labels)) if at not in hinted]
        for at in sorted({*found, *hinted}):
            label = self.labels[at]
            parts, verdict = (found[at].parts, found[at].verdict) if at in found else (unhinted, None)
            names = listed(self.labels[part] for part in parts)
            equals = say("{label} equals the sum of {parts}.", label=label, parts=names)
            if at in worded or verdict == "sure":
                has_parts = ~np.isnan(self.sums[:, parts]).all(axis=1)  # without them, the total is all that is known
                self.left_out[has_parts | (not added), at] = True
                if (has_parts & ~np.isnan(self.sums[:, at])).any():
                    self._account(at, "total", BY_WORD if at in worded else equals)
                    self._tell_of_total(at, equals if verdict else None, at in hinted)
            elif added and (verdict == "doubtful" if verdict else self._exceeds(at, parts)):
                cause = say("“{label}” may be a total that includes {parts}.", label=label, parts=names)
                self.log.problem(*self.place(at), cause, settle(label, "total"))
            elif verdict and (added or verdict == "doubtful"):
                mend = line("roles", label, "total")
                self._warn(at, say("{finding} If it is their total, set {line}.", finding=equals, line=mend))

    def _tell_of_total(self, at: int, finding: str | None, is_hinted: bool) -> None:
        """Nothing need be said where its label and its figures agree."""
        label = self.labels[at]
        if not finding:
            self._warn(at, say("“{label}” differs from the sum of its parts. The parts are used.", label=label))
        elif not is_hinted:
            mend = line("roles", label, "value")
            self._warn(at, say("{finding} It is left out. If it is no total, set {line}.", finding=finding, line=mend))

    def _exceeds(self, at: int, parts: list[int]) -> bool:
        sums = np.nansum(self.sums[:, parts], axis=1)
        both = (sums > 0) & (self.sums[:, at] > 0)
        return bool(both.any() and np.mean(self.sums[both, at] >= 0.99 * sums[both]) >= 0.5)

    def _leave(self, at: int, groups: Mask) -> None:
        self.left_out[groups, at], self.sums[groups, at] = True, np.nan

    def _account(self, at: int, role: Role, reason: str) -> None:
        self.log.account(Entry(*self.place(at), self.labels[at], role, reason))

    def _warn(self, at: int, message: str) -> None:
        file, location = self.place(at)
        self.log.warn(message, file=file, location=location)
