"""Converts the records of the old areas to the text of our TOML files."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from server.content.definitions import Latch
from server.content.schema import LONGEST_NAME, LONGEST_PROSE
from server.text import english
from server.text.matching import words_of
from server.tools.importer import names, prose, toml_writer
from server.tools.importer.colour_codes import marked_up
from server.tools.importer.exits import LinkedExit, Lock, join_rooms, settle_lock
from server.tools.importer.helps import help_files
from server.tools.importer.kit_tables import KITS, WORLD_TABLES, KitTables, slot_of
from server.tools.importer.limits import MOST_DETAIL
from server.tools.importer.records import (
    CLOSEABLE,
    CLOSED,
    LOCKED,
    PICKPROOF,
    Area,
    Entry,
    Mobile,
    Object,
    Room,
    Thing,
)
from server.tools.importer.report import Changed, ImportReport, Kept, Lost
from server.tools.importer.resets import Copy, Placements
from server.tools.importer.script_reader import attach_scripts
from server.tools.importer.scripts import ScriptParts, Scripts
from server.tools.importer.socials import socials_file
from server.tools.importer.start import choose_start, reach
from server.tools.importer.vnum_index import VnumIndex

_LONGEST_RESET = 365 * 24 * 60


class Variant(NamedTuple):
    """A thing together with one set of starting contents.

    Contents are part of a thing's file, so a thing that resets fill in several ways needs several files.
    """

    thing: Thing
    contents: tuple["Variant", ...]
    worn: tuple["Variant", ...] = ()


class Converter:
    """Gives every record an id, and then makes the files of each zone and of the world."""

    def __init__(self, areas: Sequence[Area], report: ImportReport) -> None:
        self._areas, self._report = areas, report
        self.zones = [area for area in areas if area.rooms or area.mobiles or area.objects]
        rooms = [room for area in areas for room in area.rooms]
        self._vnums = VnumIndex(areas, report)
        attach_scripts(areas, self._vnums, report)
        placements = Placements(areas, self._vnums, report)
        self._ways = join_rooms(rooms, self._vnums, placements, report)
        self._start = choose_start(areas, self._ways, self._vnums)
        report.add(Kept.UNREACHABLE_ROOM, len(rooms) - reach(self._start, self._ways, set()))
        self._kits = KitTables(areas, self._vnums, placements, report)
        self._variants: dict[Thing, Counter[Variant]] = defaultdict(Counter)
        self._contents = {room: self._variants_of(copies) for room, copies in placements.in_room.items()}
        named = [(area.name, area.source.files[0].stem) for area in self.zones]
        self._zone_ids = dict(zip(self.zones, names.ids_for(named, "area"), strict=True))
        self._ids: dict[Entry | Variant, str] = {}
        for area in self.zones:
            self._give_ids(area)
        self._scripts = Scripts(areas, self._vnums, lambda entry: self._ref(entry, None), report)

    def world_files(self) -> dict[str, str]:
        start, scripts = self._start, self._scripts.of_world()
        keys = {
            "name": names.title(start.area.name),
            "start": self._ref(start, None),
            "markup": True,
            "kits": KITS,
            **scripts.keys,
        }
        files = {
            "world.toml": toml_writer.document([], keys, **WORLD_TABLES, **scripts.tables),
            **scripts.files,
        }
        files |= socials_file(self._areas, self._report) | help_files(self._areas, self._report)
        notices = [f"{name}\n\n{text.strip()}\n" for area in self._areas for name, text in area.notices]
        return files | ({"CREDITS.txt": "\n\n".join(notices)} if notices else {})

    def files_of(self, area: Area) -> dict[str, str]:
        zone = self._zone_ids[area]
        files = {f"{zone}/zone.toml": self._zone(area)}
        for room in area.rooms:
            scripts = self._scripts.of(room)
            files |= {f"{zone}/{self._ids[room]}.toml": self._room(room, scripts), **scripts.files}
        for thing in (*area.objects, *area.mobiles):
            folder, scripts = "items" if isinstance(thing, Object) else "npcs", self._scripts.of(thing)
            files |= {f"{zone}/{folder}/{id}.toml": text for id, text in self._thing(thing, scripts).items()}
            files |= scripts.files
        for kind, entries in (Kept.ROOM, area.rooms), (Kept.ITEM, area.objects), (Kept.NPC, area.mobiles):
            self._report.add(kind, len(entries))
        return files

    def _variants_of(self, copies: Iterable[Copy]) -> tuple[Variant, ...]:
        variants = list(map(self._variant_of, copies))
        for variant in variants:
            self._variants[variant.thing][variant] += 1
            self._report.add(Kept.PLACED_NPC if isinstance(variant.thing, Mobile) else Kept.PLACED_ITEM)
        return tuple(variants)

    def _variant_of(self, copy: Copy) -> Variant:
        """Sorts a copy's contents by vnum, so that the order of resets makes no new variant."""
        contents = sorted(copy.contents, key=lambda each: each.thing.vnum)
        worn: dict[str, Copy] = {}  # one thing to a slot, so a second ring is carried
        for each in contents:
            if each.is_worn and isinstance(each.thing, Object) and (slot := slot_of(each.thing)):
                worn.setdefault(slot, each)
        carried = [each for each in contents if each not in worn.values()]
        return Variant(copy.thing, self._variants_of(carried), self._variants_of(worn.values()))

    def _give_ids(self, area: Area) -> None:
        for entries, fallback in ((area.rooms, "room"), (area.objects, "item"), (area.mobiles, "npc")):
            ids = names.ids_for([(entry.name, str(entry.vnum)) for entry in entries], fallback)
            self._ids.update(zip(entries, ids, strict=True))
        for thing in (*area.objects, *area.mobiles):
            variants = self._variants[thing] or Counter([Variant(thing, ())])
            self._variants[thing] = variants
            for number, (variant, _) in enumerate(variants.most_common(), 1):
                self._ids[variant] = self._ids[thing] + (f"-{number}" if number > 1 else "")

    def _ref(self, target: Entry | Variant, asker: Area | None) -> str:
        area = target.thing.area if isinstance(target, Variant) else target.area
        return self._ids[target] if area is asker else f"{self._zone_ids[area]}/{self._ids[target]}"

    def _refs(self, targets: Iterable[Entry | Variant], asker: Area) -> list[str]:
        return [self._ref(target, asker) for target in targets]

    def _zone(self, area: Area) -> str:
        origin = f"Imported from {', '.join(file.name for file in area.source.files)}."
        keys: dict[str, toml_writer.Value] = {"name": names.title(area.name) or self._zone_ids[area]}
        if area.reset_minutes:
            keys["reset"] = min(area.reset_minutes, _LONGEST_RESET) * 60
        if area.credits:
            keys["credits"] = self._prose("\n\n".join(area.credits))
        self._report.add(Kept.ZONE)
        self._report.add(Kept.CREDITS, bool(area.credits))
        return toml_writer.document([origin], keys)

    def _room(self, room: Room, scripts: ScriptParts) -> str:
        area, contents = room.area, self._contents.get(room, ())
        keys: dict[str, toml_writer.Value] = {
            "vnum": room.vnum,
            "name": _name(names.title(room.name), room) or f"Room {room.vnum}",
            "description": self._prose(room.description),
            **({"landmark": True} if room is self._start else {}),
            "items": [self._ref(each, area) for each in contents if isinstance(each.thing, Object)],
            "npcs": [self._ref(each, area) for each in contents if isinstance(each.thing, Mobile)],
        }
        exits = {way.name: self._exit(way, way.to, area) for way in self._ways[room] if way.to}
        return toml_writer.document(
            [_origin(room)],
            keys | scripts.keys,
            exits=exits,
            details=self._details(room),
            **self._kits.of_room(room),
            **scripts.tables,
        )

    def _exit(self, way: LinkedExit, to: Room, area: Area) -> toml_writer.Value:
        keys: dict[str, str | bool] = {"to": self._ref(to, area)}
        if way.lock:
            keys |= {"door": way.door, **self._lock(way.lock, "closed", area)}
        keys |= {
            key: True for key, is_so in (("hidden", way.is_hidden), ("one_way", way.is_one_way)) if is_so
        }
        return keys if len(keys) > 1 else keys["to"]

    def _lock(self, lock: Lock, default: Latch, area: Area) -> dict[str, str | bool]:
        keys: dict[str, str | bool] = {"key": self._ref(lock.key, area)} if lock.key else {}
        if lock.latch == "locked":
            keys["locked"] = True
        elif lock.latch != default:
            keys["closed"] = lock.latch == "closed"
        return keys

    def _details(self, room: Room) -> dict[str, str]:
        views = [(Kept.EXTRA, *extra) for extra in room.extras]
        views += [
            (Kept.EXIT_VIEW, way.name, way.description) for way in self._ways[room] if way.description.strip()
        ]
        details: dict[str, str] = {}
        space = MOST_DETAIL
        for kind, keywords, written in views:
            words, text = " ".join(words_of(keywords)), self._prose(written)
            space -= len(words) + len(text) + 20
            if words and text and space > 0:
                is_new = details.get(words, text) == text
                details[words] = text if is_new else self._cut(f"{details[words]}\n\n{text}")
                self._report.add(kind)
            else:
                self._report.add(Lost.EXTRA)
        return details

    def _thing(self, thing: Thing, scripts: ScriptParts) -> dict[str, str]:
        """Returns the text of the file for each variant of an item or NPC, by id."""
        name = names.thing_name(thing.name or thing.keywords or "something", thing.presence)
        # It has no details of its own, so looking at it shows them all, and its own first.
        own = {*words_of(name), *words_of(thing.keywords)}
        extras = sorted(
            thing.extras, key=lambda extra: set(words_of(name)).isdisjoint(words_of(extra.keywords))
        )
        texts = [text for text in (thing.description, *(extra.text for extra in extras)) if text.strip()]
        if not thing.description.strip() and all(own.isdisjoint(words_of(each.keywords)) for each in extras):
            texts.insert(0, thing.presence)
        self._report.add(Kept.EXTRA, len(extras))
        description = self._cut("\n\n".join(dict.fromkeys(map(self._prose, texts))))
        keys: dict[str, toml_writer.Value] = {
            "vnum": thing.vnum,
            "name": _name(name, thing),
            "description": description or english.sentence(f"{english.a(name)}."),
            "here": self._prose(thing.presence) or [],
            "keywords": names.keywords_for(
                name, " ".join([thing.keywords, *(each.keywords for each in extras)])
            ),
        }
        variants = self._variants[thing]
        if isinstance(thing, Object):
            keys |= self._item_keys(thing, is_filled=any(variant.contents for variant in variants))
            tables = self._kits.of_item(thing)
        else:
            assert isinstance(thing, Mobile)
            tables = self._kits.of_npc(thing, lambda goods: self._refs(goods, thing.area))
        self._report.add(Kept.VARIANT, len(variants) - 1)
        (usual, _), *others = variants.most_common()
        keys |= {**scripts.keys, "items": self._refs(usual.contents, thing.area)}
        tables.setdefault("gear", {})["wears"] = self._refs(usual.worn, thing.area)
        files = {self._ids[usual]: toml_writer.document([_origin(thing)], keys, **tables, **scripts.tables)}
        return files | {self._ids[variant]: self._heir(variant, usual) for variant, _ in others}

    def _heir(self, variant: Variant, usual: Variant) -> str:
        """Returns the file of a variant, which has only what differs from the usual one."""
        keys: dict[str, toml_writer.Value] = {"like": self._ids[usual]}
        area = variant.thing.area
        if variant.contents != usual.contents:
            keys["items"] = tuple(self._refs(variant.contents, area))
        gear = {"wears": tuple(self._refs(variant.worn, area))} if variant.worn != usual.worn else {}
        return toml_writer.document([_origin(variant.thing)], keys, gear=gear)

    def _item_keys(self, item: Object, is_filled: bool) -> dict[str, toml_writer.Value]:
        keys: dict[str, toml_writer.Value] = {} if item.portable else {"portable": False}
        if not item.container and not is_filled:
            return keys
        self._report.add(Kept.CONTAINER)
        if not item.lid & (CLOSEABLE | CLOSED):
            return keys | {"container": True, "lid": False}
        key = self._vnums.find(Object, item.key, item.area)
        self._report.add(Lost.KEY, bool(item.key and not key))
        latch: Latch = "open" if not item.lid & CLOSED else "locked" if item.lid & LOCKED else "closed"
        lock = settle_lock(latch, key, not item.lid & PICKPROOF, self._report)
        return {**keys, "container": True, **self._lock(lock, "open", item.area)}

    def _prose(self, written: str) -> str:
        return self._cut(marked_up(prose.tidy(written), written))

    def _cut(self, text: str) -> str:
        self._report.add(Changed.CUT, len(text) >= LONGEST_PROSE)
        return text[: LONGEST_PROSE - 1]  # a block of TOML adds a newline


def _name(name: str, entry: Entry) -> str:
    coloured = marked_up(name, entry.name)
    return coloured if len(coloured) <= LONGEST_NAME else name


def _origin(entry: Entry) -> str:
    return f"From {entry.file.name}"
