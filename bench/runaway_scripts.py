"""How long a bystander waits while another player sets off a Mogemoge script that runs away."""

import time
from statistics import median

from bench.servers import interspace

TRIES = 15
RUNAWAYS = {
    "loop": "while (true) { }",
    "recursion": "my f = method() { f(); }; f();",
    "text": 'my s = "x"; while (true) { s = s + s; }',
    "tokens": "while (true) { (new Owner).go(); }",
    "stored tokens": 'while (true) { p.throw("t", 1, [2]); }',
    "vars": "p.l = []; while (true) { push(p.l, 1); pop(p.l); }",
    "exploding join": "throw explode;",
    "echoing handlers": "throw ping;",
    "spawning": 'while (true) { p.room.spawn("stone").destroy(); }',
    "moving": 'while (true) { p.move("n0"); }',
    "commands": 'while (true) { p.do("look stone"); p.do("xyzzy"); }',
    "finding": 'my t = ""; for (n in range(200)) { t = t + n + " "; } while (true) { p.room.find(t); }',
    "guiding": 'my n = 0; while (true) { n = n + 1; p.save_program("f" + n + "f"); }',
    "resets": "while (true) { zone.reset(); }",
}
SCRIPT = """
Owner = object { go = method() { throw t; }; };
for (n in range(200)) { (new Owner).go(); }
join *z.explode *a.t *b.t *c.t where a == nil || b == nil { }
join z.ping { throw pong; for (n in range(50)) { } }
join z.pong { throw ping; }
""" + "\n".join(f'join *p.say(text) where text == "{name}" {{ {code} }}' for name, code in RUNAWAYS.items())


def main() -> None:
    with interspace(spare_rooms=100, zone_script=SCRIPT) as server:
        trigger, bystander = server.new_player("Culprit"), server.new_player("Bystander")
        bystander.ask("g0", "SOUTHEND")
        for name in RUNAWAYS:
            waits = []
            for _ in range(TRIES):
                trigger.socket.sendall(f"say {name}\r\n".encode())
                time.sleep(0.0005)  # so that the script has started
                start = time.perf_counter()
                bystander.ask("look", "SOUTHEND")
                waits.append((time.perf_counter() - start) * 1000)
                trigger.ask("i", "carrying")
            print(f"  {name:<18} median {median(waits):4.1f} ms, worst {max(waits):4.1f} ms")
