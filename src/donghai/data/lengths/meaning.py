"""Settle what a file's lengths mean: their stock, their unit, how they were measured, and the class of each label."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from donghai.core.arrays import Floats, Ints
from donghai.core.errors import InputError, Log, Problem
from donghai.core.settings.table_file import LengthFile
from donghai.core.text import say
from donghai.core.years import spans
from donghai.data.lengths.classes import PER_CM, Sample
from donghai.data.lengths.frequencies import Records, refuse_unused
from donghai.data.lengths.labels import POINTS, TYPES, meant
from donghai.data.stock_names import Names
from donghai.sheets.grid import place

LONGEST_CM, LONGEST_ASSUMED_CM = 3000, 400
RESOLUTIONS_CM = (5, 2.54, 2, 1, 0.5, 0.2, 0.1, 0.01, 0.001)
CLASSES_TO_TELL_WIDTH = 8


def samples(records: Records, spec: LengthFile, names: Names, log: Log) -> Iterator[tuple[str, Sample]]:
    for stock, frame in records.frame.groupby(_stocks(records, spec, names, log)):
        part = _Part(stock, frame, records, spec, log)
        life = names.stocks[stock].settings if stock in names.stocks else {}
        with log.gathering():
            part.check_type(life.get("life.length_type"))
            if frame["count"].any():
                part.warn_of_empty_years()
                yield stock, part.sample(life.get("life.linf_cm"))
            else:
                log.warn(say("The table of lengths has no fish."), stock=stock, file=records.sheet.file)


def _stocks(records: Records, spec: LengthFile, names: Names, log: Log) -> pd.Series:
    frame, file = records.frame, records.sheet.file
    if "stock" in frame:
        refuse_unused(records.sheet, spec, "stock")
        if (frame["stock"] == "").any():
            log.problem(file, "", say("The first rows name no stock."), say("Fill in the cell, or delete the row."))
        stocks = {label: names.match(label, log, file) for label in frame["stock"].unique()}
        names.warn_if_unused(stocks, log, file, place(records.sheet.name))
        return frame["stock"].map(stocks)
    label = spec.stock or names.sole or PurePath(file).stem
    if (stock := names.resolve(label)) is None:
        cause = say("“{name}” is not in the stock sheet.", name=label)
        raise InputError(Problem(file, "", cause, say("Add a column `stock`, or set `stock` for this file.")))
    if not spec.stock:
        log.note(say("The file names no stock, so its lengths are taken as those of {stock}.", stock=stock), file=file)
    return pd.Series(stock, frame.index)


@dataclass(frozen=True)
class _Part:
    """One stock's records in one sheet."""

    stock: str
    frame: pd.DataFrame
    records: Records
    spec: LengthFile
    log: Log

    @property
    def _place(self) -> dict[str, Any]:
        return {"stock": self.stock, "file": self.records.sheet.file}

    def _error(self, wrong: np.ndarray | pd.Series, cause: str, mend: str) -> InputError:
        """At the first few cells that are wrong."""
        cells, sheet = self.frame.loc[wrong, ["row", "position"]].drop_duplicates().head(5), self.records.sheet
        return InputError(*(Problem(sheet.file, sheet.address(*cell), cause, mend) for cell in cells.to_numpy()))

    @property
    def _first(self) -> np.ndarray:
        return np.arange(len(self.frame)) == 0

    def check_type(self, in_life: str | None) -> None:
        by_row = self.frame["length_type"].unique() if "length_type" in self.frame else ()
        given = {meant(TYPES, text) or text for text in by_row if text}
        given = given or {self.spec.length_type or meant(TYPES, self.records.header) or ""}
        if len(kinds := sorted(filter(None, {*given, in_life}))) > 1:
            raise self._error(
                self._first,
                say(
                    "The lengths and life history of {stock} mix types of length: {types}.",
                    stock=self.stock,
                    types=", ".join(kinds),
                ),
                say("Convert them to one type of length."),
            )

    def warn_of_empty_years(self) -> None:
        fish = self.frame.groupby("year")["count"].sum()
        if empty := fish.index[fish == 0].tolist():
            self.log.warn(
                say("No fish were measured in {years}, so the lengths leave it out.", years=spans(empty)), **self._place
            )

    def sample(self, linf: float | None) -> Sample:
        frame, to_cm = self.frame, self._to_cm(linf)
        length = frame["value"].to_numpy() * to_cm
        if (wrong := (length > LONGEST_CM) | ((length == 0) & self.records.single_fish)).any():
            raise self._error(wrong, say("No fish has this length."), say("Correct it, or delete the row."))
        label = np.rint(length * PER_CM).astype(int)
        point: str
        if self.records.single_fish:
            self._refuse_frequencies(label)
        if self.records.single_fish and not frame["is_edge"].any():
            step, point = np.full(len(label), _resolution(label)), self.spec.labels or "lower"
        else:
            step = self._widths(label, np.rint(frame["span"].to_numpy() * to_cm * PER_CM))
            point = self._point(label, step)
        if frame.loc[frame["count"] > 0, "open_end"].any():
            message = say(
                "An open class, such as 60+, is taken to be as wide as the others, which hides the longest fish."
            )
            self.log.warn(message, **self._place)
        lower = label - {"lower": 0, "mid": step // 2, "upper": step}[point] - step * (frame["open_end"].to_numpy() < 0)
        filled = frame["count"].to_numpy() > 0
        if (wrong := filled & (lower < 0)).any():
            raise self._error(wrong, say("This class would begin below zero."), say("Check `labels` for this file."))
        self._warn_of_repeats(lower, filled)
        columns = {"year": frame["year"], "date": frame["date"], "lower": lower, "step": step, "count": frame["count"]}
        return Sample(
            self.records.sheet.file, pd.DataFrame(columns)[filled], self.records.single_fish, self.spec.width_cm
        )

    def _to_cm(self, linf: float | None) -> Floats:
        stated = self.frame["to_cm"]
        if stated.notna().any():
            return stated.ffill().bfill().to_numpy()
        filled = self.frame.loc[self.frame["count"] > 0]
        long = np.quantile(filled["value"], 0.9, weights=filled["count"], method="inverted_cdf")
        if self.records.is_lbb:
            unit = "mm"
            self.log.note(
                say("This is LBB's data file, so lengths are lower class limits in mm."), file=self.records.sheet.file
            )
        elif linf:
            unit = "mm" if long > 2 * linf else "cm"
            self.log.note(say("The file gives no unit of length; {unit} agrees with L∞.", unit=unit), **self._place)
        elif long > LONGEST_ASSUMED_CM:
            mend = say("End the header with (mm) or (cm), or set `unit` for this file.")
            raise self._error(self._first, say("The file gives no unit of length."), mend)
        else:
            unit = "cm"
            self.log.warn(
                say("The file gives no unit of length, so cm is assumed. If it is mm, set `unit`."), **self._place
            )
        return np.full(len(stated), 0.1 if unit == "mm" else 1.0)

    def _refuse_frequencies(self, label: Ints) -> None:
        """Lengths that rise in even steps are classes whose counts were not found, not fish."""
        steps = pd.Series(label).groupby(self.frame["year"].to_numpy()).diff().dropna()
        if len(steps) >= CLASSES_TO_TELL_WIDTH and (steps > 0).all() and (steps == steps.min()).mean() > 0.7:
            cause = say("These look like length classes, but there is no column of counts.")
            raise self._error(self._first, cause, say("Name that column `count`, or say under `columns` which it is."))

    def _widths(self, label: Ints, span: Floats) -> Ints:
        """The usual step between labels; but a year whose labels are all further apart has wider classes."""
        closed = self.frame["open_end"].to_numpy() == 0
        steps, times = np.unique(np.diff(np.unique(label[closed])), return_counts=True)
        if not len(steps):
            return np.full(len(label), PER_CM)
        usual = steps[np.argmax(times >= min(times.max(), times.sum() / 4))]
        if _resolution(label) < 0.01 * PER_CM and usual < 0.1 * PER_CM:
            return np.ones(len(label), int)  # unrounded lengths, each with its count
        offsets, times = np.unique(label[closed] % usual, return_counts=True)
        wrong = closed & (label % usual != offsets[np.argmax(times)])
        # Ranges may be written 10-12 or 10-11.9, but all of a year's alike.
        spans = pd.Series(span).groupby(self.frame["year"].to_numpy()).transform("median").to_numpy()
        wrong |= np.abs(span - spans) > 0.3 * usual
        if wrong.any():
            cause = say("The classes are {width:g} cm wide, and this one does not fit.", width=usual / PER_CM)
            raise self._error(wrong, cause, say("Use classes of one width."))

        def own(labels: pd.Series) -> int:
            distinct = np.unique(labels)
            return np.gcd.reduce(np.diff(distinct)) if len(distinct) >= CLASSES_TO_TELL_WIDTH else usual

        by_year = pd.Series(label[closed]).groupby(self.frame["year"].to_numpy()[closed]).agg(own)
        return by_year.reindex(self.frame["year"], fill_value=usual).to_numpy()

    def _point(self, label: Ints, step: Ints) -> str:
        if self.frame.loc[self.frame["open_end"] == 0, "is_edge"].any():
            refuse_unused(self.records.sheet, self.spec, "labels")
            return "lower"
        if (
            point := self.spec.labels
            or meant(POINTS, self.records.header)
            or ("lower" if self.records.is_lbb else None)
        ):
            return point
        if np.all(2 * (label % step) == step):
            self.log.warn(
                say("Each length is taken as the middle of its class. If it is not, set `labels`."), **self._place
            )
            return "mid"
        self.log.warn(
            say("Each length is taken as the lower edge of its class. If it is not, set `labels`."), **self._place
        )
        return "lower"

    def _warn_of_repeats(self, lower: Ints, filled: np.ndarray) -> None:
        again = self.frame.assign(lower=lower)[filled].duplicated(["year", "date", "lower"])
        if again.any() and not self.records.single_fish:
            tell = self.log.note if self.records.has_other_columns else self.log.warn
            cell = self.frame.loc[again.idxmax(), ["row", "position"]]
            message = say("Counts of the same year and length are added up. Repeats: {count}.", count=again.sum())
            tell(message, **self._place, location=self.records.sheet.address(*cell))


def _resolution(label: Ints) -> int:
    """The coarsest unit to which nine in ten of the fish were measured."""
    units = (round(unit * PER_CM) for unit in RESOLUTIONS_CM)
    return next((unit for unit in units if np.mean(label % unit == 0) >= 0.9), 1)
