"""Words of fisheries tables, in the languages that we meet. They spare a user config; no number rests on them alone."""

import re
from functools import lru_cache

from donghai.sheets import AREA, DATE, MONTH, Column, Sheet
from donghai.sheets.codes import is_area_code
from donghai.sheets.units import BRACKETS
from donghai.sheets.words import fold, plain


def _column(name: str, aliases: str) -> Column:
    return Column(name, aliases=tuple(aliases.split()))


SPECIES_NAME = _column(
    "scientific_name",
    "latin_name common_name english_name taxon_name species_code fao_code spp sp fish art espèce espece especie "
    "espécie specie soort вид 学名 拉丁名 中文名 鱼类 和名 tsn aphia_id spcode spec_code alpha_3_code",
)
COUNTRY = _column("country", "flag_state nation geo land pays país 国家 國家 国名 국가")
NUMBER = _column("number", "no id tsn 序号 编号 序號")
QUARTER = _column("quarter", "季度")
# Sea Around Us gives a row for each combination of these.
RECONSTRUCTED = _column("fishing_entity", "reporting_status end_use_type")
PLACE = _column(
    "subarea",
    "division subdivision zone ground state prefecture district county area_name area_code fishing_area ices_area "
    "fao_area fao_major_fishing_area fishreg gebiet område zona 县 市 都道府県 海域 시도 행정구역별",
)
PERIOD = _column("day", "week season half period time yy 日 周 季节 旬 年月 monat mes mois måned 월")
# Columns whose rows are the same catch over again.
VERSION = _column("source", "data_source version scenario estimate measure variable basis weight_type 来源 口径")
SOURCE = _column("source", "data_source 来源")  # unless each source covers another part of the fleet
# Columns whose rows are parts of one stock's catch.
DIVIDERS = (
    *(AREA, DATE, MONTH, QUARTER, COUNTRY, NUMBER, RECONSTRUCTED, PLACE, PERIOD),
    _column("port", "harbour site 渔港 港口"),
    _column("sector", "fishing_sector catch_type grade size size_class sex 规格 性别"),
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
    r"tacc?s?|(?:catch)?limit|ceiling|allocation|quotas?|(?:fang)?quote|kvoter?|cuota|abc|acl|ofl|advice|allowable|effort|aufwand|esfuerzo|esfor[çc]o|innsats"
    r"|[cl]pue|index|biomass|ssb|recruit(?:s|ment)|price|prix|precio|preis|value|valeur|valor|wert|verdi|revenue"
)
_MEASURES_EASTERN = (
    r"配[额額]|限[额額]|可捕量|漁獲可能量|努力量|[产產]值|生産額|金[额額]|[价價]格|[单單][价價]|할당량|노력량|금액"
)
_MEASURE = re.compile(rf"(?:agreed|total|fishing|landed)?(?:{_MEASURES})|.{{0,4}}(?:{_MEASURES_EASTERN})")
_OF_THE_FLEET = (
    r"(?:kw|gt|boat|vessel|sea|fishing|man)(?:days|hours)|sets|tows|lifts|permits|employment|jobs|fuel|diesel|capacity"
    r"|(?:kilo|mega)?watts?|motors?|engines?|horsepower|tonnage|kw|hp|gr?t"
    r"|fahrzeuge|schiffe|boote|navires|bateaux|barcos|buques|embarca\w+|fartøy\w*"
    r"|båter|fischer|pêcheurs|pescadores|fiskere|puissance|potencia|\w*leistung|motorkraft|jours|días|dias|seetage"
)
_OF_MONEY = (
    r"usd|eur|gbp|cny|rmb|jpy|krw|yuan|yen|income|earnings|profits?|costs?|turnover|subsid(?:y|ies)"
    r"|exchange rate|erlös|umsatz"
)
_OF_THE_SEA = r"temp(?:erature?)?|sst|salinity|rainfall|precipitation|chlorophyll|chla|depth|nao|pdo|enso|soi|amo"
_OF_THE_SEA_EASTERN = r"[水海气氣][温溫]|[温溫盐鹽]度|降[水雨]|[叶葉][绿綠]素|[径徑]流"
_DERIVED = (
    r"change|percent(?:age)?|pct|share|proportion|ratio|uptake|cumulative|average|mean|anteil|andel|porcentaje"
    r"|numbers? of|anzahl|antall|nombre d[e']?|n[úu]mero"
)
_FISHING_TIME = re.compile(
    r"(?:(?:boat|vessel|kw|fishing|sea|trawl(?:ing)?)?(?:days|hours)(?:fished|atsea)?|(?:no|numberof)?hooks|作业天数|出漁日数)"
)
_OTHER_QUANTITY = re.compile(
    rf"(?<![a-z])(?:{_MEASURES}|{_OF_THE_FLEET}|{_OF_MONEY}|{_OF_THE_SEA}|{_DERIVED}|survey|abundance|cv|vessels?|boats?|trips|hauls|hooks|days|hours|fishers|fishermen|licen[cs]es"
    r")(?![a-z])|%|^(?:n|no\.?|num|nb)[ _](?:of|de)[ _]|(?:^|[ _])(?:power|crew|dollars|euros?|fleet size)$"
    rf"|(?:{_MEASURES_EASTERN}|[渔漁]船|船[数數]|[艘隻][数數]|功率|千瓦|[马馬]力|[总總][吨噸]|[吨噸]位|增[减減长長幅]|前年比|척수"
    rf"|[经経][营営]体|어선|日数|[从従][业事](?:者|人员)|[燃柴]油|收入|成本|{_OF_THE_SEA_EASTERN}"
    r"|同比|比重|[占佔]比|指[数數]|[资資]源量|生物量|密度|[网網航]次|[天日人尾][数數]|面[积積])[数數수]?[量率]?$"
)
_OTHER_UNIT = re.compile(
    r"[百千万萬亿億천백만]*(?:[艘隻天日尾个個只人次网網円원척]|小[时時]|美?元|千瓦|[马馬]力|[总總][吨噸]|[厘毫]米)"
    r"|kw|hp|ps|gr?t|[cm]m|°c|%|days?|hours?|numbers?|ind\.?"
    r"|(?:1000 ?|thousand |million |[km])?(?:usd|cny|rmb|yuan|eur|nok|jpy|krw|gbp|[$¥€£])"
    r"|(?:k?g|t|tonnes?|ind\.?|\w?[吨噸克斤尾元]) ?(?:/|per ).+"
)
_PLACE = (
    r"\b(?:sea|bay|gulf|banks?|coast|channel|strait|islands?|ocean|lake|river)$"
    r"|north|south|east|west|central|area|zone|[东東西南北省市県]"
)
_GEAR = (
    r"trawl|seine|net|line|trap|pot|dredge|jig|troll|gear|pole|harpoon|weir|diving|fyke|baitboat|hook|rod\b|spear|hand"
    r"|chalut|filet|senne|palangre|arrastre|cerco|cerquer|enmalle|trål|garn|snurrevad|leine|[网網钓釣笼籠]|망"
)
_SECTOR = (
    r"industrial|artisanal|recreational|commercial|subsistence|sport|foreign|domestic|discard|landing|unreported|bycatch"
    r"|charter|customary|tribal|indigenous|treaty|research|illegal|iuu|released|inshore|offshore|coastal"
    r"|small|medium|large|male|other|misc|unknown|unallocated|rest\b|其[他它]|その他|기타"
)
_SEASON = r"spring|summer|autumn|winter|^(?:q[1-4]|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\b|月"
_PART = re.compile(f"{_PLACE}|{_GEAR}|{_SECTOR}|{_SEASON}")
_MONTH_OR_QUARTER = re.compile(
    r"jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|oct(?:ober)?"
    r"|(?:nov|dec)(?:ember)?|q[1-4]|\d\d?[月월]|第?[1-4一二三四]季度"
)


