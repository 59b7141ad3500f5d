"""Words of fisheries tables, in the languages that we meet. They spare a user config; no number rests on them alone."""

import re
from functools import lru_cache

from donghai.sheets import AREA, DATE, MONTH, Column
from donghai.sheets.units import BRACKETS
from donghai.sheets.words import fold, plain


def _column(name: str, aliases: str) -> Column:
    return Column(name, aliases=tuple(aliases.split()))


SPECIES_NAME = _column(
    "scientific_name",
    "latin_name common_name english_name taxon_name species_code fao_code spp sp fish art espèce espece especie "
    "espécie specie soort вид 学名 拉丁名 中文名 鱼类 和名 품종 품종별",
)
COUNTRY = _column("country", "flag_state nation land pays país 国家 國家 国名 국가")
NUMBER = _column("number", "no id 序号 编号 序號")
QUARTER = _column("quarter", "季度")
# Sea Around Us gives a row for each combination of these.
RECONSTRUCTED = _column("fishing_entity", "reporting_status end_use_type")
# Columns whose rows are parts of one stock's catch.
DIVIDERS = (
    *(AREA, DATE, MONTH, QUARTER, COUNTRY, NUMBER, RECONSTRUCTED),
    _column("day", "week season half period 日 周 季节 旬 monat mes mois måned 월"),
    _column(
        "subarea",
        "division subdivision zone ground port harbour site district county area_name 渔港 港口 县 市 都道府県",
    ),
    _column("sector", "fishing_sector catch_type category grade size size_class sex 规格 性别"),
    _column(
        "gear",
        "gear_type gear_code method fishery fleet metier vessel boat boat_class vessel_class trip engin arte redskap "
        "作业方式 作业类型 渔具 船名 漁法 漁業種類 어업별",
    ),
)
EFFORT = Column(
    "effort",
    "number",
    ("fishing_effort", "捕捞努力量", "努力量", "漁獲努力量", "노력량", "aufwand", "esfuerzo", "esforço", "innsats"),
    minimum=0,
)

# A row, as well as a column, that is called just this holds no catch.
_MEASURES = (
    r"tacs?|quotas?|(?:fang)?quote|kvoter?|cuota|abc|acl|ofl|advice|allowable|effort|aufwand|esfuerzo|esfor[çc]o|innsats"
    r"|[cl]pue|index|biomass|ssb|recruit(?:s|ment)|price|prix|precio|preis|value|valeur|valor|wert|verdi|revenue"
)
_MEASURES_EASTERN = (
    r"配[额額]|限[额額]|可捕量|漁獲可能量|努力量|[产產]值|生産額|金[额額]|[价價]格|[单單][价價]|할당량|노력량|금액"
)
_MEASURE = re.compile(rf"(?:agreed|total|fishing|landed)?(?:{_MEASURES})|.{{0,4}}(?:{_MEASURES_EASTERN})")
_OTHER_QUANTITY = re.compile(
    rf"(?<![a-z])(?:{_MEASURES}|survey|abundance|cv|vessels?|boats?|trips|hauls|hooks|days|hours|fishers|fishermen|licen[cs]es"
    r"|power|kilowatts?|horsepower|tonnage|change|percent|share|ratio|cumulative|average|temperature|sst|kw|hp)(?![a-z])|%"
    rf"|(?:{_MEASURES_EASTERN}|[渔漁]船|船[数數]|[艘隻][数數]|功率|千瓦|[马馬]力|[总總][吨噸]|[吨噸]位|增[减減长長幅]|前年比|척수"
    r"|同比|比重|[占佔]比|指[数數]|[资資]源量|生物量|密度|[网網航]次|[天日人尾][数數]|面[积積]|水[温溫])[数數]?[量率]?$"
)
_OTHER_UNIT = re.compile(
    r"[百千万萬亿億천백만]*(?:[艘隻天日尾个個只人次网網円원척]|小[时時]|美?元|千瓦|[马馬]力|[总總][吨噸]|[厘毫]米)"
    r"|kw|hp|gr?t|[cm]m|°c|%|days?|hours?|numbers?|ind\.?"
    r"|(?:1000 ?|thousand |million |[km])?(?:usd|cny|rmb|yuan|eur|nok|jpy|krw|gbp|[$¥€£])"
    r"|(?:k?g|t|tonnes?|ind\.?|\w?[吨噸克斤尾元]) ?(?:/|per ).+"
)
_PART = re.compile(
    r"trawl|seine|net|line|trap|pot|dredge|jig|troll|gear|pole|harpoon|weir|diving|other|misc|unknown|unallocated|rest\b"
    r"|industrial|artisanal|recreational|commercial|subsistence|sport|foreign|domestic|discard|landing|unreported|bycatch"
    r"|north|south|east|west|central|inshore|offshore|coastal|area|zone|small|medium|large|spring|summer|autumn|winter"
    r"|^(?:q[1-4]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b|male|[网網钓釣笼籠东東西南北省市県月]|其[他它]|その他|기타|망"
)


@lru_cache(maxsize=4096)
def is_other_quantity(header: str) -> bool:
    """Whether a header names something that is no catch, or has a unit that is no mass."""
    text = plain(header)
    bare = BRACKETS.sub("", text).strip()
    units = [*BRACKETS.findall(text), *re.split(r"[ _/]", bare, maxsplit=1)[1:]]
    return bool(_OTHER_QUANTITY.search(bare)) or any(map(is_other_unit, units))


def is_other_unit(text: str) -> bool:
    return bool(_OTHER_UNIT.fullmatch(plain(text).strip()))


def is_other_measure(label: str) -> bool:
    """Stricter than `is_other_quantity`, since the label of a row may well be “small boats” or “survey”."""
    return bool(_MEASURE.fullmatch(fold(BRACKETS.sub("", plain(label)))))


def is_known_part(label: str) -> bool:
    """Whether a label names a gear, a sector, a season or a part of the sea."""
    return bool(_PART.search(plain(label)))
