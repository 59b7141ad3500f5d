"""What readers see in place of the names of procedures and operating models."""

from donghai.core.tables import Row
from donghai.report.language import Text, _, listed
from donghai.report.names import Names

RULES = Names(
    recommended=_("Recommended"),
    no_fishing=_("No fishing"),
    perfect_knowledge=_("Perfect knowledge"),
    current_advice=_("Today's advice"),
    current_catch=_("Today's catch"),
    current_effort=_("Today's effort"),
    constant_catch=_("Constant catch"),
    average_catch=_("Average catch"),
    dcac_40=Text("DCAC", "DCAC"),
    effort_limit=_("Effort limit"),
    closed_season=_("Longer closure"),
    effort_by_index=_("Effort by index"),
    effort_by_length=_("Effort by length"),
    islope=_("Index slope"),
    itarget=_("Index target"),
    two_over_three=_("ICES 2-over-3"),
    rb=Text("ICES rb", "ICES rb"),
    rfb=Text("ICES rfb", "ICES rfb"),
    chr=Text("ICES chr", "ICES chr"),
    harvest_rate=_("Harvest rate"),
    harvest_rule=_("Harvest rule"),
)
MODELS = Names(
    reference=_("Reference"),
    low_biomass=_("Low biomass"),
    middle_biomass=_("Middle biomass"),
    high_biomass=_("High biomass"),
    misreporting=_("Trend in misreporting"),
    effort_creep=_("Effort creep"),
    hyperstable_index=_("Index hides a decline"),
    poor_recruitment=_("Poor recruitment"),
    production=_("Production model"),
    young_fish=_("Young, heavily fished stock"),
)
MODEL_MEANINGS = Names(
    reference=_("The stock starts anywhere in the range of the calibrated status, or of its assessment by age."),
    low_biomass=_("It starts in the lowest third of that range."),
    middle_biomass=_("It starts in the middle third."),
    high_biomass=_("It starts in the highest third."),
    misreporting=_("More and more of the catch goes unrecorded."),
    effort_creep=_("The same effort catches more each year."),
    hyperstable_index=_("The index falls more slowly than the stock."),
    poor_recruitment=_("Recruitment is 40% lower for the first ten years."),
    production=_("The stock has no age structure."),
    young_fish=_("Fish are caught and spawn from their first birthday, and F is two to four times M."),
)
OUTCOMES = Names(none_safe=_("None is safe"), not_evaluated=_("Not tested."))
STRUCTURES = Names(
    ages=_("Age-structured, by month"), production=_("Production model"), assessment=_("The assessment by age")
)
NEW_DATA = Names({"index": _("A survey"), "lengths": _("Length samples"), "index+lengths": _("Both")})


def procedure_name(row: Row) -> Text:
    name = RULES[row["rule"]]
    return _("{name}, tuned", name=name) if row["tuned"] else name


def new_data_names(new_data: str) -> Text:
    return listed(NEW_DATA[name] for name in new_data.split("+"))
