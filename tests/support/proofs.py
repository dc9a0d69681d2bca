"""How hard the proofs try, and a small world that has all five languages in it."""

import os

from tests.support.worlds import MANOR, room, thing

IS_LONG = os.environ.get("PROOFS") == "long"

SCRIPTS = {
    "manor/zone.moge": """
join *who.enter where who.kind == "player" { who.steps = (who.steps || 0) + 1; who.throw("walked", who.steps); }
join *who.take(item) { item.taker = who; item.after(3, "cooled"); }
join item.cooled { item.cool = true; }
join *who.before_drop(item) where item.id == "manor/coin" { item.dropped = true; refuse("It sticks."); }
join *who.drop(item) { who.drops = (who.drops || {}) + {item: 1}; wait(4); if (item) { item.after(1, "cooled", who); } }
join *who.say(text) where text == "boom" { who.spawn("clock"); who.room.door("north").open(); }
join *who.say(text) where text == "spin" { who.spawn("clock"); while (true) { who.turns = 1; } }
""",
    "manor/groom.isl": """declare [> rounds = 0; <].
"guest" = { STATE: set-state pnf-expression [> len(room.players()) > 0 ? _N_ : P_F <]. }.
"greet" = { START: execute [> rounds = rounds + 1; speak(["Round " + rounds, ":bows."], 1); <]. }.
"errand" = { START: execute [> pursue(pick(["at(vault)", "seen(tower)", "holding([lamp])"]), 5); walk("yard"); <]. }.
better-if "greet" only-during "guest". better-if "greet" meet "errand".
when "guest" tryto start "greet".
when "errand" is past tryto forget "guest", "greet", "errand".
""",
    "manor/groom.val": """agent groom { abilities {
  go(To) { preconditions { at(From), connects(From, To) } effects { - at(From), + at(To) } }
  lift(It) { preconditions { at(Here), is_at(It, Here), member(It, [key, lamp]) } effects { - is_at(It, Here) } }
  drop(It) { preconditions { at(Here), holding(All), member(It, All) } effects { + is_at(It, Here) } }
  turn(L) { preconditions { at(Here), is_at(L, Here), lock(L) } effects { - is_at(L, Here) } }
  note { preconditions { at(tower) } effects { \\+ seen(tower), + rumour(tower) } }
} }
""",
    "manor/clock.pdl": """function pdl_main() {
  add_sensor('company', 9, 0, 0); connect_sensor('company', 'room.players');
  add_quantity('spring', 50, 0, 0); add_actuator('hand', 9, 0, 0); connect_actuator('hand', 'self.hand');
  add_process('tick');
}
function tick() { add_value('spring', 1); add_value('hand', Math.sign(value('company') - value('hand'))); }
""",
    "manor/clock.isl": '"chime" = { START: execute [> speak([":ticks.", ":tocks."], 4); <]. }. when true tryto start "chime".',
}

FIVE = MANOR | SCRIPTS
FIVE |= {
    "manor/zone.toml": """script = "zone.moge"
reset = 40
[commands]
dig = 'room.link(pick(["down", "east", "chute"]), pick(zone.rooms()), args == "key"); room.name = "Dug " + args;'
fill = 'room.unlink(pick(["down", "east", "north"])); if (args == "all") { refuse("No."); }'
dub = 'my it = player.find(args) || room.find(args); if (it && it.kind != "player") { it.name = "odd " + args; }'
tally = '''
zone.owed = (zone.owed || 0) + 6;
for (n in [1, 2, 3]) { if (n > 0) { wait(n); } zone.owed = zone.owed - n; }
'''
make = 'player.spawn("clock");'
smash = 'my it = player.find(args) || room.find(args); if (it && it.kind != "player") { it.destroy(); }'
botch = 'my it = room.find(args); if (it && it.kind != "player") { it.destroy(); } room.spawn("groom"); refuse("No.");'
""",
    "manor/npcs/groom.toml": thing("groom", 'isl = "groom.isl"\nval = "groom.val"\npace = 500'),
    "manor/items/clock.toml": thing("clock", 'pdl = "clock.pdl"\nisl = "clock.isl"'),
    "manor/tower.toml": room("Tower", 'landmark = true\nitems = ["clock"]', south="hall"),
}
