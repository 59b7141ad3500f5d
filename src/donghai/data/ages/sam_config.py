"""SAM's `model.cfg`, as settings. Keys are by the fleet's name, so that they still hold when a survey is left out."""

from pathlib import Path
from typing import Any

from donghai.core.errors import Log
from donghai.core.receipt import Entry
from donghai.core.text import say
from donghai.data.ages.draft import Draft, refusal
from donghai.data.ages.plain_text import at_line, lines_of, words_of

FORMAT = "model.cfg"
CORRELATIONS = {0: "independent", 1: "compound", 2: "ar1"}
RECRUITMENT = {0: "random_walk", 1: "ricker", 2: "beverton_holt", 3: "constant", 61: "hockey_stick"}
BY_FLEET = {"keyLogFpar": "q_keys", "keyQpow": "power_keys", "keyVarObs": "sd_keys"}
_UNUSED = {"NA", "-1"}
# Options that we lack, with the values at which they do nothing. None: it acts only through another of them.
IDLE: dict[str, set[str] | None] = {
    "keyBiomassTreat": {"0", *_UNUSED},
    "obsLikelihoodFlag": {"LN"},
    **dict.fromkeys(("predVarObsLink", "keyLogFmu", "keyLogFrho", "keyVarLogP"), _UNUSED),
    "keyXtraSd": set(),
    "recruitmentAutocorrelation": {"0"},
    **{name: {"0"} for name in ("fracMixF", "fracMixN", "fracMixObs", "logNMeanAssumption", "initState")},
    **{name: {"0"} for name in ("stockWeightModel", "catchWeightModel", "matureModel", "mortalityModel")},
    **dict.fromkeys(("fixVarToWeight", "hockeyStickCurve", "keyMatureMean", "keyMortalityMean", "keyMortalityObsVar")),
    **dict.fromkeys(("keyStockWeightMean", "keyStockWeightObsVar", "keyCatchWeightMean", "keyCatchWeightObsVar")),
}


class _Config:
    def __init__(self, path: Path, file: str) -> None:
        self.file, self.words, self.lines = file, dict[str, list[str]](), dict[str, int]()
        name = ""
        for at, line in enumerate(lines_of(path, file), 1):
            for word in words_of(line):
                if word.startswith("$") and word[1:] not in self.words:
                    name = word[1:]
                    self.words[name], self.lines[name] = [], at
                elif word.startswith("$") or not name:
                    cause = say("“{word}” is repeated or out of place.", word=word[:30])
                    raise at_line(file, at, cause, say("Write each option once, as `$name` and then its values."))
                else:
                    self.words[name].append(word.strip("\"'"))

    def integers(self, name: str, *counts: int) -> list[int]:
        """Taken from the file. NA is -1, and an option that is not there is empty."""
        words = self.words.pop(name, [])
        try:
            values = [-1 if word == "NA" else int(word.removesuffix(".0")) for word in words]
        except ValueError:
            raise self.fault(name, say("`{name}` takes whole numbers.", name=name)) from None
        if values and counts and len(values) not in counts:
            cause = say(
                "`{name}` has {found} values, and the data call for {count}.",
                name=name,
                found=len(values),
                count=counts[0],
            )
            raise self.fault(name, cause)
        return values

    def matrix(self, name: str, rows: list[Any], width: int) -> dict[Any, list[int]]:
        values = self.integers(name, len(rows) * width)
        return {row: values[at * width : (at + 1) * width] for at, row in enumerate(rows) if values}

    def choice(self, name: str, known: dict[int, str]) -> str | None:
        codes = self.integers(name, 1)
        if codes and codes[0] not in known:
            raise self.lacking(name, str(codes[0]))
        return known[codes[0]] if codes else None

    def fault(self, name: str, cause: str) -> Exception:
        return at_line(self.file, self.lines.get(name, 1), cause, say("Check that this file belongs to these data."))

    def lacking(self, name: str, value: str) -> Exception:
        cause = say("donghai lacks the option `{name}` = {value}.", name=name, value=value[:40])
        return at_line(self.file, self.lines[name], cause, say("Remove the option, or set it to its default."))


