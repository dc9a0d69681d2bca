"""The commands for reading and writing the game's news."""

from scripts.errors import quote
from server.commands.context import Context
from server.commands.table import command
from server.social.news import News
from server.social.staff_log import StaffLog
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal


@command("Extras", "news", "motd", reach="typed", takes="nothing")
def news_(ctx: Context[Player], news: News) -> None:
    """Shows what the staff want everyone to know."""
    ctx.tell(news.read(ctx.actor) or "There is no news.")


@command("Staff", "@news add WORDS | remove NUMBER", reach="typed", role="admin")
def edit_news(ctx: Context[Player], news: News, staff_log: StaffLog) -> None:
    """Adds an item to the news and tells everyone who is playing, or removes one."""
    word, rest = first_word(ctx.args)
    if word.lower() == "add" and rest:
        news.post(ctx.actor, rest)
        staff_log.record(ctx.actor, f"added news: {rest}")
    elif word.lower() == "remove" and rest:
        item = next((each for each in news.items() if str(each.number) == rest), None)
        if item is None:
            raise Refusal(f"There is no item {quote(rest)}. 'news' shows their numbers.")
        news.remove(item)
        staff_log.record(ctx.actor, f"removed news: {item.text}")
        ctx.tell(f"You remove item {item.number} from the news.")
    else:
        raise ctx.ask_again("Add or remove what?")
