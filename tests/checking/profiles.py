"""Writes small profiles, each rule or mark on its own lines."""

from mt54x_ref.markets.targets import is_mt_field

HEAD = """format = 1
id = "bank/x"
section = "1"
types = {types}
syntaxes = ["{syntax}"]
guide = {{ publisher = "Bank", title = "Guide", edition = "1" }}
"""


def write_profile(folder, *rules, syntax="mt", types=(540, 541, 542, 543), more=""):
    """A rule is its keys, parted by ` & `. The rules are named r1, r2 and so on."""
    tables = (
        f'[[rule]]\nid = "r{number}"\ntitle = "Rule {number}"\n' + rule.replace(" & ", "\n") + "\n"
        for number, rule in enumerate(rules, 1)
    )
    path = folder / "bank.toml"
    path.write_text(HEAD.format(types=list(types), syntax=syntax) + "".join(tables) + more)
    return path


def syntax_of(rule):
    field = rule.split('"')[1]
    return "mt" if is_mt_field(field) or field.startswith("header/") else "sese"
