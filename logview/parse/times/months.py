"""The names of months and weekdays, in the languages that servers are set to."""

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
MONTH = rf"(?i:{'|'.join(MONTHS)})"  # as formats that fix the language write it

_NAMES = (
    # English, German, French, Spanish, Italian, Portuguese, Dutch, Swedish, Polish, Russian
    "january januar jänner janvier enero gennaio janeiro januari stycznia января январь",
    "february februar février fevrier febrero febbraio fevereiro februari lutego февраля февраль",
    "march märz maerz mrz mars marzo março maart mrt marca марта",
    "april avril abril aprile kwietnia апреля апрель",
    "may mai mayo maggio maio mei maj maja мая май",
    "june juni juin junio giugno junho czerwca июня июнь",
    "july juli juillet julio luglio julho lipca июля июль",
    "august août aout agosto augustus augusti sierpnia августа",
    "september septembre septiembre settembre setembro września сентября сентябрь",
    "october oktober octobre octubre ottobre outubro października октября октябрь",
    "november novembre noviembre novembro listopada ноября ноябрь",
    "december dezember décembre decembre diciembre dicembre dezembro grudnia декабря декабрь",
)
_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_NAMES, 1)
    for name in names.split()
    for length in (3, 4, 5, len(name))
    if name[:length] != "jui"  # June or July
}

# A word that starts as some month does. `month_number` says whether it is one.
_STEMS = "|".join(sorted({name[:3] for name in _NUMBERS}))
ANY_MONTH = rf"(?iu:(?:{_STEMS})[^\W\d_]{{0,9}}+)"
WEEKDAY = r"(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]{0,6}"
ANY_WEEKDAY = (
    rf"(?:{WEEKDAY}|(?:Mo|Di|Mi|Do|Fr|Sa|So|ma|di|wo|do|vr|za|zo|lun|mar|mer|mié|jeu|jue|gio|ven"
    r"|vie|s[aá][bm]|d[io]m|seg|ter|qua|qui|sex|Пн|Вт|Ср|Чт|Пт|Сб|Вс)\.?)"
)


def month_number(name: str) -> int | None:
    """From 1 to 12, for a month's name or its abbreviation."""
    return _NUMBERS.get(name.lower().rstrip("."))
