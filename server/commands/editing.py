"""The builder's commands that write the world's files. Each hands an intent to server/editing."""

import re

from scripts.errors import quote
from server.commands.builder_editor import BuilderEditor
from server.commands.building import for_builders
from server.commands.context import Context
from server.commands.finding import names, one_here, within_reach
from server.commands.line_collector import CANCEL, END, LineCollector, TypedText
from server.content.file_names import file_of
from server.content.text_files import LARGEST_FILE
from server.editing import intents
from server.editing.editor import Editor, OpenFile
from server.editing.errors import EditRefused
from server.editing.permissions import EDITABLE_ENDINGS, Author
from server.editing.toml_edits import Typed, parse_keys
from server.text.controls import without_controls
from server.text.words import first_word
from server.world.entities import Player, Thing
from server.world.refusal import Refusal

_MOST_LISTED = 500
_HERE = ("here", "room")
_WORD = re.compile(r'(?:"[^"]*"|\S)+')  # which may have spaces inside quotes


@for_builders("@dig WAY NAME")
def dig(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Makes a new room with exits both ways, as in '@dig down Wine Cellar'. You stay where you are."""
    edits.apply(ctx, intents.dig, ctx.actor.room.address, *_way_and_rest(ctx, "Dig which way, to what room?"))


@for_builders("@link WAY ROOM")
def link(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Makes an exit to a room, by its address or its id in this zone, and a way back if there is none."""
    edits.apply(
        ctx, intents.link, ctx.actor.room.address, *_way_and_rest(ctx, "Link which way, to what room?")
    )


@for_builders("@unlink WAY")
def unlink(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Removes an exit, and its way back."""
    edits.apply(ctx, intents.unlink, ctx.actor.room.address, ctx.require_args("Unlink which way?").strip('"'))


@for_builders("@door WAY NAME")
def door(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Puts a closed door in an exit, as in '@door north oak door'."""
    edits.apply(
        ctx, intents.add_door, ctx.actor.room.address, *_way_and_rest(ctx, "Which way, and what door?")
    )


@for_builders("@item NAME")
def item(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Makes a new kind of item, and puts one in this room."""
    edits.apply(
        ctx, intents.add_thing, ctx.actor.room.address, "item", ctx.require_args("What is it called?")
    )


@for_builders("@npc NAME")
def npc(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Makes a new kind of NPC, and puts one in this room."""
    edits.apply(ctx, intents.add_thing, ctx.actor.room.address, "npc", ctx.require_args("What is it called?"))


@for_builders("@name TARGET = TEXT")
def name(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Renames 'here', 'zone' or a thing. Its id stays."""
    target, text = _sides(ctx, "Name what?")
    edits.apply(ctx, intents.set_key, _file_of(ctx, target), ["name"], text)


@for_builders("@describe TARGET = TEXT")
def describe(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Sets what 'look' shows of 'here' or of a thing."""
    target, text = _sides(ctx, "Describe what?")
    if target.lower() == "zone":
        raise Refusal("A zone has no description. '@set zone credits = TEXT' says who made it.")
    edits.apply(ctx, intents.set_key, _file_of(ctx, target), ["description"], text)


@for_builders("@set TARGET KEY = VALUE")
def set_(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Sets any key in the file of 'here', 'zone' or a thing, as in '@set here vars.price = 3'. The value is
    TOML, or else text. With no value, the key is removed."""
    left, text = _sides(ctx, "Set what?")
    *target, key = _WORD.findall(left)
    if not target:
        raise ctx.ask_again("Set which key of what?")
    file, value = _file_of(ctx, " ".join(target)), Typed(text) if text else None
    edits.apply(ctx, lambda draft: intents.set_key(draft, file, parse_keys(key), value))


@for_builders("@verb TARGET WORD = CODE")
def verb(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Gives 'here', 'zone' or a thing a command in Mogemoge, as in '@verb here wave = player.tell("Hi.");'.
    With no code, the command is removed."""
    left, code = _sides(ctx, "What does the verb do?")
    words = _WORD.findall(left)
    if len(words) < 2:
        raise ctx.ask_again("Give which verb to what?")
    # Both can be several words, so the target is as many as name something.
    sizes = () if words[0].lower() in (*_HERE, "zone") else range(len(words) - 1, 1, -1)
    size = next((size for size in sizes if names(ctx, " ".join(words[:size]), _things(ctx))), 1)
    file, word = _file_of(ctx, " ".join(words[:size])), " ".join(words[size:]).strip('"')
    edits.apply(ctx, intents.set_key, file, ["commands", word], code or None)


@for_builders("@edit FILE")
def edit(ctx: Context[Player], edits: BuilderEditor, collector: LineCollector) -> None:
    """Replaces a file, or makes one, with the lines that you type next, up to one with only a full stop.
    FILE is in this zone, or is a path such as town/inn.moge, or is 'here', 'zone' or a thing."""
    target = ctx.require_args("Edit which file?")
    opened: list[tuple[str, OpenFile]] = []

    def save(typed: TypedText) -> None:
        if typed.is_too_long:
            raise Refusal(f"A file can have {LARGEST_FILE:,} bytes, so nothing was written.")
        if not (text := "".join(f"{line}\n" for line in typed.lines)):
            ctx.tell("Nothing was written.")
            return
        if not opened:
            raise Refusal("That file could not be edited, so nothing was written.")
        file, (_, version) = opened[0]
        edits.write(ctx, lambda editor, author: editor.save(author, file, text, version))

    def open_(editor: Editor, author: Author) -> OpenFile:
        try:
            editor.require_writable()
            return editor.open(author, file)
        except EditRefused as refused:
            raise EditRefused(f"{refused}\n{skipping}") from None

    def invite(found: OpenFile) -> None:
        opened.append((file, found))
        what = f"the new text of {file}" if found.version else f"the new file {file}"
        ctx.tell(f"Type {what}, and then a line with only '{END}'. '{CANCEL}' gives up.")

    # The lines are taken even if the file is refused, or a pasted text would be run as commands.
    collector.start(ctx.actor, LARGEST_FILE, save)
    skipping = f"Your lines are ignored until one with only '{END}'."
    try:
        file = _file_or_path(ctx, target)
    except Refusal as refusal:
        raise Refusal(f"{refusal}\n{skipping}") from None
    edits.in_thread(ctx, open_, invite)


@for_builders("@zone NAME", at_home=False)
def zone(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Makes a new zone with one room, which you can '@teleport' or '@link' to."""
    edits.apply(ctx, intents.add_zone, ctx.require_args("What is the zone called?"))


@for_builders("@delete TARGET")
def delete(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Deletes 'here' with the exits to it, a thing, a file, or 'zone' once it has only one room."""
    target, room = ctx.require_args("Delete what?"), ctx.actor.room
    if target.lower() in _HERE:
        edits.apply(ctx, intents.delete_room, room.address)
    elif target.lower() == "zone":
        edits.apply(ctx, intents.delete_zone, room.definition.zone)
    elif _is_path(target):
        edits.apply(ctx, intents.delete_file, _file_or_path(ctx, target))
    else:
        edits.apply(
            ctx, intents.delete_thing, room.address, one_here(ctx, target, _things(ctx)).definition.id
        )


@for_builders("@files [ZONE | FILE]")
def files(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Lists the files of a zone, by default this one. Or shows one: a path, 'here', 'zone' or a thing."""
    zone = ctx.args.lower() or ctx.actor.room.definition.zone

    def list_(found: list[str]) -> None:
        more = [f"and {len(found) - _MOST_LISTED:,} more"] if len(found) > _MOST_LISTED else []
        ctx.tell("\n".join([*found[:_MOST_LISTED], *more]) or f"You have no files in {zone}.")

    def show(found: OpenFile) -> None:
        if not found.version:
            raise Refusal(f"There is no file {quote(file)}.")
        ctx.tell(f"{file}:\n{without_controls(found.text.expandtabs(4))}".rstrip(), "quoted")

    if zone in ctx.world.zones:
        edits.in_thread(ctx, lambda editor, author: editor.names(author, zone), list_)
    else:
        file = _file_or_path(ctx, ctx.args)
        edits.in_thread(ctx, lambda editor, author: editor.open(author, file), show)


@for_builders("@undo")
def undo(ctx: Context[Player], edits: BuilderEditor) -> None:
    """Takes back your latest write to the files. Each further '@undo' takes back the one before."""
    if ctx.args:
        raise ctx.ask_again("It takes back one write at a time.")
    edits.write(ctx, Editor.undo)


def _way_and_rest(ctx: Context[Player], question: str) -> tuple[str, str]:
    way, rest = ctx.args[1:].partition('"')[::2] if ctx.args.startswith('"') else first_word(ctx.args)
    if not (way.strip() and rest.strip()):
        raise ctx.ask_again(question)
    return way, rest.strip()


def _sides(ctx: Context[Player], question: str) -> tuple[str, str]:
    left, sign, right = ctx.args.partition("=")
    if not (sign and left.strip()):
        raise ctx.ask_again(question)
    return left.strip(), right.strip()


def _things(ctx: Context[Player]) -> list[Thing]:
    near = [*within_reach(ctx), *ctx.actor.room.things]
    return list(dict.fromkeys([*near, *(inner for thing in near for inner in thing.all_things())]))


def _file_of(ctx: Context[Player], target: str) -> str:
    room = ctx.actor.room
    if target.lower() == "zone":
        return f"{room.definition.zone}/zone.toml"
    is_here = target.lower() in _HERE
    return file_of(room.address if is_here else one_here(ctx, target, _things(ctx)).definition.id)


def _is_path(target: str) -> bool:
    return "/" in target or ("." in target and target.lower().endswith(EDITABLE_ENDINGS))


def _file_or_path(ctx: Context[Player], target: str) -> str:
    """Name a file from the world's root. A path starts at this zone unless it starts with a zone or `/`."""
    if not _is_path(target):
        return _file_of(ctx, target)
    path = target.lower()
    is_whole = path.partition("/")[0] in (*ctx.world.zones, "help") or path in ("world.toml", "socials.toml")
    return (
        path.removeprefix("/")
        if is_whole or path.startswith("/")
        else f"{ctx.actor.room.definition.zone}/{path}"
    )
