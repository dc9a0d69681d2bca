"""Reads shops: a line each in Merc's family, and a file for each zone in CircleMUD's."""

import re
from collections.abc import Sequence

from scripts.errors import quote
from server.tools.importer.records import Area, Shop
from server.tools.importer.scanner import Damage, Scanner, leading_numbers

_HEADER = re.compile(r"(?m)^#([0-9]{1,10})~?[ \t]*$")
_RATE = r"([0-9]{0,6}\.?[0-9]{1,12})\s+"
_MESSAGES = r"(?:[^~]*~){7}\s*-?[0-9]+\s+\w+\s+(-?[0-9]{1,10})\s"  # and then temper, flags and the keeper
# Since version 3 its lists end with -1. Before, they had five numbers each.
_LISTS = (r"\s*((?:[0-9]{1,10}\s+)*+)-1\s+", r"((?:\w[^\n~]*\n\s*)*+)-1\s")
_OLD_LISTS = (r"\s*((?:-?[0-9]{1,10}\s+){5})", r"((?:-?[0-9]+\s+){5})")
_SHOPS = [re.compile(sold + _RATE * 2 + bought + _MESSAGES) for sold, bought in (_LISTS, _OLD_LISTS)]


def add_shop(area: Area, numbers: Sequence[int]) -> None:
    """Adds a shop from its keeper, the types that it buys, its two rates in percent and its two hours."""
    keeper, *types, sell_rate, buy_rate, _, _ = numbers
    area.shops.append(Shop(keeper, None, any(each > 0 for each in types), sell_rate / 100, buy_rate / 100))


def read_shop_section(scanner: Scanner) -> None:
    while scanner.peek() not in ("", "#"):
        at, line = scanner.at, scanner.line()
        if (numbers := leading_numbers(line))[:1] == [0]:
            return
        while 0 < len(numbers) < 10 and (more := leading_numbers(scanner.next_line())) not in ([], [0]):
            numbers += more  # the games read numbers, and not lines
            scanner.line()
        if len(numbers) >= 10:
            add_shop(scanner.area, numbers[:10])
        else:
            scanner.report_damage(
                Damage(at, f"the shop {quote(line)} has too few numbers"), "", "It is left out."
            )


def read_shop_file(scanner: Scanner) -> None:
    headers = list(_HEADER.finditer(scanner.text))
    for header, end in zip(
        headers, [*(each.start() for each in headers[1:]), len(scanner.text)], strict=False
    ):
        if shop := next(filter(None, (each.match(scanner.text, header.end(), end) for each in _SHOPS)), None):
            sold = tuple(vnum for vnum in leading_numbers(shop[1]) if vnum >= 0)
            buys = any(word not in ("-1", "0") for word in shop[4].split())
            scanner.area.shops.append(Shop(int(shop[5]), sold, buys, float(shop[2]), float(shop[3])))
        else:
            damage = Damage(header.start(), "expected its goods, two rates, what it buys and seven messages")
            scanner.report_damage(damage, f"shop #{header[1]}", "It is left out.")
