"""ASAP 3's input file (Legault and Restrepo 1998): one stream of numbers, with the data and the model's options."""

from pathlib import Path
from typing import Any

import numpy as np

from donghai.core import limits
from donghai.core.arrays import Floats, Ints
from donghai.core.errors import Log
from donghai.core.receipt import Entry
from donghai.core.text import say
from donghai.data.ages.draft import OLDEST, Block, Draft
from donghai.data.ages.plain_text import at_line, lines_of, number, words_of

FORMAT = "asap3"
LAST_NUMBER = -23456
MOST_FLEETS = 100
FORMS = {1: "by_age", 2: "logistic", 3: "double_logistic"}
MEASURES = {1: "biomass", 2: "numbers"}
FBAR_WEIGHTS = {1: "equal", 2: "numbers", 3: "biomass"}
PHASES = ("first_f", "f_steps", "recruits", "first_numbers", "q", "q_steps", "scale", "steepness")


class _Stream:
    def __init__(self, path: Path, file: str) -> None:
        lines = lines_of(path, file)
        self.file, self.at = file, 0
        self.words = [(line, word) for line, text in enumerate(lines, 1) for word in words_of(text)]
        self.names = [text[2:].strip() for text in lines if text.startswith("#$")]

    def take(self, *shape: int) -> Floats:
        start, self.at = self.at, self.at + int(np.prod(shape))
        if self.at > len(self.words):
            raise self.fault(say("The file ends too soon."))
        return np.array([number(word, self.file, line) for line, word in self.words[start : self.at]]).reshape(shape)

    def one(self) -> float:
        return float(self.take(1)[0])

    def codes(self, count: int, lowest: int, highest: int) -> list[int]:
        values = self.take(count)
        if not all(lowest <= value <= highest and value % 1 == 0 for value in values):
            raise self.fault(
                say("A whole number from {lowest} to {highest} belongs here.", lowest=lowest, highest=highest)
            )
        return values.astype(int).tolist()

    def code(self, lowest: int, highest: int) -> int:
        return self.codes(1, lowest, highest)[0]

    def fault(self, cause: str) -> Exception:
        line = self.words[min(self.at, len(self.words)) - 1][0] if self.words else 1
        return at_line(self.file, line, cause, say("Check that it is an ASAP3 file, with no value missing above."))


def is_asap(path: Path, file: str) -> bool:
    """A `.dat` file may also be a table."""
    if path.suffix.lower() not in (".dat", ".txt", "") or not path.is_file():
        return False
    lines = lines_of(path, file)
    return any("ASAP" in line.upper() for line in lines[:5]) or any(
        words_of(line) == [str(LAST_NUMBER)] for line in lines
    )


def read_asap(path: Path, file: str, thousands: float, kg: float, log: Log) -> Draft:
    """The units serve to carry the starting values over into ours."""
    return _Reader(_Stream(path, file), path, log).read(thousands, kg)