@lru_cache(maxsize=4096)
def is_other_quantity(header: str) -> bool:
    """Whether a header names something that is no catch, or has a unit that is no mass."""
    text = plain(re.sub(r"(?<=[a-z])(?=[A-Z][a-z]{3})", " ", header))
    bare = BRACKETS.sub("", text).strip()
    units = [*BRACKETS.findall(text), *re.split(r"[ _/]", bare, maxsplit=1)[1:]]
    return bool(_OTHER_QUANTITY.search(bare) or _FISHING_TIME.fullmatch(fold(header))) or any(map(is_other_unit, units))


def is_of_the_sea(header: str) -> bool:
    """Whether a header names temperature, salinity or the like."""
    return bool(re.search(f"(?<![a-z])(?:{_OF_THE_SEA})(?![a-z])|{_OF_THE_SEA_EASTERN}", plain(header)))


def is_other_unit(text: str) -> bool:
    return bool(_OTHER_UNIT.fullmatch(plain(text).strip()))


def is_other_measure(label: str) -> bool:
    """Stricter than `is_other_quantity`, since the label of a row may well be “small boats” or “survey”."""
    words = BRACKETS.sub("", plain(label))
    return "/" not in words and bool(_MEASURE.fullmatch(fold(words)))


def is_known_part(label: str) -> bool:
    """Whether a label names a gear, a sector, a season or a part of the sea."""
    return bool(_PART.search(plain(label))) or is_area_code(label)


def is_place(label: str) -> bool:
    return bool(re.search(_PLACE, plain(label))) or is_area_code(label)


def ends_as_a_part(label: str) -> bool:
    """Stricter than `is_known_part`, since a species may be northern or spotted."""
    return bool(_PART.search(plain(label).rpartition(" ")[2]))


def is_part_of_a_year(label: str) -> bool:
    return bool(_MONTH_OR_QUARTER.fullmatch(fold(label)))


def effort_column(sheet: Sheet) -> int | None:
    """The one column that says effort, whatever stands around the word; or else that of the time spent fishing."""
    labels = {at: BRACKETS.sub("", plain(header)) for at, header in enumerate(sheet.headers) if at not in sheet.sides}
    worded = [
        at
        for at, label in labels.items()
        if any(EFFORT.rank(word) is not None for word in re.split(r"[ _.]", label))
        and not re.search(r"/|per|[cl]pue|creep|catch", label)
    ]
    timed = [at for at, label in labels.items() if _FISHING_TIME.fullmatch(fold(label))]
    found = sheet.candidates(EFFORT) or worded or timed
    return found[0] if len(found) == 1 else None