def add_sam_config(draft: Draft, path: Path, file: str, ages: range, log: Log) -> None:
    """`ages` are those of the data."""
    config, fleets = _Config(path, file), [name for _, name in draft.fleets]
    if not config.words:
        raise refusal(
            file, "", say("It holds no settings."), say("Write each option once, as `$name` and then its values.")
        )
    (youngest,), (oldest,) = config.integers("minAge", 1) or [ages[0]], config.integers("maxAge", 1) or [ages[-1]]
    if youngest != ages[0] or not youngest < oldest <= ages[-1] or oldest != (draft.oldest or oldest):
        cause = say(
            "The model's ages are {first}–{last}, which are not those of the data.", first=youngest, last=oldest
        )
        raise config.fault("minAge" if youngest != ages[0] else "maxAge", cause)
    draft.oldest, width = oldest, oldest - youngest + 1
    plus_groups = config.integers("maxAgePlusGroup", len(fleets), 1)
    for fleet, flag in zip(draft.fleets.values(), plus_groups, strict=False):
        fleet.traits["plus_group"] = flag == 1
    draft.plus_group = plus_groups[0] == 1 if plus_groups else draft.plus_group
    # A year is in the next period once it exceeds a break, so the fraction of a break does nothing.
    config.words["constRecBreaks"] = [word.partition(".")[0] for word in config.words.get("constRecBreaks", [])]
    years = config.integers("keyScaledYears")
    if config.integers("noScaledYears", 1) not in ([], [len(years)]):
        raise config.fault("noScaledYears", say("`noScaledYears` is not the number of `keyScaledYears`."))
    options = {
        "at_age.fbar": config.integers("fbarRange", 2),
        "f_keys": config.matrix("keyLogFsta", fleets, width).get(fleets[0]),
        "f_sd_keys": config.matrix("keyVarF", fleets, width).get(fleets[0]),
        "n_sd_keys": config.integers("keyVarLogN", width),
        "f_correlation": config.choice("corFlag", CORRELATIONS),
        "recruitment": config.choice("stockRecruitmentModelCode", RECRUITMENT),
        "recruitment_breaks": config.integers("constRecBreaks"),
        "catch_scaling": config.matrix("keyParScaledYA", years, width),
        "correlation_keys": _correlated(config, fleets, width),
    }
    for name, setting in BY_FLEET.items():
        keys = config.matrix(name, fleets, width)
        # A survey with no key of catchability counts the stock itself, so its row is not idle.
        absolute = fleets[1:] if name == "keyLogFpar" else ()
        options[setting] = {fleet: row for fleet, row in keys.items() if max(row) >= 0 or fleet in absolute}
    for name, words in config.words.items():
        idle = IDLE.get(name, set())
        if name not in IDLE or (idle is not None and {word.removesuffix(".0") for word in words} - idle):
            with log.gathering():
                raise config.lacking(name, " ".join(words) or "–")
    log.account(Entry(file, "", FORMAT, "value", say("By the name of the file."), "settings"))
    draft.format, draft.options = FORMAT, {name: value for name, value in options.items() if value}


def _correlated(config: _Config, fleets: list[str], width: int) -> dict[str, list[int]]:
    kinds = config.words.pop("obsCorStruct", []) or ["ID"] * len(fleets)
    if other := set(kinds) - {"ID", "AR"}:
        raise config.lacking("obsCorStruct", min(other))
    keys = config.matrix("keyCorObs", fleets, width - 1)
    if len(kinds) != len(fleets) or ("AR" in kinds and not keys):
        raise config.fault("obsCorStruct", say("`obsCorStruct` and `keyCorObs` need an entry for each fleet."))
    return {fleet: keys[fleet] for fleet, kind in zip(fleets, kinds, strict=True) if kind == "AR"}
