"""The columns of a stock sheet and the setting that each gives: ours, and those of CMSY's and LBB's ID files."""

from dataclasses import replace

from donghai.core.settings.given_priors import RESILIENCE_WORDS
from donghai.sheets import STOCK, Column


def _text(name: str, aliases: str = "") -> Column:
    return Column(name, "text", tuple(aliases.split()))


def _number(name: str, aliases: str = "") -> Column:
    return Column(name, "number", tuple(aliases.split()))


def _length(name: str, aliases: str = "") -> Column:
    return replace(_number(name, aliases), unit="length")


def _year(name: str, aliases: str = "") -> Column:
    return Column(name, "year", tuple(aliases.split()))


def _ends(name: str, stems: str, **options: object) -> tuple[Column, ...]:
    """The two columns of a range: each stem with each word for its lower end, and for its upper end."""
    return tuple(
        Column(f"{name}_{words[0]}", "number", tuple(s + w for s in (name, *stems.split()) for w in words), **options)  # type: ignore[arg-type]
        for words in (("lo", "low", "lower", "min", "下限"), ("hi", "high", "upper", "max", "上限"))
    )


ID = replace(STOCK, aliases=(*STOCK.aliases, "id", "code", "代码"), required=True, filled=True)
LABELS = (
    _text("name", "english_name common_name 英文名 英文名称 名称 名稱"),
    _text("name_zh", "chinese_name 中文名 中文名称 中文名稱"),
    _text("scientific_name", "latin_name 学名 學名 拉丁名 拉丁学名 species"),
    _text("habitat", "栖息类型 栖息水层 生态类型 棲息類型"),
    _text("thermal", "thermal_group 适温性 适温类型 適溫性"),
)
TRAITS = (
    replace(_number("trophic_level", "TL troph 营养级 營養級"), minimum=1, maximum=6),
    replace(_number("local_trophic_level", "trophic_level_ecopath 本地营养级"), minimum=1, maximum=6),
    replace(_number("preferred_temperature_c", "preferred_temperature 适宜水温 最适水温"), minimum=-2, maximum=40),
)

RANGES = {
    "priors.r": _ends("r", "内禀增长率"),
    "priors.k": _ends("k", "环境容纳量", unit="mass"),
    "priors.start": _ends("start", "stb 初始 起始 初期", unit="share"),
    "priors.mid": _ends("mid", "intb 中间 中期", unit="share"),
    "priors.end": _ends("end", "endb 末期 末年 最终", unit="share"),
    "priors.q_years": (_year("q_start"), _year("q_end")),
}

SINGLES = {
    "priors.resilience": _text("resilience", "恢复力 恢復力 恢复力等级 种群恢复力 弹性"),
    "priors.mid_year": _year("mid_year", "int.yr 中间年份 中期年份"),
    "series.first_year": _year("first_year", "start_year 起始年份 开始年份 起始年"),
    "series.last_year": _year("last_year", "end_year 结束年份 终止年份 截止年份"),
    "series.effort_creep": _number("effort_creep", "e.creep 捕捞效率年增长率"),
    "life.linf_cm": _length("linf_cm", "Linf.user Loo 渐近体长 极限体长 渐近长度"),
    "life.growth_k": replace(_number("growth_k", "K vbK 生长系数 生长参数K"), maximum=20),
    "life.t0": _number("t0", "理论初始年龄"),
    "life.l50_cm": _length("l50_cm", "Lm50 Lm Lmat 性成熟体长 初次性成熟体长"),
    "life.l95_cm": _length("l95_cm", "Lm95"),
    "life.age_maturity": _number("age_maturity", "age_at_maturity tm tmat amat a50 性成熟年龄 初次性成熟年龄"),
    "life.weight_a": _number("weight_a", "a lwa 条件因子"),
    "life.weight_b": _number("weight_b", "b lwb 幂指数"),
    "life.max_age": _number("max_age", "tmax amax longevity 最大年龄 寿命"),
    "life.m": _number("m", "natural_mortality 自然死亡系数 自然死亡率"),
    "life.temperature_c": _number("temperature_c", "temperature temp 水温 平均水温"),
    "life.length_type": _text("length_type", "长度类型 体长类型"),
    "life.source": _text("source", "life_source reference 来源 资料来源 参考文献"),
    "lbb.cut_cm": _length("Lcut.user"),
    "lbb.lc_cm": _length("Lc.user"),
    "lbb.start_cm": _length("Lstart.user"),
    "lbb.m_k": _number("MK.user"),
    "lbb.merge_years": Column("MergeLF", "bool"),
}

# Columns that hold one of a few words: the settings that each word gives.
CHOICES: dict[Column, dict[str | bool, dict[str, object]]] = {
    _text("btype"): {"None": {"series.indices": ()}, "CPUE": {}, "biomass": {"series.absolute_index": True}},
    Column("force.cmsy", "bool"): {True: {"headline": "cmsy"}, False: {}},
    Column("GausSel", "bool"): {True: {"lbb.selectivity": "gaussian"}, False: {}},
    _text("Pile"): {"0": {"lbb.pile_up": False}, "1": {"lbb.pile_up": True}, "999": {"lbb.pile_up": "estimate"}},
}
LBB_YEARS, LBB_GEARS, LBB_IN_MM = _text("Years.user"), _text("Gears.user"), Column("mm.user", "bool")

# Other ways to write the values of a setting.
WORDS = {
    "priors.resilience": RESILIENCE_WORDS,
    "life.length_type": {
        "total": "TL total_length 全长 全長",
        "fork": "FL fork_length 叉长 叉長",
        "standard": "SL standard_length 体长 體長 标准体长",
        "carapace": "CL carapace_length 头胸甲长 甲长",
        "mantle": "ML mantle_length 胴长 胴背长",
        "anal": "AL anal_length preanal 肛长",
    },
}

NUMBERING = "no 序号"
# What CMSY's and LBB's own programs only print, or do not read.
CMSY_UNUSED = (
    "Region Subregion Group EnglishName Source MinOfYear MaxOfYear Flim Fpa Blim Bpa Bmsy FMSY MSY MSYBtrigger B40 M "
    "Fofl last_F Continent"
)
LBB_UNUSED = "File Year.select"
