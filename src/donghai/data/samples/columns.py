"""The columns of trip records, hauls and fleet registers, with the headers that usually stand for them."""

from dataclasses import replace

from donghai.core.text import say
from donghai.sheets import AREA, DATE, MONTH, STOCK, YEAR, Column, Table, split_unit
from donghai.sheets.column import UNIT
from donghai.sheets.units import units_in

MOST_DAYS = 366


def _also(words: str) -> tuple[str, ...]:
    return tuple(words.split())


# No "id" or "序号" for a trip: those number the lines, and would make each species a trip of its own.
TRIP = Column("trip", aliases=_also("trip_id trip_no trip_number landing_id 航次 航次号 航次编号 调查编号"))
HAUL = Column("haul", aliases=_also("haul_id haul_no tow tow_id set_id station station_id 网次号 站位 站号"))
PORT = Column("port", aliases=_also("landing_site landing_port harbour harbor site 渔港 港口 漁港"), totals=True)
VESSEL = Column(
    "vessel", aliases=_also("vessel_id vessel_name vessel_no boat boat_id 船名 船号 船名号 渔船 渔船编号 渔船名称 船號")
)
GEAR = Column(
    "gear", aliases=_also("gear_type fishing_gear fishing_method 作业方式 作业类型 渔具 作業方式"), totals=True
)
POWER = Column(
    "power", "number", _also("engine_power engine kw hp horsepower 主机功率 功率 马力 千瓦 主機功率"), unit="power"
)
DAYS = Column(
    "days", "number", _also("days_fished fishing_days days_at_sea trip_days 作业天数 生产天数 出海天数 天数 作業天數")
)
HOURS = Column("hours", "number", _also("hours_fished fishing_hours 作业小时 作业时数 小时数"))
SWEPT = Column("swept", "number", _also("area_swept swept_area swept_km2 area_swept_km2 扫海面积"))
EFFORT = Column("effort", "number", _also("fishing_effort 努力量 捕捞努力量"))
CATCH = Column(
    "catch",
    "number",
    _also("catch_weight landings weight kg 产量 渔获量 渔获重量 重量 產量 漁獲量 density 资源密度"),
    unit="mass",
    assumed_unit="kg",
    minimum=0,
    summed=True,
)
SPECIES = replace(STOCK, aliases=(*STOCK.aliases, "渔获种类", "渔获物"))

# What a record says of its trip, beside the catch.
OF_A_TRIP = (
    *(TRIP, HAUL, DATE, YEAR, PORT, replace(AREA, aliases=(*AREA.aliases, "fishing_area", "渔区", "作业海区"))),
    *(VESSEL, GEAR, POWER, DAYS, HOURS, SWEPT, EFFORT),
)
LINE = Column("line_number", aliases=_also("id no 序号 编号"))
# Read only if a model uses them. They are named here so that they are never taken for species.
COVARIATES = (
    MONTH,
    Column("day", aliases=_also("日")),
    Column("fishers", aliases=_also("crew 船员数 船员人数 人数")),
    Column("depth", aliases=_also("depth_m 水深")),
    Column("lat", aliases=_also("latitude 纬度")),
    Column("lon", aliases=_also("long longitude 经度")),
    Column("tonnage", aliases=_also("gt grt 吨位 总吨 总吨位"), unit="mass"),
    LINE,
)

TOTAL_POWER = Column(
    "total_power", "number", _also("fleet_power 总功率 總功率 功率合计"), unit="power", minimum=0, summed=True
)
MEAN_POWER = Column("mean_power", "number", _also("average_power 平均功率 单船功率"), unit="power", minimum=0)
VESSELS = Column(
    "vessels",
    "number",
    _also("n_vessels number_of_vessels vessel_count boats 船数 艘数 渔船数 渔船数量 船數"),
    minimum=0,
    summed=True,
    filled=True,
)
YEARLY_DAYS = replace(
    DAYS,
    aliases=(*DAYS.aliases, *_also("mean_days days_per_year 平均作业天数 年作业天数 年均作业天数")),
    minimum=0,
    maximum=MOST_DAYS,
)
BAND = Column("band", aliases=_also("power_band power_class 功率段"), totals=True)


def tell_of_assumed_unit(table: Table, position: int, column: Column, unit: str, *, matters: bool) -> None:
    """Say so if nothing gives this column's unit."""
    sheet, dimension = table.sheet, column.unit
    assert dimension
    header = sheet.headers[position]
    lines = (*sheet.title, header, sheet.layout.groups[position])
    stated = split_unit(header, dimension)[1] or any(units_in(line, dimension) for line in lines)
    if not (column.stated_unit or stated or sheet.find(UNIT) is not None):
        message = say("“{header}” has no unit, and is taken as {unit}.", header=header, unit=unit)
        tell = sheet.log.warn if matters else sheet.log.note
        tell(message, file=table.file, location=sheet.header_address(position))
