"""Help on each command, and the longer topics in the folder `topics`."""

from collections.abc import Mapping
from importlib.resources import files
from typing import get_args

from scripts.ap.syntax import spell
from scripts.errors import quote
from server.actions import perception
from server.commands.context import Context
from server.commands.table import CommandTable, Group, command
from server.content.definitions import Letter
from server.content.help_pages import topic_of
from server.scripting.mogemoge.verbs import Verbs
from server.text.colours import without_colour
from server.text.directions import DIRECTIONS, exit_name
from server.text.slips import likely_meant
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal

# ap-events.txt is the topic `ap events`.
TOPICS = {
    file.name.removesuffix(".txt").replace("-", " "): file.read_text(encoding="utf-8").rstrip()
    for file in files("server.commands").joinpath("topics").iterdir()
    if file.name.endswith(".txt")
}
_OTHER_NAMES = dict.fromkeys(("new", "start", "basics", "beginner", "intro", "play", "playing"), "newbie")
_OTHER_NAMES |= dict.fromkeys(("movement", "moving", "directions", "speedwalk"), "go")
_OTHER_NAMES |= dict.fromkeys(("parser", "typing", "syntax", "abbreviations", "pronouns", "things"), "naming")
_OTHER_NAMES |= dict.fromkeys(("script", "scripts", "scripting", "program", "programs", "programming"), "do")
_OTHER_NAMES |= dict.fromkeys(("build", "builder"), "building")

# Where `help do WORD` leads, and `help WORD` if no command has that name.
_DO_TOPICS = {
    "do steps": "repeat loop loops while until for if otherwise try ask set add show wait collect variables",
    "do tests": "test values senses here me see carry random wander",
    "do events": "event events when every",
    "do macros": "macro macros to run edit find explore patrol tour greet",
}


def is_help_topic(topic: str) -> bool:
    """Whether `help` has a page of this name that is not a command's."""
    return topic in TOPICS or topic in _OTHER_NAMES


@command(
    "Looking",
    "help [COMMAND | TOPIC | search WORDS]",
    "? commands h",
    short="he",
    wordings=[
        "how do i play -> newbie",
        "how to play -> newbie",
        "what do i do -> newbie",
        "what can i do",
        "how do|can i *",
        "how to *",
    ],
)
def help_(ctx: Context[Player], table: CommandTable, verbs: Verbs) -> None:
    """Lists the commands, explains one, or finds those that mention some words."""
    topic = " ".join(ctx.args.lower().split())
    topic = topic.rstrip(".?!") or topic
    if topic in ("me", "please", "me please"):
        topic = ""
    pages = ctx.world.definition.help_pages
    if page := pages.get(topic_of(topic)):
        ctx.tell(page)
        return
    if topic in verbs.near(ctx.actor) and not _is_usual(table, ctx.actor, topic):
        ctx.tell(f"{quote(topic)} is a command of this place, or of something here. Try it.")
        return
    ctx.tell(_topic(table, ctx.actor, topic, pages) if topic else _overview(ctx, table, verbs))


def _is_usual(table: CommandTable, player: Player, word: str) -> bool:
    """Whether a place's own verb of this name only varies what everyone does anyway, as with `take`.

    Any other is news to the player, such as the `sit` of a throne room, so help points it out.
    """
    found = table.find(player, word)
    return word in DIRECTIONS or (found is not None and found.group not in ("Extras", "Game", "Socials"))


def _is_alias(table: CommandTable, word: str) -> bool:
    return word in table.by_word and table.by_word[word].name != word


def _overview(ctx: Context[Player], table: CommandTable, verbs: Verbs) -> str:
    lines = ["Commands ('help take' explains one):"]
    for group in get_args(Group):
        names = [each.name for each in table.available_to(ctx.actor) if each.group == group]
        if group == "Moving":
            names = ["north", "east", "south", "west", "up", "down", *names]
        if names and group != "Socials":  # `socials` lists those
            lines.append(f"  {group}: {', '.join(names)}")
    near = {
        *verbs.near(ctx.actor),
        *(exit.name for exit in perception.exits(ctx.world, ctx.actor)),
    }
    if local := sorted(
        word for word in near if not _is_usual(table, ctx.actor, word) or _is_alias(table, word)
    ):
        lines.append(f"  Here: {', '.join(local)}")
    if pages := ctx.world.definition.help_pages:
        lines.append(f"  About this world: {', '.join(sorted(pages))}")
    return "\n".join(
        [
            *lines,
            "Your avatar can be programmed: 'help do' teaches you in a few minutes.",
            "'help search WORD' finds more. A speedwalk such as 3n2e takes you far.",
            "New here? 'help newbie' starts you off, and 'help naming' saves you typing.",
        ]
    )


def _topic(table: CommandTable, player: Player, topic: str, own_pages: Mapping[str, str]) -> str:
    topic = topic if table.find(player, topic) else _OTHER_NAMES.get(topic, topic)
    if topic in TOPICS:
        return TOPICS[topic] + (_letters_here(player) if topic in ("ap", "ap letters") else "")
    if topic.startswith("search "):
        return _search(table, player, topic.removeprefix("search "), own_pages) or "No help mentions that."
    if topic.startswith("do "):
        return TOPICS[_do_topic(topic[3:]) or "do chat"]
    if topic.startswith("ap "):
        return _topic(table, player, "ap chat", own_pages)
    entry = table.find(player, "go" if exit_name(topic) in (*DIRECTIONS, *player.room.exits) else topic)
    word = first_word(topic)[0]  # help pick up
    entry = (
        entry or table.find(player, word) or next((each for _, each in table.wordings.get(word, ())), None)
    )
    if entry is None:
        if page := _do_topic(topic):
            return TOPICS[page]
        entry = table.find(player, f"@{topic}")  # help dig
    if entry is None:
        meant = likely_meant(
            topic, [*TOPICS, *own_pages, *(each.name for each in table.available_to(player))]
        )
        hint = f"Did you mean '{meant}'?" if meant else ""
        if not hint and len(topic) > 3 and (found := _search(table, player, topic, own_pages)):
            return found
        raise Refusal(f"There is no help on {quote(topic)}. {hint or 'Try help by itself.'}")
    also = [f"Also: {' '.join(entry.aliases)}"] if entry.aliases else []
    return "\n".join([entry.usage, entry.help, *also])


def _do_topic(word: str) -> str | None:
    return next((page for page, words in _DO_TOPICS.items() if word in words.split()), None)


def _search(table: CommandTable, player: Player, phrase: str, own_pages: Mapping[str, str]) -> str:
    pages = {
        each.name: " ".join([each.usage, each.help, *each.aliases]) for each in table.available_to(player)
    } | TOPICS
    pages |= {name: f"{name} {without_colour(text)}" for name, text in own_pages.items()}
    words = phrase.split()[:10]
    found = [name for name, text in pages.items() if all(word in text.lower() for word in words)]
    return (
        "\n".join([f"Help that mentions {quote(phrase)}:", *(f"  help {name}" for name in found)])
        if found
        else ""
    )


def _letters_here(player: Player) -> str:
    letters = player.room.definition.letters
    lines = [f"\n  {letter} means {_meaning(meaning)}" for letter, meaning in sorted(letters.items())]
    return "".join(["\n\nThis room has letters of its own:", *lines]) if lines else ""


def _meaning(letter: Letter) -> str:
    return (spell(letter) or "nothing") if isinstance(letter, tuple) else "what the room's script makes of it"
