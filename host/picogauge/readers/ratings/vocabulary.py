"""The headings of a sheet of gaugings, and of a record of stage."""

from ..sheets.columns import Column

STAGE = Column(
    "stage_m",
    "length",
    "stage* level lvl wl h gh ght w gage+height gauge+height gage+ht gauge+ht height staff water+depth sensor+depth "
    "pegel* wasserstand hauteur cote niveau nivel cota altura livello vannstand vattenstand waterstand уровень 水位",
    label="Stage",
    also="water river surface mean gage gauge va reading observed recorded measured corrected eau agua",
    never="zero shift* change diff* error u sigma sd uncert* qual* flag* code cd battery",
)
# A heading of a distance down to the water. "Stage below the weir" is none.
DOWNWARD = (
    r"(?i)(depth|distance|down)[\W_]*to(?![a-z])|(?<![a-z])dtw(?![a-z])|abstich"
    r"|below[\W_]+(the )?(land|ground|surface|top|measuring)"
)
# A heading of the water over a sensor, which is seldom at the gauge's zero.
OVER_SENSOR = r"(?i)(sensor|logger|transducer|probe)[\W_]*depth|depth.*(sensor|logger|transducer|probe)"
LOGGED_SITE = Column(
    "site",
    None,
    "site site+no site+id site+name station station+id station+name station+no",
    False,
    "Site",
    strict=True,
)
TIMES = [
    Column(
        "time",
        None,
        "time date+time datetime timestamp t dt zeit* uhrzeit heure hora temps",
        False,
        "Time, or date and time",
        also="measurement start local utc gmt iso",
        never="zone tz elapsed end duration",
    ),
    Column("date", None, "date datum fecha data jour 日期 дата", False, "Date", also="measurement visit", strict=True),
    *(
        Column(key, None, names, False, key.capitalize(), strict=True)
        for key, names in (
            ("year", "year yr yyyy annee jahr ano"),
            ("month", "month mois monat mes"),
            ("day", "day tag dia"),
            ("hour", "hour hr"),
            ("minute", "minute"),
        )
    ),
]
_NOT_FLOW = "u u95 uncert* sigma sd error diff* rated rating low high unit* qual* cd code"
_OF_FLOW = "pct % percent uncert* q discharge flow standard std relative"
GAUGINGS = [
    STAGE,
    Column(
        "discharge_m3_s",
        "discharge",
        "q discharge* disch flow streamflow caudal* gasto debit* vazao abfluss* durchfluss* portata debiet "
        "расход* 流量",
        label="Discharge",
        also="measured gauged observed total va rate",
        never=_NOT_FLOW,
    ),
    Column(
        "u_pct", None, "u+pct u+% uq+% uncert*+% uncert*+pct sigma+%", False, "Standard uncertainty, %", _OF_FLOW, "95"
    ),
    Column("u95_pct", None, "u+95 95+%", False, "Uncertainty at 95 %, in %", _OF_FLOW),
    Column("u_m3_s", "discharge", "uq q+sigma q+sd discharge+sd", False, "Standard uncertainty, as a discharge"),
    Column("site", None, "site site+no site+name station+id station+name station+no river", False, "Site", strict=True),
    Column("doubts", None, "", False, "Doubts", strict=True),
    Column("depth_m", "length", "depth* tiefe profondeur profundidad", False, "Depth, which a rating does not use"),
    *TIMES,
]
