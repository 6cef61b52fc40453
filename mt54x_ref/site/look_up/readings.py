"""How a query becomes keys of the index.

The index carries these patterns to the browser, so they keep to what Python and JavaScript read alike.
"""

from mt54x_ref.fin.formats import BIC
from mt54x_ref.sese.schema import BODIES

LONGEST_QUERY = 400
ELEMENT = "<"
"""Starts the key of an XML path. A path that is not known is tried again without its last step."""
ANY_BIC, ANY_ERROR_CODE = "?bic", "?error"

_FIELD = r"(?:^|[:/ ])(\d\d)[A-Za-z]?(?:::?| ) ?"
_PATH = r"([A-Za-z]\w*(?:/[A-Za-z]\w*)*)"

# Each pattern is replaced throughout, in this order.
REWRITES = (
    (r"\s+", " "),
    (r"""^[ "'`\u201c\u2018]+|[ "'`\u201d\u2019?]+$""", ""),
    (r"^(?:[Ww]hat (?:is|are|does) (?:an? |the )?)| mean$", ""),
    (r"^(?:[Ee]rror(?: code)?|[Ff]ield|[Tt]ag|[Qq]ualifier|[Rr]ule|NAK|BIC) (?=[^ ]*[A-Z0-9.])", ""),
    # A path's step may be numbered, and an element may have a prefix.
    (r"\[\w+\]", ""),
    (r"([</])[a-z]\w*:(?=[A-Z])", "$1"),
    (r"> ?<(?=\w)", "/"),
    (rf"\b(?:Document|{'|'.join(BODIES.values())})/", ""),
)

# Each pattern that is found gives keys. Their hits are listed in this order.
READINGS = (
    (_FIELD + r"(\w{4})//(\w+)", ("$1:$2//$3",)),
    (r"(\w+)>([A-Z0-9]{4})<", ("$1>$2",)),
    (_FIELD + r"(\w+)", ("$1:$2",)),
    (r"23G:\w+/(\w+)", ("23:$1",)),
    (r"^:*(\w{4})(?://| )(\w+)(?:$|[/,])", ("$1//$2",)),
    (r"^:*(\w{4})/\w*/", ("$1/",)),
    # Small letters within a word mark an element, where `UNIT` is a code word and `unit` either.
    (r"^([A-Z][a-z]+[A-Z0-9]\w*)$", (ELEMENT + "$1",)),
    (r"^(.+)$", ("$1",)),
    (r"^([a-zA-Z -]{3,})s$", ("$1",)),
    (r"^(?:\w*</?|/)" + _PATH, (ELEMENT + "$1",)),
    (r"^([A-Za-z]\w*(?:/[A-Za-z]\w*)+)$", (ELEMENT + "$1",)),
    (r"^([A-Za-z]\w*)$", (ELEMENT + "$1",)),
    (r">([A-Z0-9]{4,6})<", ("$1",)),
    (r"[/>]([A-Z]{4,8})(?:$|[/<])", ("own $1",)),
    (r"(?:^|:)\w{4}/(\w+)/", ("scheme $1",)),
    (r"(?:^|[/>])([A-Za-z]{6}\w\w)(\w{3})?(?:$|[< ])", ("$1$2", "$1")),
    (r"(?:^|[:/])(\d\d[A-Za-z])(?::|$)", ("$1",)),
    (r"\{2:[IO](\d{3})", ("mt$1",)),
)

# These are tried only if nothing was found.
LAST_READINGS = ((rf"^{BIC}$", (ANY_BIC,)), (r"^[A-Z]\d\d$", (ANY_ERROR_CODE,)))