class _Reader:
    def __init__(self, stream: _Stream, path: Path, log: Log) -> None:
        self.stream, self.log = stream, log
        length, first = stream.code(2, limits.SERIES_YEARS), stream.code(limits.FIRST_YEAR, limits.LAST_YEAR)
        self.years, self.ages = first + np.arange(length), 1 + np.arange(stream.code(2, OLDEST))
        self.shape = (length, len(self.ages))
        fleets, self.block_count, surveys = (stream.code(least, MOST_FLEETS) for least in (1, 1, 0))
        names = stream.names
        if len(set(filter(None, names))) != fleets + surveys or len(names) != fleets + surveys:
            names = [*(f"fleet {at + 1}" for at in range(fleets)), *(f"index {at + 1}" for at in range(surveys))]
        self.fleets, self.surveys = names[:fleets], names[fleets:]
        named = path.resolve().parent.name if path.stem.lower() in ("asap", FORMAT) else path.stem
        self.draft = Draft(stream.file, named, format=FORMAT)
        self.options, self.given_ages = self.draft.options, dict[tuple[str, str], Floats]()

    def read(self, thousands: float, kg: float) -> Draft:
        self._biology()
        self._fisheries()
        self._surveys()
        self._errors()
        self._starts(thousands, kg)
        self._ending()
        if self.options["constants"]:
            self._count_samples()
        for role, name in [key for key in self.draft.fleets if key[0] == "discards"]:
            if not any((self.draft.fleets[role, name].blocks[part].values > 0).any() for part in ("total", "released")):
                del self.draft.fleets[role, name]
        for role, name in self.draft.fleets:
            reason = say("Its ages are shares, which are raised to its total.")
            self.log.account(Entry(self.stream.file, "", name, "value", reason, role), (self.stream.file, role, name))
        return self.draft

    def _count_samples(self) -> None:
        """In ASAP's order of arithmetic, on the file's own numbers: the last bit decides which way a half rounds."""
        for key, given in self.given_ages.items():
            blocks, sums = self.draft.fleets[key].blocks, given.cumsum(axis=1)[:, -1:]
            fish = blocks["sample_size"].values * (given / np.where(sums > 0, sums, np.nan))
            blocks["sampled"] = blocks["numbers"]._replace(values=np.floor(fish + 0.5))

    def _block(self, values: Floats, ages: Ints | None = None) -> Block:
        by_age = self.ages if ages is None else ages
        return Block(
            self.years, by_age if values.ndim == 2 else None, values.reshape(len(values), -1), self.stream.file
        )

    def _biology(self) -> None:
        stream = self.stream
        m, by_number, before = stream.take(*self.shape), stream.code(0, 1), np.full(self.shape, stream.one())
        maturity = stream.take(*self.shape)
        self.weights = stream.take(stream.code(1, 4 * MOST_FLEETS), *self.shape)
        *self.pointers, _, _, spawning, start = stream.codes(2 * len(self.fleets) + 4, 1, len(self.weights))
        if by_number:
            self.log.warn(
                say("The fecundity option is 1, so SSB is numbers times maturity, not a weight."), file=stream.file
            )
        schedules = {"m": m, "maturity": maturity, "f_before_spawning": before, "m_before_spawning": before}
        schedules["weight"] = self.weights[start - 1]
        schedules["spawning_weight"] = np.ones(self.shape) if by_number else self.weights[spawning - 1]
        self.draft.schedules = {name: self._block(values) for name, values in schedules.items()}

    def _selectivity(self, form: int) -> dict[str, Any]:
        count = len(self.ages)
        rows = self.stream.take(count + 6, 4)[{1: slice(count), 2: slice(count, count + 2), 3: slice(-4, None)}[form]]
        start, phase, weight, cv = rows.T
        values = {"start": start, "fixed": phase <= 0, "penalty": weight, "cv": cv}
        return {"form": FORMS[form]} | {name: column.tolist() for name, column in values.items()}

    def _fisheries(self) -> None:
        stream, count, oldest = self.stream, len(self.fleets), len(self.ages)
        self.options["blocks"] = {}
        for name in self.fleets:
            blocks = stream.codes(len(self.years), 1, self.block_count)
            changes = zip(self.years.tolist(), blocks, [0, *blocks], strict=False)
            self.options["blocks"][name] = {year: block - 1 for year, block, before in changes if block != before}
        self.options["selectivity"] = [self._selectivity(form) for form in stream.codes(self.block_count, 1, 3)]
        firsts, lasts = stream.codes(count, 1, oldest), stream.codes(count, 1, oldest)
        self.options["at_age.fbar"] = stream.codes(2, 1, oldest)
        self.options["at_age.fbar_weights"] = FBAR_WEIGHTS[stream.code(1, 3)]
        self.options["constants"] = bool(stream.code(0, 1))
        release_mortality = stream.take(count)
        for offset, role in enumerate(("fisheries", "discards")):
            for at, name in enumerate(self.fleets):
                rows = stream.take(len(self.years), oldest + 1)
                weight = self.weights[self.pointers[2 * at + offset] - 1]
                total = np.where(rows[:, -1] < 0, np.nan, rows[:, -1])
                self._add(role, name, firsts[at], lasts[at], rows[:, :-1], total, weight, weight)
        for name, mortality in zip(self.fleets, release_mortality.tolist(), strict=True):
            discards = self.draft.fleet("discards", name)
            discards.blocks["released"] = self._block(stream.take(*self.shape))
            discards.traits["release_mortality"] = mortality

    def _add(
        self, role: str, name: str, first: int, last: int, shares: Floats, total: Floats, weight: Floats, unit: Floats
    ) -> None:
        """ASAP takes only shares from the ages, so they are raised to the total. A fish adds `unit` to that."""
        if first > last:
            raise self.stream.fault(say("The first age of {name} is above its last.", name=name))
        own = slice(first - 1, last)
        shares = self.given_ages[role, name] = np.maximum(shares[:, own], 0)
        summed = (shares * unit[:, own]).sum(axis=1)
        numbers = shares * np.divide(total, summed, out=np.where(total == 0, 0, np.nan), where=summed > 0)[:, None]
        blocks = {
            "numbers": self._block(numbers, self.ages[own]),
            "total": self._block(total),
            "weight": self._block(weight),
        }
        self.draft.fleet(role, name).blocks = blocks

    def _surveys(self) -> None:
        stream, count, oldest = self.stream, len(self.surveys), len(self.ages)
        measures, units, pointers = (stream.codes(count, 1, most) for most in (2, 2, len(self.weights)))
        months, links, forms = stream.take(count), stream.codes(count, -1, len(self.fleets)), stream.codes(count, 1, 3)
        firsts, lasts = stream.codes(count, 1, oldest), stream.codes(count, 1, oldest)
        aged, used = stream.codes(count, 0, 1), stream.codes(count, 0, 1)
        self.used = [name for name, flag in zip(self.surveys, used, strict=True) if flag]
        self.options["survey_selectivity"] = self._of_surveys([self._selectivity(form) for form in forms])
        self.options["survey_like"] = {
            name: self.fleets[link - 1] for name, link in self._of_surveys(links).items() if link > 0
        }
        for at, name in enumerate(self.surveys):
            rows, weight = stream.take(len(self.years), oldest + 4), self.weights[pointers[at] - 1]
            if not used[at]:
                self.log.note(say("The file marks {name} as not used, so it is left out.", name=name), file=stream.file)
                continue
            total, shares = np.where(rows[:, 1] > 0, rows[:, 1], np.nan), rows[:, 3:-1] * aged[at]
            if units[at] == 1:
                shares = np.divide(shares, weight, out=np.zeros(self.shape), where=weight > 0)
            unit = weight if measures[at] == 1 else np.ones(self.shape)
            self._add("surveys", name, firsts[at], lasts[at], shares, total, weight, unit)
            self.given_ages["surveys", name] = np.maximum(rows[:, 3:-1], 0)[:, firsts[at] - 1 : lasts[at]]
            survey = self.draft.fleet("surveys", name)
            for quantity, column in (("cv", 2), ("sample_size", -1)):
                survey.blocks[quantity] = self._block(np.where(total > 0, rows[:, column], np.nan))
            survey.traits = {"measure": MEASURES[measures[at]], "shares_by_weight": units[at] == 1}
            survey.traits["timing"] = None if months[at] == -1 else float(months[at] - 1) / 12
            if months[at] != -1 and not 1 <= months[at] <= 13:
                message = say(
                    "The month of {name} is {month:g}. It is used as it stands, but months run from 1 to 12.",
                    name=name,
                    month=float(months[at]),
                )
                self.log.warn(message, file=stream.file)

    def _of_surveys(self, values: list[Any]) -> dict[str, Any]:
        return {name: value for name, value in zip(self.surveys, values, strict=True) if name in self.used}

    def _of_fleets(self, values: list[Any]) -> dict[str, Any]:
        return dict(zip(self.fleets, values, strict=True))

    def _errors(self) -> None:
        stream, fleets, surveys = self.stream, len(self.fleets), len(self.surveys)
        self.options["fixed"] = [
            name for name, phase in zip(PHASES, stream.take(len(PHASES)), strict=True) if phase <= 0
        ]
        cvs = stream.take(len(self.years)).tolist()
        self.options["recruit_cv"] = cvs[0] if len(set(cvs)) == 1 else dict(zip(self.years.tolist(), cvs, strict=True))
        self.options["survey_weights"] = self._of_surveys(stream.take(surveys).tolist())
        for name in ("catch_weights", "discard_weights"):
            self.options[name] = self._of_fleets(stream.take(fleets).tolist())
        for quantity in ("cv", "sample_size"):
            for role in ("fisheries", "discards"):
                for name, values in zip(self.fleets, stream.take(len(self.years), fleets).T, strict=True):
                    self.draft.fleet(role, name).blocks[quantity] = self._block(values)
        for name in ("first_f", "f_steps"):
            self.options[f"{name}_penalty"] = self._of_fleets(stream.take(2, fleets).T.tolist())
        self.options["first_numbers_penalty"], self.options["recruit_weight"] = stream.take(2).tolist(), stream.one()
        for name in ("q", "q_steps"):
            self.options[f"{name}_penalty"] = self._of_surveys(stream.take(2, surveys).T.tolist())
        for name in ("steepness", "scale"):
            self.options[f"{name}_penalty"] = stream.take(2).tolist()

    def _starts(self, thousands: float, kg: float) -> None:
        stream, options = self.stream, self.options
        options["first_numbers_near"] = "equilibrium" if stream.code(1, 2) == 1 else "start"
        options["start_numbers"] = (stream.take(len(self.ages)) * thousands).tolist()
        options["start_f"] = self._of_fleets(stream.take(len(self.fleets)).tolist())
        sizes = {
            name: thousands * (kg if self.draft.fleet("surveys", name).traits["measure"] == "biomass" else 1)
            for name in self.used
        }
        options["start_q"] = {
            name: q / sizes[name] for name, q in self._of_surveys(stream.take(len(self.surveys)).tolist()).items()
        }
        options["scale"] = "r0" if stream.code(0, 1) else "ssb0"
        options["start_scale"] = stream.one() * thousands * (1 if options["scale"] == "r0" else kg)
        options["start_steepness"], options["highest_f"] = stream.one(), stream.one()
        options["ignore_starts"] = bool(stream.code(0, 1))

    def _ending(self) -> None:
        stream = self.stream
        projects = stream.code(0, 1)
        if not all(stream.codes(len(self.fleets), 0, 1)) and projects:
            self.log.warn(say("Our projections scale the F of every fleet, directed or not."), file=stream.file)
        stream.take(max(stream.code(0, limits.LAST_YEAR) - int(self.years[-1]), 0), 5)
        samples = stream.take(9)[0]
        if stream.one() != LAST_NUMBER:
            raise stream.fault(say("The last value should be {value}.", value=LAST_NUMBER))
        for name, asked in (("Do Projections", projects), ("Do MCMC", samples)):
            if asked:
                message = say(
                    "donghai lacks the option `{name}`, which does not change the fit. "
                    "Our own intervals and projections stand for it.",
                    name=name,
                )
                self.log.warn(message, file=stream.file)
