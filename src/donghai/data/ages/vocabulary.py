"""What the headers, sheet names and labels of a spreadsheet at age mean."""

import re
from itertools import pairwise

from donghai.sheets import Column
from donghai.sheets.words import fold, plain

AGE = Column("age", aliases=("ages", "age_class", "age_group", "年龄", "年龄组", "龄组", "年齡", "年齢"), totals=True)
LENGTH = Column("length", aliases=("length_cm", "length_mm", "length_class", "体长", "叉长", "肛长", "全长", "体长组"))
FLEET = Column("fleet", aliases=("series", "source", "gear", "name", "船队", "作业方式", "调查名称", "序列", "来源"))
ROLE = Column("role", aliases=("fleet_type", "类别"))
QUANTITY = Column("quantity", aliases=("variable", "type", "kind", "data", "slot", "项目", "指标", "变量", "类型"))
VALUE = Column("value", aliases=("values", "数值", "值"))

_WORDS = {
    "catch": "catch catches catch_n catch_numbers catch_number caa cn canum numbers_caught "
    "渔获尾数 渔获量 渔获数量 捕捞尾数 漁獲尾数",
    "survey": "survey surveys index indices survey_numbers survey_index cpue 调查 调查指数 指数 资源量指数 调查尾数",
    "discards": "discards discard discards_n 丢弃 丢弃尾数",
    "numbers": "numbers number n count total 尾数 数量",
    "weight": "weight weights mean_weight waa wt catch_weight catch_wt cw weca 体重 平均体重 渔获体重 體重",
    "stock_weight": "stock_weight stock_wt sw west 种群体重 资源体重",
    "spawning_weight": "spawning_weight ssb_weight 产卵体重",
    "maturity": "maturity mat mature maa mo matprop proportion_mature 性成熟比例 成熟比例 成熟度 性成熟率 成熟率",
    "m": "m natural_mortality nm natmor 自然死亡系数 自然死亡率 自然死亡",
    "f_before_spawning": "f_before_spawning pf fprop harvest_spwn",
    "m_before_spawning": "m_before_spawning pm mprop m_spwn",
    "timing": "timing time 调查时间",
    "cv": "cv 变异系数",
    "sample_size": "sample_size ess 样本量 有效样本量",
    "landings": "landings",
}
_MEANINGS = {fold(word): meaning for meaning, words in _WORDS.items() for word in words.split()}
QUANTITY_COLUMNS = [Column(meaning, aliases=tuple(words.split())) for meaning, words in _WORDS.items()]
ROLES = {"catch": "fisheries", "survey": "surveys", "discards": "discards"}
_TRIMMINGS = re.compile(
    r"[(\[].*?[)\]]|[ _.-](?:at|by)[ _.-](?:age|length)|各?年[龄齡齢][别別组]?"
    r"|[ _.](?:in )?(?:kg|g|thousands?|millions?|1000s?|fish)$"
)
_AGE = re.compile(r"(?:age|a|n|x)?[ _.]*(\d{1,3})(?:\.0+(?:e\+0)?)? ?[龄岁歳歲]?(?:\+|plus|及?以上|\+?[龄岁])*")


def meaning_of(label: str) -> str | None:
    if fold(label) in ("fishery", "fisheries", "渔业"):
        return "catch"
    return _MEANINGS.get(fold(_TRIMMINGS.sub("", plain(label))))


def meaning_in(label: str) -> str | None:
    """Of a sheet's name, a title or a file's name, which may also name the stock or the survey."""
    words = re.split(r"[\W_]+", _TRIMMINGS.sub("", plain(label)))
    pieces = [label, *map("_".join, pairwise(words)), *(word for word in words if len(word) > 2)]
    chinese = sorted((word for word in _MEANINGS if not word.isascii() and word in label), key=len, reverse=True)
    found = [meaning for piece in (*pieces, *chinese) if (meaning := meaning_of(piece))]
    return next((meaning for meaning in found if meaning not in ("numbers", "catch")), next(iter(found), None))


def age_of(label: str) -> int | None:
    found = _AGE.fullmatch(plain(label))
    return int(found[1]) if found else None
